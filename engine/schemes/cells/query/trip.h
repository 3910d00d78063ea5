// A query as the searches see it. Each end is one vertex, or several on one root path, such as the ends of a road.
#pragma once

#include <array>
#include <span>

#include "engine/graph/closures.h"
#include "engine/schemes/cells/query/view.h"

namespace byway::cells {

/// One of the vertices of a `TripEnd`, and what it adds to a trip.
struct HubTerminal {
  Vertex vertex;
  std::uint32_t hub;
  Distance offset;
};

/// The other terminals are hubs of the deepest, so they act as that vertex with a *fused* row: the least of their rows,
/// each with its offset. A scan of it is exact. A single entry is the length of some path, but misses the terminals
/// above its hub.
class TripEnd {
 public:
  TripEnd(Vertex only = kNoVertex) : vertex(only) {}  // NOLINT(google-explicit-constructor)

  /// `terminals` descend. Without hub rows nothing is fused.
  TripEnd(std::span<const HubTerminal> terminals, const std::byte* fused)
      : vertex(terminals.front().vertex), terminals_(terminals), fused_(fused) {}

  Vertex vertex;  ///< The deepest.

  /// None for a single vertex.
  std::span<const HubTerminal> terminals() const { return terminals_; }

  [[gnu::always_inline]] kernels::PackedRow part(const RowArrays& rows, HubRange hubs) const {
    if (fused_ == nullptr) return rows.part(rows.start_of(vertex), hubs);
    if (hubs.first + hubs.count > terminals_.front().hub + 1) View::report_bad_cell();
    return {fused_ + std::size_t{hubs.first} * rows.base.width(), zero_offsets()};
  }

  [[gnu::always_inline]] kernels::PackedRow prefix(const RowArrays& rows, std::uint32_t count) const {
    return part(rows, {0, count});
  }

  void prefetch(const RowArrays& rows, std::uint32_t count) const {
    if (fused_ == nullptr) rows.prefetch(vertex, count);
  }

 private:
  std::span<const HubTerminal> terminals_;
  const std::byte* fused_ = nullptr;
};

struct Trip {
  std::array<TripEnd, 2> ends;  ///< By the direction that leads from it into the graph: the source, then the target.
  const Closures* closures = nullptr;
  Distance distance = 0;            ///< A lower bound, until it is the answer.
  Distance ceiling = kUnreachable;  ///< Any longer distance may be given as this.
};

}  // namespace byway::cells
