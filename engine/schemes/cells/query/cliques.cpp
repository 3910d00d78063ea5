#include "engine/schemes/cells/query/cliques.h"

#include <algorithm>

namespace byway::cells {

void Cliques::reset(Direction direction, std::size_t cells) {
  direction_ = direction;
  reads_columns_ = repair_.reads_columns(direction);
  grow_to(cliques_, cells);
  for (Clique& clique : std::span(cliques_).first(cells)) clique.is_added = false;
}

void Cliques::leave(std::uint32_t cell, const TripEnd& start) {
  const CellMatrix& matrix = cliques_[cell].matrix = repair_.matrix(overlay_.cells()[cell].place.index);
  add_to_frontier(cell);
  if (matrix.boundary.empty()) return;
  const RowArrays& rows = repair_.view().rows[direction_];
  const kernels::PackedRow row = start.prefix(rows, overlay_.cells()[cell].place.hub_begin);
  grow_to(gathered_, kernels::padded(matrix.boundary.size()));
  std::ranges::transform(matrix.boundary, gathered_.begin(), [&](Hub hub) { return rows.entry(row, hub); });
  matrix.prefetch_row(frontier_.relax_row(cell, kNoIndex, gathered_.data(), 0));
}

// The boundary is a list of hubs of the cells above. It is turned into slots from its end, going up chain by chain.
void Cliques::add_to_frontier(std::uint32_t cell) {
  const OverlayCell* const cells = overlay_.cells().data();
  std::uint32_t above = cells[cell].parent;
  potentials_.prepare(above);
  cliques_[cell].is_added = true;
  const std::span<const Hub> boundary = cliques_[cell].matrix.boundary;
  std::uint32_t hub_begin = 0;
  std::uint32_t hub_count = 0;
  Slot first_slot;
  frontier_.add_clique(cell, boundary.size(), [&](std::size_t lane) {
    while (boundary[lane] - hub_begin >= hub_count) {
      if (above == kNoIndex) report_bad_boundary();
      const OverlayCell& top = cells[cells[above].chain_top];
      hub_begin = top.place.hub_begin;
      hub_count = cells[above].place.hub_end() - hub_begin;
      first_slot = top.first_slot;
      above = top.parent;
    }
    return first_slot + (boundary[lane] - hub_begin);
  });
}

void Cliques::cross(std::uint32_t cell, Distance reached) {
  if (!cliques_[cell].is_added) add_to_frontier(cell);
  const CellMatrix& matrix = cliques_[cell].matrix;
  const std::size_t size = matrix.boundary.size();
  const std::size_t lane = cliques_[cell].found_lane;
  // The vertex with the least key is likely to be settled soon, so its row is fetched next.
  const auto relax = [&](const auto* row) { matrix.prefetch_row(frontier_.relax_row(cell, lane, row, reached)); };
  if (reads_columns_) {
    grow_to(gathered_, kernels::padded(size));
    const auto gather = [&](const auto* entries) {
      Distance* const column = gathered_.data();
      for (std::size_t other = 0; other < size; ++other) column[other] = kernels::widen(entries[other * size + lane]);
    };
    if (matrix.wide) {
      gather(static_cast<const std::uint64_t*>(matrix.entries));
    } else {
      gather(static_cast<const std::uint32_t*>(matrix.entries));
    }
    frontier_.relax_row(cell, lane, gathered_.data(), reached);
  } else if (matrix.wide) {
    relax(static_cast<const std::uint64_t*>(matrix.entries) + lane * size);
  } else {
    relax(static_cast<const std::uint32_t*>(matrix.entries) + lane * size);
  }
}

}  // namespace byway::cells
