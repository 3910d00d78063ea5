// Dijkstra's algorithm within one road, for when its stored offsets do not tell: a closure lies on it, both ends of a
// trip do, or the route is wanted.
#pragma once

#include "engine/labels/roads/query/changes.h"

namespace byway::roads {

class RoadSearch {
 public:
  explicit RoadSearch(const RoadView& view) : view_(view) {}

  void start_at(Vertex folded_node, const Changes& changes);
  void enter(const Road& road, int end, const Changes& changes);

  /// `kUnreachable` for a node of another road.
  Distance to_node(Vertex node) const;
  Distance to_end(int end) const { return to_end_[end]; }

  /// Appends the road's nodes on the way to one that was reached.
  void append_way_to(Vertex node, std::vector<Vertex>& route) const;

 private:
  using Index = std::uint8_t;
  static constexpr Index kNone = 255;
  static_assert(kMostNodesInRoad < kNone);

  struct Reached {
    Vertex node;
    Index parent;
    Distance distance;
  };

  std::size_t bucket_of(Vertex node) const;
  void reach(Vertex node, Index parent, Distance distance);
  void run(const Road& road, Vertex start, Distance distance, const Changes& changes);

  const RoadView& view_;
  std::vector<Reached> reached_;
  std::array<Index, 512> buckets_{};
  std::vector<std::pair<Distance, Index>> queue_;
  std::array<Distance, 2> to_end_{};
};

}  // namespace byway::roads
