// The forbidden-set decoder (section 2.1): a search of the sketch graph H, whose edges are the safe ones among the
// level edges in the labels of s, t and the closures. A node is looked up only when the search comes to it.
//
// The first search is greedy: an A* whose estimates are too high. Its walk is open but need not be H's shortest, so it
// stands only if it is within 1 + epsilon of the labels' lower bound. Otherwise Dijkstra searches H.
#pragma once

#include <vector>

#include "engine/labels/labels.h"
#include "engine/schemes/nets/zones.h"

namespace byway::nets {

/// The closed vertices, and one end of each closed road. A path that avoids these is open.
std::vector<Vertex> faults_of(const Closures& closures);

/// One thread's search. It allocates 8 bytes for each point once.
class Sketch {
 public:
  /// An edge of the sketch, by the vertex that it leads to.
  struct Leg {
    Vertex end;
    std::size_t level;
  };

  explicit Sketch(const NetArrays& nets);

  /// The length of a walk in G − F, within 1 + epsilon of the shortest. The endpoints are open.
  Distance search(const Query& query);

  /// The same by Dijkstra alone, for endpoints that are connected in G.
  Distance search_exactly(const Query& query);

  /// The path that the last search found, if it found one.
  std::vector<Leg> legs() const;

  /// Since the last call of `search` or `search_exactly`: the measure of its work.
  std::size_t nodes_scanned() const { return scanned_; }

 private:
  /// A place in `nodes_`.
  using NodeIndex = std::uint32_t;
  static constexpr std::uint32_t kNone = std::numeric_limits<std::uint32_t>::max();

  /// In the queue's keys, against the greed.
  static constexpr Distance kWeightOfDistance = 64;

  /// A point of one level. A vertex has a node on each level that it is a point of.
  struct Node {
    Distance distance = kUnreachable;
    Distance estimate = kUnreachable;  ///< Of the way to the target; infinite until it is needed.
    PointIndex point;
    PointIndex parent = kNone;
    NodeIndex previous = kNone;
    std::uint16_t level;
    bool is_done = false;  ///< Scanned, closed, or in no label.
  };

  /// A point lies in the protected ball of the faults that share one stand-in, their guard.
  struct Threat {
    std::uint32_t guard;
    Hops at_least;  ///< From each of those faults.
    std::uint32_t next;
    std::uint32_t slot;
  };

  struct Slot {
    NodeIndex node = kNone;
    std::uint32_t first_threat = kNone;
  };

  struct TargetBall {
    Ball ball;
    Hops offset;
  };

  std::uint32_t slot_of(std::size_t level, PointIndex point) const;
  NodeIndex node_of(std::size_t level, PointIndex point);

  void prepare(const Query& query);
  void protect(std::size_t level);
  Distance run(const Query& query, Distance greed);

  void scan(NodeIndex node, const Closures& closures);
  void follow_edges(const Node& tail, NodeIndex node, const Closures& closures);
  bool may_pass_fault(std::uint32_t first_threat, Hops length) const;
  void reach(NodeIndex node, NodeIndex previous, Distance distance);
  Distance estimate(NodeIndex node);

  const NetArrays& nets_;
  Zones zones_;
  std::vector<std::uint32_t> first_slot_;  ///< Of each level, and their total.
  std::vector<Slot> slots_;
  std::vector<Node> nodes_;
  std::vector<Vertex> faults_;
  std::vector<bool> is_protected_;  ///< For each level: whether its threats are listed.
  std::vector<Threat> threats_;
  std::vector<Distance> tail_from_guard_;  ///< The threats to the node being scanned; otherwise infinite.
  std::vector<TargetBall> target_balls_;
  std::vector<LevelEdge> unpacked_;
  std::vector<std::pair<Distance, NodeIndex>> queue_;
  Distance greed_ = 0;  ///< The weight of an estimate in the queue's keys.
  NodeIndex target_ = kNone;
  std::size_t scanned_ = 0;
};

}  // namespace byway::nets
