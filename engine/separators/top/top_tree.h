// The top of the separator tree, found by all ranks together while none holds the graph. It ends in regions: subtrees
// that one task finishes.
#pragma once

#include <array>
#include <vector>

#include "engine/parallel/workshop.h"
#include "engine/separators/coarsening/spread_graph.h"

namespace byway::separators {

/// A cell of the top tree, or a region.
struct Part {
  static constexpr std::size_t kNone = ~std::size_t{0};

  Vertex interior = 0;
  bool is_region = false;
  std::vector<Vertex> separator;  ///< Of a cell: its ids, ascending.
  std::size_t parent = kNone;
  std::array<std::size_t, 2> children{kNone, kNone};
  unsigned height = 0;  ///< 0 for a region.
};

struct TopTree {
  std::vector<Part> parts;        ///< In preorder, on every rank.
  Buffer<std::uint32_t> part_of;  ///< For each vertex that this rank holds.
};

/// The most vertices that a region of a graph of `vertex_count` has.
Vertex region_size(Vertex vertex_count);

/// Collective. The tree does not depend on the number of ranks or threads.
TopTree cut_into_regions(SpreadGraph graph, Vertex region_size, std::uint32_t max_separator, Workshop& workshop);

}  // namespace byway::separators
