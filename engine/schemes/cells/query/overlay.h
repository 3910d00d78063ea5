// The small graph that a query searches in place of the network. A cell's matrix is wrong only if a closure lies in
// its interior, and of no use if an endpoint does. So the cells on those root paths are *opened*: the vertices of their
// separators, with their arcs, are the overlay. Each unopened child of an opened cell is a *clique* on its boundary,
// weighted by its matrix. A closure is given as its *spoiler*: the vertex, or a link's deeper end.
#pragma once

#include <vector>

#include "engine/schemes/cells/query/frontier.h"
#include "engine/schemes/cells/query/trip.h"
#include "kernels/sorted.h"

namespace byway::cells {

[[noreturn]] void report_bad_boundary();

struct OverlayCell {
  Place place;
  std::uint32_t parent;
  Slot first_slot;  ///< Of its separator. `kNoSlot` for a clique.

  /// A chain is a run of opened cells, each the parent of the next, whose slots follow one another as their hubs do. So
  /// one offset turns any hub of a chain into its slot. This is the first cell of this one's chain.
  std::uint32_t chain_top;
  std::uint32_t first_spoiler;  ///< The index of the first spoiler from `place.first` up.

  bool is_clique() const { return first_slot == kNoSlot; }
  Slot slot_of(Vertex v) const { return first_slot + (v - place.first); }
};

/// An endpoint of a search. A cell around it stays a clique if its whole boundary is nearer than `clear_radius`:
/// no closure can then lie on the shortest paths to that boundary, and the endpoint's hub row has their lengths.
struct Endpoint : TripEnd {
  Direction outward = kForward;  ///< The direction from it into the graph.
  Distance clear_radius = 0;
};

/// Its cells have numbers of their own, which are not their `CellIndex`.
class Overlay {
 public:
  explicit Overlay(const View& view) : view_(view) {}

  /// `spoilers` is ascending, and must outlive the search.
  void open(std::span<const Vertex> spoilers, const Endpoint& start, const Endpoint& goal);

  std::span<const OverlayCell> cells() const { return cells_; }
  std::uint32_t slot_count() const { return slot_count_; }
  std::uint32_t cell_of(Slot slot) const { return slot_cells_[slot]; }

  Vertex vertex_of(Slot slot) const {
    const OverlayCell& cell = cells_[cell_of(slot)];
    return cell.place.first + (slot - cell.first_slot);
  }

  /// Those of the cell's separator come first.
  std::span<const Vertex> spoilers_from(const OverlayCell& cell) const { return spoilers_.subspan(cell.first_spoiler); }

  /// The opened cell whose separator holds `v`, or else the clique that contains it.
  std::uint32_t locate(Vertex v) const {
    std::uint32_t cell = 0;
    locate({&v, 1}, &cell);
    return cell;
  }

  void locate(std::span<const Vertex> vertices, std::uint32_t* cells) const { firsts_.locate(vertices, cells); }

  /// How many hubs `v` shares with the vertices of an opened cell, down to that cell's last.
  std::uint32_t shared_hubs(std::uint32_t cell, Vertex v) const {
    while (!cells_[cell].place.contains(v)) cell = cells_[cell].parent;
    return cells_[cell].place.hubs_shared_with(v);
  }

  RootPath path_to(std::uint32_t cell) const;

 private:
  void add(const Place& place, std::uint32_t parent, std::span<const Vertex> spoilers);
  void prefetch() const;
  bool is_clear(const Place& place, const Endpoint& endpoint) const;

  const View& view_;
  std::span<const Vertex> spoilers_;
  Endpoint start_;
  Endpoint goal_;
  std::vector<OverlayCell> cells_;  ///< In preorder, without empty cells.
  kernels::RangeIndex firsts_;
  std::uint32_t slot_count_ = 0;
  IndexedBy<Slot, std::uint32_t> slot_cells_;

  // For `prefetch`.
  std::vector<Vertex> opened_firsts_;
  std::vector<const Cell*> clique_cells_;
};

}  // namespace byway::cells
