// Gives a subgraph's vertices map-like positions without coordinates. An axis is the difference of the hop distances
// from two far-apart vertices.
#pragma once

#include <vector>

#include "engine/separators/subgraph.h"

namespace byway::separators {

class Survey {
 public:
  /// The two axes, their diagonals, and then the four directions between those.
  static constexpr int kDirections = 8;
  static constexpr int kMainDirections = 4;
  static constexpr std::uint32_t kLargestStep = 4;

  /// In a graph of clusters, `sizes` has the vertices that each node stands for, and all sizes count those.
  explicit Survey(const Subgraph& graph, std::span<const Vertex> sizes = {});

  /// The component to be cut, which holds over three quarters of the vertices. Empty if there is none, and then the
  /// components alone split the subgraph.
  std::span<const Vertex> main_component() const { return std::span(by_component_).subspan(main_begin_, main_size_); }

  /// Each vertex's position along a direction, from 0 up to the returned count; outside the main component, that count.
  /// In a main direction, an edge changes it by at most `kLargestStep`.
  std::uint32_t positions(int direction, std::vector<std::uint32_t>& position) const;

  /// Puts each other component on the side that is smaller at the time. `counts` has the sizes of the left and right.
  void place_other_components(std::vector<Side>& sides, std::array<Vertex, 2> counts) const;

 private:
  struct Component {
    Vertex begin;  ///< In `by_component_`.
    Vertex end;
    Vertex size;
  };

  std::vector<Vertex> by_component_;
  std::vector<Component> others_;  ///< The largest first.
  Vertex main_begin_ = 0;
  Vertex main_size_ = 0;
  std::array<std::int32_t, 2> lengths_{};  ///< No value on an axis is farther from 0.
  std::array<std::vector<std::int32_t>, 2> axes_;
};

/// Each vertex's hops from the nearest of the distinct `starts`, or -1.
std::vector<std::int32_t> hops_from(const Subgraph& graph, std::span<const Vertex> starts);

}  // namespace byway::separators
