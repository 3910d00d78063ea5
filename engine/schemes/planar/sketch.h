// The sketch graph H of one query (section 5): a graph on places, all of whose edges are known to be open.
#pragma once

#include <vector>

#include "engine/schemes/planar/label_reader.h"
#include "engine/schemes/planar/plan.h"

namespace byway::planar {

/// Successive nodes of a tail are joined without being asked. Holds 4 bytes for each place; a query costs only what it
/// adds.
class Sketch {
 public:
  explicit Sketch(const LabelReader& labels) : labels_(labels) {}

  void clear();

  /// No path may touch the place.
  void close(Place place);

  /// Removes the edge of a tail from `place` to the next one.
  void cut_below(Place place);

  void add_edge(const Step& step);

  /// Whether this is the first call for `place` since `clear`.
  bool admit(Place place);

  Plan shortest_path(Place source, Place target);

 private:
  using NodeIndex = std::uint32_t;
  static constexpr NodeIndex kNoNode = std::numeric_limits<NodeIndex>::max();

  struct Node {
    Place place;
    Position position;
    bool closed = false;
    bool cut_below = false;
    bool admitted = false;
  };
  struct Exit {
    NodeIndex head;
    std::uint32_t edge;
    Distance length;
  };
  struct Arrival {
    Distance distance = kUnreachable;
    std::uint32_t edge = 0;
  };

  NodeIndex node_at(Place place);
  void add_tail_edges();
  void index_exits();
  void search(NodeIndex source, NodeIndex target);
  Plan trace_back(Place source, Place target) const;

  const LabelReader& labels_;
  std::vector<NodeIndex> node_of_;
  std::vector<Node> nodes_;
  std::vector<Place> sorted_places_;
  std::vector<Step> edges_;
  std::vector<std::size_t> first_exit_;
  std::vector<Exit> exits_;
  std::vector<Arrival> arrivals_;
};

}  // namespace byway::planar
