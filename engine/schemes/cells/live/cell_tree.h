// A copy of the `cells` separator tree that follows a changing graph.
//
// A cell's front is its boundary and its separator. Every arc belongs to the deeper of its ends' cells, whose front
// holds both ends, and a cell's front holds its children's boundaries. Changes keep that true, so the matrices stay
// exact; a rebuild only makes the fronts small again.
#pragma once

#include <array>
#include <queue>
#include <vector>

#include "engine/labels/oracle.h"
#include "engine/schemes/cells/query/view.h"

namespace byway::cells {

using live::LiveVertex;
inline constexpr CellIndex kNoCell{~std::uint32_t{0}};

struct LiveArc {
  LiveVertex tail;
  LiveVertex head;
  Distance weight;
};

struct LiveCell {
  CellIndex parent = kNoCell;
  std::array<CellIndex, 2> children{kNoCell, kNoCell};
  std::uint32_t depth = 0;
  bool stays_open = false;  ///< Too costly to eliminate, or above such a cell: it has no matrix, and queries open it.
  bool is_spoiled = false;
  std::vector<LiveVertex> boundary;
  std::vector<LiveVertex> separator;
  std::vector<LiveArc> arcs;
  std::vector<Distance> matrix;  ///< Between the boundary vertices, through the interior; padded for overreads.

  std::size_t front_size() const { return boundary.size() + separator.size(); }
};

class CellTree {
 public:
  /// `number_of` gives this tree's number for each vertex of the labels, which it does not keep.
  CellTree(const View& view, std::span<const LiveVertex> number_of);

  /// Eliminates each spoiled cell once, children first, and goes no higher than a matrix changes.
  void apply(std::span<const live::Change> changes);

  /// A parent precedes its children.
  const IndexedBy<CellIndex, LiveCell>& cells() const { return cells_; }
  Vertex vertex_count() const { return static_cast<Vertex>(home_.size()); }

  /// The cell that has `v` in its separator, or `kNoCell` for a new vertex that has had no arc.
  CellIndex home(LiveVertex v) const { return v.value < home_.size() ? home_[v] : kNoCell; }

  /// Where an arc between the two belongs. Both have a home.
  CellIndex holder(LiveVertex u, LiveVertex v) const { return std::max(home_[u], home_[v]); }

  /// The sum of the fronts' squared sizes, which the cost of updates and queries follows.
  std::uint64_t front_area() const { return front_area_; }

 private:
  void copy_below(const View& view, RootPath& path, std::span<const LiveVertex> number_of, CellIndex index);
  void record(const LiveArc& change);
  void make_room_for_arc(LiveVertex u, LiveVertex v);
  void settle_in(LiveVertex v, CellIndex index);
  void promote(LiveVertex v, CellIndex ancestor);
  void extend_boundaries(LiveVertex v, CellIndex from);
  CellIndex common_ancestor(CellIndex a, CellIndex b) const;
  void spoil(CellIndex index);
  void open_if_costly(CellIndex index);

  /// Returns whether the cell's matrix changed.
  bool eliminate(LiveCell& cell);

  IndexedBy<CellIndex, LiveCell> cells_;
  IndexedBy<LiveVertex, CellIndex> home_;
  std::uint64_t front_area_ = 0;
  std::priority_queue<CellIndex> spoiled_;

  Front front_;
  std::vector<Distance> fresh_matrix_;
};

}  // namespace byway::cells
