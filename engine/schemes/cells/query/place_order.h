// A caller's places in the order of the tree, and the way back to the caller's order.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "engine/graph/spot.h"

namespace byway::cells {

class PlaceOrder {
 public:
  void set(std::span<const Spot> places, Vertex vertex_count);

  /// Ascending, without repeats.
  std::span<const Vertex> vertices() const { return vertices_; }

  /// For each place, its index among those.
  std::span<const std::uint32_t> ranks() const { return ranks_; }

  template <class Result>
  void restore(const std::vector<Result>& by_vertex, std::span<Result> by_place) const {
    for (std::size_t i = 0; i < ranks_.size(); ++i) by_place[i] = by_vertex[ranks_[i]];
  }

 private:
  std::vector<Vertex> vertices_;
  std::vector<std::uint32_t> ranks_;
};

}  // namespace byway::cells
