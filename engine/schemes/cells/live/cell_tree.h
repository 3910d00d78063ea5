// A copy of the `cells` separator tree that follows a changing graph.
//
// A cell's front is its boundary and its separator. Every arc belongs to the deeper of its ends' cells, whose front
// holds both ends, and a cell's front holds its children's boundaries. Changes keep that true, so the matrices stay
// exact; a rebuild only makes the fronts small again.
#pragma once

#include <array>
#include <queue>
#include <vector>

#include "engine/labels/array_set.h"
#include "engine/labels/oracle.h"
#include "kernels/dispatch.h"
#include "kernels/min_plus.h"

namespace byway::cells {
class RootPath;
class View;
}  // namespace byway::cells

namespace byway::live {

using CellIndex = std::uint32_t;
inline constexpr CellIndex kNoCell = ~CellIndex{0};

struct LiveCell {
  CellIndex parent = kNoCell;
  std::array<CellIndex, 2> children{kNoCell, kNoCell};
  std::uint32_t depth = 0;
  bool stays_open = false;  ///< Too costly to eliminate, or above such a cell: it has no matrix, and queries open it.
  bool is_spoiled = false;
  std::vector<Vertex> boundary;
  std::vector<Vertex> separator;
  std::vector<Arc> arcs;
  std::vector<Distance> matrix;  ///< Between the boundary vertices, through the interior; padded for overreads.

  std::size_t front_size() const { return boundary.size() + separator.size(); }
};

class CellTree {
 public:
  /// `number_of` gives this tree's number for each vertex of the labels, which it does not keep.
  CellTree(const ArraySet& labels, std::span<const Vertex> number_of);

  /// Eliminates each spoiled cell once, children first, and goes no higher than a matrix changes.
  void apply(std::span<const Change> changes);

  /// The root is cell 0, and a parent precedes its children.
  const std::vector<LiveCell>& cells() const { return cells_; }
  Vertex vertex_count() const { return static_cast<Vertex>(home_.size()); }

  /// The cell that has `v` in its separator, or `kNoCell` for a new vertex that has had no arc.
  CellIndex home(Vertex v) const { return v < home_.size() ? home_[v] : kNoCell; }

  /// Where an arc between the two belongs. Both have a home.
  CellIndex holder(Vertex u, Vertex v) const { return std::max(home_[u], home_[v]); }

  /// The sum of the fronts' squared sizes, which the cost of updates and queries follows.
  std::uint64_t front_area() const { return front_area_; }

 private:
  void copy_below(const cells::View& view, cells::RootPath& path, std::span<const Vertex> number_of, CellIndex index);
  void record(const Change& change);
  void make_room_for_arc(Vertex u, Vertex v);
  void settle_in(Vertex v, CellIndex index);
  void promote(Vertex v, CellIndex ancestor);
  void extend_boundaries(Vertex v, CellIndex from);
  CellIndex common_ancestor(CellIndex a, CellIndex b) const;
  void spoil(CellIndex index);
  void open_if_costly(CellIndex index);

  /// Returns whether the cell's matrix changed.
  bool eliminate(LiveCell& cell);
  std::size_t position_in_front(Vertex v) const;

  std::vector<LiveCell> cells_;
  std::vector<CellIndex> home_;
  std::uint64_t front_area_ = 0;
  std::priority_queue<CellIndex> spoiled_;

  kernels::MinPlusKernels kernels_ = kernels::active<kernels::MinPlusKernels>();
  std::vector<Vertex> front_;
  std::vector<std::uint32_t> position_;  ///< By vertex; stale outside the front.
  std::vector<std::size_t> child_positions_;
  std::vector<Distance> entries_;
};

}  // namespace byway::live
