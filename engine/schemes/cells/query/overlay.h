// The graph that a query searches. The cells on the root paths of its endpoints and closures are opened: their
// separator vertices are the overlay's vertices. Their unopened children are cliques, each given by its matrix.
#pragma once

#include <vector>

#include "engine/schemes/cells/query/view.h"
#include "kernels/sorted.h"

namespace byway::cells {

inline constexpr std::uint32_t kNoIndex = ~std::uint32_t{0};

struct OverlayCell {
  Place place;
  std::uint32_t parent;
  std::uint32_t first_slot;  ///< Of its separator. `kNoIndex` for a clique.

  /// Slots and hubs rise in step down a chain of opened cells. This is the first cell of this one's chain.
  std::uint32_t chain_top;
  std::uint32_t first_spoiler;  ///< The index of the first spoiler from `place.first` up.

  bool is_clique() const { return first_slot == kNoIndex; }
  std::uint32_t slot_of(Vertex v) const { return first_slot + (v - place.first); }
};

/// An endpoint of a search. A cell around it stays a clique if its whole boundary is nearer than `clear_radius`:
/// no closure can then lie on the shortest paths to that boundary, and the endpoint's hub row has their lengths.
struct Endpoint {
  Vertex vertex = kNoVertex;
  Direction outward = kForward;  ///< The direction from it into the graph.
  Distance clear_radius = 0;
};

/// A slot is an overlay vertex's number.
class Overlay {
 public:
  explicit Overlay(const View& view) : view_(view) {}

  /// `spoilers` is ascending. The goal may be absent.
  void open(std::span<const Vertex> spoilers, const Endpoint& start, const Endpoint& goal);

  std::span<const OverlayCell> cells() const { return cells_; }
  std::uint32_t slot_count() const { return slot_count_; }
  std::uint32_t cell_of(std::uint32_t slot) const { return slot_cells_[slot]; }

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
  const Vertex* spoilers_ = nullptr;
  Endpoint start_;
  Endpoint goal_;
  std::vector<OverlayCell> cells_;  ///< In preorder, without empty cells.
  kernels::RangeIndex firsts_;
  std::uint32_t slot_count_ = 0;
  std::vector<std::uint32_t> slot_cells_;

  // For `prefetch`.
  std::vector<Vertex> opened_firsts_;
  std::vector<const Cell*> clique_cells_;
};

}  // namespace byway::cells
