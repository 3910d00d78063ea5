// A large set of closures, prepared once: the matrices of the cells that it spoils, eliminated again without it.
// Queries then cost the same however many closures there are.
#pragma once

#include <vector>

#include "engine/graph/closures.h"
#include "engine/schemes/cells/query/view.h"

namespace byway::cells {

/// The vertices whose root paths hold every cell that `closures` spoil, ascending. No path in a matrix passes a
/// boundary vertex, so a link spoils only what its deeper end does.
std::vector<Vertex> spoiling_vertices(const Closures& closures);

/// Immutable once made.
class Repair {
 public:
  /// With no closures, the labels as they are.
  explicit Repair(const View& view, Closures closures = {});

  const View& view() const { return view_; }
  const Closures& closures() const { return closures_; }
  bool closes(Vertex v) const { return !closed_.empty() && closed_[v]; }

  CellMatrix matrix(CellIndex index) const {
    CellMatrix matrix = view_.matrix(index);
    if (!repaired_at_.empty() && repaired_at_[index] != kIntact)
      matrix = {matrix.boundary, entries_.data() + repaired_at_[index], true};
    return matrix;
  }

  /// The front of the path's last cell, without the closures and before elimination.
  void assemble(Front& front, const RootPath& path) const;

 private:
  static constexpr std::uint64_t kIntact = ~std::uint64_t{0};

  void repair_below(RootPath& path, std::span<const Vertex> spoilers, Front& front);

  const View& view_;
  Closures closures_;
  std::vector<bool> closed_;
  IndexedBy<CellIndex, std::uint64_t> repaired_at_;
  std::vector<Distance> entries_;  ///< Wide, since a detour can be far longer than any stored distance.
};

}  // namespace byway::cells
