// What the `cells` scheme stores. docs/schemes/cells.md describes the arrays.
//
// Vertices are numbered in the preorder of the separator tree, so a cell's interior is a range that starts with its
// separator. The separator vertices on a root path, counted from the root, are that path's hubs.
#pragma once

#include <array>
#include <cstdint>
#include <limits>

#include "engine/core/numbering.h"
#include "engine/core/types.h"

namespace byway::cells {

/// A position on a root path. It means the same vertex for every cell below that vertex's own.
using Hub = std::uint16_t;
inline constexpr std::uint32_t kMostHubs = std::numeric_limits<Hub>::max();

/// Forward follows the arcs, and backward runs against them. A symmetric graph stores only the forward arrays.
enum Direction : std::uint8_t { kForward, kBackward };

constexpr Direction opposite(Direction direction) { return direction == kForward ? kBackward : kForward; }

/// Cells are numbered in preorder, so a left child follows its parent.
using CellIndex = Numbered<struct CellTag>;
inline constexpr CellIndex kRootCell{0};

struct Cell {
  using Element = std::uint32_t;

  Vertex first;
  Vertex separator_size;
  Vertex middle;        ///< The right child's first vertex.
  std::uint32_t right;  ///< The right child; 0 in a leaf.
  std::uint32_t boundary_size;
  std::uint32_t boundary_begin;
  std::uint32_t matrix_begin_low;
  std::uint32_t matrix_begin_high;

  bool is_leaf() const { return right == 0; }

  /// `own` is this cell's index.
  CellIndex child(CellIndex own, bool is_left) const { return CellIndex(either(is_left, own.value + 1, right)); }

  /// False in a leaf, and where damage would send a walk down the tree in circles.
  bool leads_down(CellIndex own) const { return right > own.value; }

  std::uint64_t matrix_size() const { return std::uint64_t{boundary_size} * boundary_size; }
  std::uint64_t matrix_begin() const { return std::uint64_t{matrix_begin_high} << 32 | matrix_begin_low; }

  void set_matrix_begin(std::uint64_t begin) {
    matrix_begin_low = static_cast<std::uint32_t>(begin);
    matrix_begin_high = static_cast<std::uint32_t>(begin >> 32);
  }
};

/// Where a vertex's hub row starts in the bases and in the offsets, in multiples of the property "row_alignment".
/// The offsets start with a run of zeros, for the rows that have a base to themselves.
struct RowStart {
  using Element = std::uint32_t;

  std::uint32_t base;
  std::uint32_t offset;
};

struct DirectionArrays {
  const char* first_arc;
  const char* neighbour;
  const char* weight;
  const char* row_start;
  const char* row_base;
  const char* row_offset;
};

inline constexpr std::array<DirectionArrays, 2> kDirectionArrays{{
    {"graph/first_out", "graph/head", "graph/weight", "labels/out_start", "labels/out_base", "labels/out_offset"},
    {"labels/first_in", "labels/in_tail", "labels/in_weight", "labels/in_start", "labels/in_base", "labels/in_offset"},
}};

inline constexpr const char* kCellArray = "labels/cell";
inline constexpr const char* kBoundaryArray = "labels/boundary";
inline constexpr const char* kMatrixArray = "labels/matrix";

}  // namespace byway::cells
