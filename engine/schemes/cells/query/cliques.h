// Crosses the unopened cells of an overlay. A settled vertex on a clique's boundary reaches all the others at once, by
// its row of the cell's matrix. A search touches few of the cliques, so each joins the frontier only when first
// crossed.
#pragma once

#include "engine/schemes/cells/query/potentials.h"

namespace byway::cells {

/// A clique is named by its number in the overlay, which is also its group in the frontier.
class Cliques {
 public:
  Cliques(const Repair& repair, const Overlay& overlay, Potentials& potentials, Frontier& frontier)
      : repair_(repair), overlay_(overlay), potentials_(potentials), frontier_(frontier) {}

  void reset(Direction direction, std::size_t cells);

  /// For a search that starts inside a clique: its hub row has the distances to the boundary.
  void leave(std::uint32_t cell, const TripEnd& start);

  /// Finds the row of a boundary vertex, and starts to fetch it.
  void find_row(std::uint32_t cell, std::uint32_t hub) {
    Clique& clique = cliques_[cell];
    if (!clique.is_added) clique.matrix = repair_.matrix(overlay_.cells()[cell].place.index);
    const std::span<const Hub> boundary = clique.matrix.boundary;
    const std::size_t lane = find_(boundary.data(), boundary.size(), static_cast<Hub>(hub));
    if (lane >= boundary.size()) report_bad_boundary();
    clique.found_lane = static_cast<std::uint32_t>(lane);
    prefetch(clique.matrix, lane);
  }

  /// Relaxes the row that was last found, whose vertex is at the distance `reached`.
  void cross(std::uint32_t cell, Distance reached);

 private:
  struct Clique {
    CellMatrix matrix;
    std::uint32_t found_lane = 0;
    bool is_added = false;
  };

  void prefetch(const CellMatrix& matrix, std::size_t lane) const {
    if (!reads_columns_) return matrix.prefetch_row(lane);
    const std::size_t size = matrix.boundary.size();
    const std::size_t bytes = matrix.wide ? 8 : 4;
    for (std::size_t row = 0; row < size; ++row) prefetch_line(matrix.entries, (row * size + lane) * bytes);
  }

  void add_to_frontier(std::uint32_t cell);

  const Repair& repair_;
  const Overlay& overlay_;
  Potentials& potentials_;
  Frontier& frontier_;
  decltype(kernels::RelaxKernels::find) find_ = kernels::active<kernels::RelaxKernels>().find;
  Direction direction_ = kForward;
  bool reads_columns_ = false;  ///< Against the arcs, unless the matrices are symmetric.
  std::vector<Clique> cliques_;
  std::vector<Distance> gathered_;  ///< A row that is not stored as one.
};

}  // namespace byway::cells
