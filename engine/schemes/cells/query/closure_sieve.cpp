#include "engine/schemes/cells/query/closure_sieve.h"

#include <algorithm>

#include "engine/schemes/cells/query/scratch.h"

namespace byway::cells {

static_assert(kFillBlock <= kernels::kCountLanes);

ClosureSieve::ClosureSieve(const View& view) : view_(view) { make_room(0); }

void ClosureSieve::make_room(std::size_t closures) {
  if (vertices_.size() >= closures + kernels::kCountLanes) return;
  grow_to(vertices_, closures + kernels::kCountLanes);
  bounds_.resize(vertices_.size());
  for (auto& counts : common_hubs_) counts.resize(vertices_.size());
  for (auto& bases : bases_) bases.resize(vertices_.size());
}

// Goes down to the smallest cell that no shortest path leaves. A trip that leaves a cell passes one of the hubs above
// it, so one scan of those hubs gives the shortest such trip.
void ClosureSieve::confine(const Trip& trip) {
  trip_ = &trip;
  const auto& [source, target] = trip.ends;
  region_ = view_.root();
  outside_bound_ = kNothingOutside;
  taken_below_ = 0;
  while (is_sifted() && !region_.separates(source.vertex) && !view_.is_leaf(region_)) {
    const Place child = view_.child_towards(region_, source.vertex);
    if (!child.contains(target.vertex)) break;
    const Distance leaving =
        view_.row_kernels.scan(source.prefix(view_.rows[kForward], child.hub_begin),
                               target.prefix(view_.rows[kBackward], child.hub_begin), child.hub_begin);
    if (leaving <= trip.distance) break;
    region_ = child;
    outside_bound_ = leaving;
  }
  gather_vertices();
}

void ClosureSieve::gather_vertices() {
  make_room(trip_->closures->vertices.size());
  const Place region = region_;
  Vertex* const vertices = vertices_.data();
  std::size_t count = 0;
  for (const Vertex v : trip_->closures->vertices) {
    vertices[count] = v;
    count += region.contains(v) ? 1 : 0;
  }
  std::fill_n(vertices + count, kernels::kCountLanes, kNoVertex);
  count_ = count;
  for (int direction = 0; direction < (view_.symmetric ? 1 : 2); ++direction) {
    for (const Vertex v : std::span(vertices, count)) view_.rows[direction].start.prefetch(v);
  }
}

void ClosureSieve::count_common_hubs() {
  is_bounded_ = count_ == 0;
  if (count_ == 0) return;
  for (const Direction direction : {kForward, kBackward}) {
    count_hubs_shared_with_endpoint(direction);
    trip_->ends[direction].prefetch(view_.rows[direction], most_hubs_[direction]);
  }
  if (!is_sifted()) return;
  find_bases(kForward);
  if (!view_.symmetric) find_bases(kBackward);
}

// Walks down the endpoint's root path for as long as any closed vertex comes along.
void ClosureSieve::count_hubs_shared_with_endpoint(Direction direction) {
  const Vertex v = trip_->ends[direction].vertex;
  std::uint32_t* const counts = common_hubs_[direction].data();
  fill_blocks(counts, count_, region_.hub_begin);
  std::uint32_t& most = most_hubs_[direction] = region_.hub_begin;
  Vertex first = region_.first;
  Vertex end = region_.end;
  for (CellIndex index = region_.index;;) {
    const Cell& cell = view_.cell_at(index);
    const Vertex hubs = std::min(v - first + 1, cell.separator_size);
    const bool is_left = v < cell.middle;
    const Vertex next_first = either(is_left, first + cell.separator_size, cell.middle);
    const Vertex next_end = either(is_left, cell.middle, end);
    most += hubs;
    const bool goes_on = view_.count_hubs({vertices_.data(), count_}, {first, end - first}, hubs,
                                          {next_first, next_end - next_first}, counts);
    if (!goes_on || v - first < cell.separator_size) return;
    if (!cell.leads_down(index) || most > kMostHubs) View::report_bad_cell();
    index = cell.child(index, is_left);
    first = next_first;
    end = next_end;
  }
}

// In a symmetric graph the forward bases serve both directions.
void ClosureSieve::find_bases(Direction direction) {
  const RowArrays rows = view_.rows[opposite(direction)];
  const std::uint32_t* const counts = common_hubs_[direction].data();
  const std::uint32_t* const other_counts = common_hubs_[view_.symmetric ? kBackward : direction].data();
  const void** const bases = bases_[direction].data();
  for (std::size_t i = 0; i < count_; ++i) {
    const std::size_t hubs = std::max(counts[i], other_counts[i]);
    const std::byte* const base = rows.base.slice(rows.start_of(vertices_[i]).base * rows.alignment, hubs).data();
    bases[i] = base;
    // Five evenly spaced prefetches, whatever the length: a mispredicted loop costs more than fetching a line twice.
    const std::size_t step = (hubs | (RowArrays::kScanLanes - 1)) * rows.base.width() / 4;
#pragma GCC unroll 5
    for (std::size_t steps = 0; steps <= 4; ++steps) prefetch_line(base, steps * step);
  }
}

void ClosureSieve::bound() {
  is_bounded_ = true;
  fill_blocks(bounds_.data(), count_, Distance{0});
  if (!is_sifted()) return;
  for (const Direction direction : {kForward, kBackward}) {
    const RowArrays& rows = view_.rows[direction];
    view_.row_kernels.add_base_scans(trip_->ends[direction].prefix(rows, most_hubs_[direction]),
                                     bases_[view_.symmetric ? kForward : direction].data(),
                                     {common_hubs_[direction].data(), count_}, bounds_.data());
  }
}

void ClosureSieve::widen() {
  region_ = view_.root();
  outside_bound_ = kNothingOutside;
  gather_vertices();
  count_common_hubs();
}

}  // namespace byway::cells
