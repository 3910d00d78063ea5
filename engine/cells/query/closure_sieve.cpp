#include "engine/cells/query/closure_sieve.h"

#include <algorithm>

#include "engine/cells/query/scratch.h"

namespace byway::cells {

void ClosureSieve::reset(const Query& query) {
  count_ = query.closures.vertices.size();
  if (vertices_.size() < count_ + kernels::kCountLanes) {
    grow_to(vertices_, count_ + kernels::kCountLanes);
    bounds_.resize(vertices_.size());
    for (auto& counts : common_hubs_) counts.resize(vertices_.size());
    for (auto& bases : bases_) bases.resize(vertices_.size());
  }
  std::fill_n(std::ranges::copy(query.closures.vertices, vertices_.begin()).out, kernels::kCountLanes, kNoVertex);
  std::fill_n(bounds_.begin(), count_, 0);
  count_common_hubs(kForward, query.source);
  count_common_hubs(kBackward, query.target);
}

// Walks down the endpoint's root path for as long as any closed vertex comes along.
void ClosureSieve::count_common_hubs(Direction direction, Vertex endpoint) {
  std::uint32_t* const counts = common_hubs_[direction].data();
  std::fill_n(counts, count_, 0);
  std::uint32_t& most = most_hubs_[direction] = 0;
  Vertex first = 0;
  Vertex end = view_.vertex_count;
  for (std::uint32_t index = 0;;) {
    const Cell& cell = view_.cells[index];
    const Vertex hubs = std::min(endpoint - first + 1, cell.separator_size);
    const bool is_left = endpoint < cell.middle;
    const Vertex next_first = is_left ? first + cell.separator_size : cell.middle;
    const Vertex next_end = is_left ? cell.middle : end;
    most += hubs;
    const bool goes_on = view_.count_hubs({vertices_.data(), count_}, {first, end - first}, hubs,
                                          {next_first, next_end - next_first}, counts);
    if (!goes_on || endpoint - first < cell.separator_size) return;
    if (cell.right <= index) View::report_bad_cell();
    index = is_left ? index + 1 : cell.right;
    first = next_first;
    end = next_end;
  }
}

void ClosureSieve::announce() {
  for (const Direction direction : {kForward, kBackward}) {
    if (direction == kBackward && view_.symmetric) return;
    const RowArrays rows = view_.rows[opposite(direction)];
    const std::uint32_t* const counts = common_hubs_[direction].data();
    const std::uint32_t* const other_counts = common_hubs_[view_.symmetric ? kBackward : direction].data();
    const void** const bases = bases_[direction].data();
    for (std::size_t closure = 0; closure < count_; ++closure) {
      const std::size_t hubs = std::max(counts[closure], other_counts[closure]);
      bases[closure] = rows.base.slice(rows.start[vertices_[closure]].base * rows.alignment, hubs).data();
      // At even steps, since a loop of varying length would cost more than the repeats do.
      const std::size_t step = (hubs | (RowArrays::kScanLanes - 1)) * rows.base.width() / 4;
#pragma GCC unroll 5
      for (std::size_t i = 0; i <= 4; ++i) prefetch_line(static_cast<const std::byte*>(bases[closure]) + i * step);
    }
  }
}

void ClosureSieve::bound(const std::array<RowStart, 2>& endpoint_rows) {
  for (const Direction direction : {kForward, kBackward}) {
    view_.row_kernels.add_base_scans(view_.rows[direction].prefix(endpoint_rows[direction], most_hubs_[direction]),
                                     bases_[view_.symmetric ? kForward : direction].data(),
                                     {common_hubs_[direction].data(), count_}, bounds_.data());
  }
}

}  // namespace byway::cells
