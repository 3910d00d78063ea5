// A large set of closures, prepared once: the matrices of the cells that it spoils, eliminated again without it.
// Queries then cost the same however many closures there are. Time and memory depend on the spoiled cells alone.
#pragma once

#include <unordered_map>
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
  Repair(const Repair&) = delete;
  Repair& operator=(const Repair&) = delete;

  const View& view() const { return view_; }
  const Closures& closures() const { return closures_; }
  bool spoils(CellIndex index) const { return find(index) != nullptr; }

  /// Whether a matrix has to be read by columns to go in `direction`.
  bool reads_columns(Direction direction) const { return direction == kBackward && !is_symmetric_; }

  std::span<const Vertex> closed_in_separator(const Place& place) const {
    const Spoiled* const spoiled = find(place.index);
    return spoiled == nullptr ? std::span<const Vertex>() : spoiled->closed;
  }

  CellMatrix matrix(CellIndex index) const {
    const Spoiled* const spoiled = find(index);
    if (spoiled == nullptr) return view_.matrix(index);
    return {view_.boundary(index),
            spoiled->matrix_at == kNowhere ? no_ways_.data() : entries_.data() + spoiled->matrix_at};
  }

  /// The separator's rows of a large spoiled cell's eliminated front, padded, or backward its columns. Otherwise null.
  const Distance* pivot_rows(CellIndex index, Direction direction) const;

  /// The front of the path's last cell, without the closures and before elimination.
  void assemble(Front& front, const RootPath& path) const;

 private:
  static constexpr std::size_t kNowhere = ~std::size_t{0};

  struct Spoiled {
    std::span<const Vertex> closed;    ///< In its separator.
    std::size_t matrix_at = kNowhere;  ///< Nowhere if the whole interior is closed.
    std::array<std::size_t, 2> pivot_rows_at{kNowhere, kNowhere};
  };

  const Spoiled* find(CellIndex index) const {
    if (spoiled_.empty()) return nullptr;
    const auto found = spoiled_.find(index.value);
    return found == spoiled_.end() ? nullptr : &found->second;
  }

  void repair_below(RootPath& path, std::span<const Vertex> spoilers, std::span<const Vertex> closed, Front& front);
  std::size_t keep_pivot_rows(const Front& front, Direction direction);

  const View& view_;
  Closures closures_;
  bool is_symmetric_;
  std::unordered_map<std::uint32_t, Spoiled> spoiled_;
  std::vector<Distance> entries_;  ///< Wide, since a detour can be far longer than any stored distance.
  std::vector<Distance> no_ways_;  ///< The matrix of every cell that is closed throughout.
};

}  // namespace byway::cells
