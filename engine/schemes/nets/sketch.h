// The forbidden-set decoder (section 2.1): a search of the sketch graph H, whose edges are the safe ones among the
// level edges in the labels of s, t and the closures.
#pragma once

#include <vector>

#include "engine/labels/labels.h"
#include "engine/schemes/nets/net_arrays.h"

namespace byway::nets {

/// The closed vertices, and one end of each closed road. A path that avoids these is open.
std::vector<Vertex> faults_of(const Closures& closures);

/// One thread's search. It allocates a node for each point once; a query touches only those in its labels.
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

  /// The path that the last search found, if it found one.
  std::vector<Leg> legs() const;

 private:
  /// A point of one level. A vertex has a node on each level that it is a point of.
  using NodeIndex = std::uint32_t;
  static constexpr std::uint32_t kNone = std::numeric_limits<std::uint32_t>::max();

  struct Node {
    NodeIndex above = kNone;  ///< The same vertex, one level up.
    NodeIndex below = kNone;
    NodeIndex previous = kNone;
    std::uint32_t first_threat = kNone;
  };

  /// A node lies in the protected ball of the faults that share one stand-in, their guard.
  struct Threat {
    std::uint32_t guard;
    Hops at_least;  ///< From each of those faults.
    std::uint32_t next;
  };

  struct NodeRange {
    NodeIndex begin;
    NodeIndex end;
  };

  NodeIndex node_of(std::size_t level, PointIndex point) const;
  std::size_t level_of(NodeIndex node) const;
  std::vector<StandIn> distinct_stand_ins(std::span<const Vertex> vertices, std::size_t level) const;

  void clear();
  void admit(std::size_t level, PointRange points);
  void admit_labels(std::span<const Vertex> centres);
  void admit_children(std::size_t level, PointRange parents);
  void protect(std::span<const Vertex> faults);

  void scan(NodeIndex node, const Closures& closures);
  bool may_pass_fault(NodeIndex head, Hops length) const;
  void reach(NodeIndex node, NodeIndex previous, Distance distance);

  const NetArrays& nets_;
  std::vector<NodeIndex> first_node_;  ///< Of each level, and their total.
  std::vector<Distance> tentative_;    ///< 0 outside the sketch, so that no edge leads there.
  std::vector<Node> nodes_;
  std::vector<NodeRange> admitted_;
  std::vector<Threat> threats_;
  std::vector<Distance> tail_from_guard_;  ///< The threats to the node being scanned; otherwise infinite.
  std::vector<std::pair<Distance, NodeIndex>> queue_;
  NodeIndex target_ = kNone;
};

}  // namespace byway::nets
