// Dijkstra's algorithm within one cell's separator, over its arcs and its children's matrices. Run from a vertex's own
// cell up to the root, it carries the vertex's distances to its hubs. Run from the root down, it spreads distances to
// every vertex. It needs no hub rows, and goes round the closures of a `Repair`.
#pragma once

#include <vector>

#include "engine/labels/labels.h"
#include "engine/schemes/cells/query/repair.h"

namespace byway::cells {

/// How far a vertex is: a `Distance`, or a `Nearest` that also says from where.
template <class Reach>
concept ReachType = std::same_as<Reach, Distance> || std::same_as<Reach, Nearest>;

template <ReachType Reach>
inline constexpr Reach kNotReached{kUnreachable};

inline Distance length_of(Distance reach) { return reach; }
inline Distance length_of(const Nearest& reach) { return reach.distance; }

/// The same origin, at another distance.
inline Distance with_length(Distance /*reach*/, Distance length) { return length; }
inline Nearest with_length(const Nearest& reach, Distance length) { return {length, reach.facility}; }

/// Lowers `least` to `from` and a step of `weight`, which may be `kUnreachable`.
template <ReachType Reach>
void lower(Reach& least, const Reach& from, Distance weight) {
  const Distance length = length_of(from) + weight;
  if constexpr (std::same_as<Reach, Distance>) {
    least = std::min(least, length);
  } else if (length <= least.distance && length < kUnreachable) {
    least = std::min(least, with_length(from, length));
  }
}

/// Each call works on the path's last cell. `by_hub` has an entry for each hub of the path. Closed vertices of the
/// separator end as not reached.
template <ReachType Reach>
class SeparatorSearch {
 public:
  explicit SeparatorSearch(const Repair& repair) : repair_(repair), view_(repair.view()) {}

  /// Completes the separator's entries by the paths within the cell, and lowers the boundary's from them.
  void go_up(const RootPath& path, Direction direction, Reach* by_hub);

  /// The boundary's entries are final. Makes the separator's final too.
  void go_down(const RootPath& path, Direction direction, Reach* by_hub);

 private:
  static constexpr std::uint32_t kNoLane = ~std::uint32_t{0};

  struct Child {
    CellMatrix matrix;
    std::size_t first_own = 0;         ///< Its first lane in the separator.
    std::vector<std::uint32_t> lanes;  ///< By vertex of the separator.
  };

  void open(const Place& place, Direction direction, Reach* by_hub);
  void enter_by_arcs(const RootPath& path);
  void settle(const RootPath& path, bool leaves);
  void cross(const Child& child, std::size_t lane, std::size_t first_lane);
  Distance weight_now(Vertex from, Vertex to, Distance weight) const;

  const Repair& repair_;
  const View& view_;
  Direction direction_ = kForward;
  Reach* by_hub_ = nullptr;
  bool has_closed_links_ = false;
  std::array<Child, 2> both_children_;
  std::span<Child> children_;
  std::vector<std::uint32_t> waiting_;
};

extern template class SeparatorSearch<Distance>;
extern template class SeparatorSearch<Nearest>;

/// A cell's boundary, checked to ascend and to lie above the cell.
std::span<const Hub> checked_boundary(const View& view, const Place& place);

}  // namespace byway::cells
