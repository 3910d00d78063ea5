// Nested dissection: cuts a subgraph by small vertex separators, again and again.
#pragma once

#include <vector>

#include "engine/separators/flow_cut.h"

namespace byway::separators {

/// Throws the error for a subgraph of `size` vertices that has no cut within `max_separator`.
[[noreturn]] void refuse_large_separator(Vertex size, std::uint32_t max_separator);

/// Needs at least four vertices. Neither side gets much over three quarters of them.
Cut best_cut(const Subgraph& graph, std::uint32_t max_separator);

/// A cell's interior is its separator, then its left child's interior, then its right child's.
struct CellSizes {
  Vertex separator;
  Vertex interior;  ///< Equal to `separator` in a leaf. Every other cell has two children, which may be empty.
};

struct Dissection {
  std::vector<CellSizes> cells;  ///< In preorder.
  std::vector<Vertex> order;     ///< The vertices' names, in the order of their cells.
};

Dissection dissect(Subgraph graph, Vertex leaf_size, std::uint32_t max_separator);

}  // namespace byway::separators
