#include "engine/schemes/cells/query/sweep.h"

#include <algorithm>
#include <cstring>

#include "engine/schemes/cells/query/row_pages.h"
#include "engine/schemes/cells/query/scratch.h"

namespace byway::cells {
namespace {

/// `lanes` are narrow or wide, and hold `length` unless it is `kUnreachable`.
void set_lane(std::uint64_t* lanes, bool is_wide, std::size_t lane, Distance length) {
  if (is_wide) {
    lanes[lane] = length;
  } else {
    const auto narrowed = static_cast<std::uint32_t>(std::min<Distance>(length, kernels::kInfinite<std::uint32_t>));
    std::memcpy(reinterpret_cast<std::byte*>(lanes) + lane * sizeof(narrowed), &narrowed, sizeof(narrowed));
  }
}

}  // namespace

template <ReachType Reach>
void Sweep<Reach>::run(std::span<const Seed<Reach>> seeds, Direction direction, std::span<const Vertex> places,
                       std::span<Reach> results) {
  results_ = results;
  searched_ = nullptr;
  start(seeds, direction, places, {0, results.size()});
}

template <ReachType Reach>
void Sweep<Reach>::search_only(Vertex source, std::span<const Vertex> places, std::vector<Seed<Reach>>& searched) {
  searched.clear();
  searched_ = &searched;
  const Seed<Reach> seed{source, Reach{0}};
  start({&seed, 1}, kForward, places, {0, places.size()});
}

template <ReachType Reach>
void Sweep<Reach>::start(std::span<const Seed<Reach>> seeds, Direction direction, std::span<const Vertex> places,
                         Run run) {
  if (run.begin == run.end) return;
  direction_ = direction;
  places_ = places;
  path_.clear();
  seeded_.clear();
  kept_.clear();
  if (!seeds.empty()) go_up(view_.root(), seeds);
  go_down(view_.root(), run);
}

template <ReachType Reach>
std::size_t Sweep<Reach>::index_of(Vertex v, Run run) const {
  if (places_.empty()) return std::clamp<std::size_t>(v, run.begin, run.end);
  return std::lower_bound(places_.data() + run.begin, places_.data() + run.end, v) - places_.data();
}

template <ReachType Reach>
void Sweep<Reach>::go_up(const Place& place, std::span<const Seed<Reach>> seeds) {
  const std::size_t kept_at = kept_.size();
  seeded_.push_back({place.index, kept_at});
  kept_.resize(kept_at + place.separator_size());
  grow_to(by_hub_, place.hub_end() + 1);
  std::fill_n(by_hub_.data() + place.hub_begin, place.separator_size(), kNotReached<Reach>);
  for (; !seeds.empty() && seeds.front().vertex < place.separator_end; seeds = seeds.subspan(1))
    lower(by_hub_[place.hub_of(seeds.front().vertex)], seeds.front().reach, 0);
  path_.push(place);
  for (int side = 0; side < 2 && !seeds.empty(); ++side) {
    const Place child = view_.child(place, side);
    const std::size_t count = std::ranges::lower_bound(seeds, child.end, {}, &Seed<Reach>::vertex) - seeds.begin();
    if (count > 0) go_up(child, seeds.first(count));
    seeds = seeds.subspan(count);
  }
  search_.go_up(path_, direction_, by_hub_.data());
  path_.pop();
  std::copy_n(by_hub_.data() + place.hub_begin, place.separator_size(), kept_.data() + kept_at);
}

template <ReachType Reach>
void Sweep<Reach>::go_down(const Place& place, Run run) {
  if (run.begin == run.end) return;
  grow_to(by_hub_, place.hub_end() + 1);
  Reach* const own = by_hub_.data() + place.hub_begin;
  const auto seeded = std::ranges::lower_bound(seeded_, place.index, {}, &Seeded::index);
  if (seeded != seeded_.end() && seeded->index == place.index) {
    std::copy_n(kept_.data() + seeded->kept_at, place.separator_size(), own);
  } else if (try_rows(place, run)) {
    return;
  } else {
    std::fill_n(own, place.separator_size(), kNotReached<Reach>);
  }
  path_.push(place);
  search_.go_down(path_, direction_, by_hub_.data());
  const std::size_t below = index_of(place.separator_end, run);
  if (searched_ == nullptr) {
    for (std::size_t i = run.begin; i < below; ++i) results_[i] = own[vertex_at(i) - place.first];
  } else {
    for (Vertex v = place.first; v < place.separator_end; ++v) searched_->push_back({v, own[v - place.first]});
  }
  if (!view_.is_leaf(place)) {
    const Place right = view_.child(place, 1);
    const std::size_t middle = index_of(right.first, run);
    go_down(view_.child(place, 0), {below, middle});
    go_down(right, {middle, run.end});
  }
  path_.pop();
}

// For a cell without a seed.
template <ReachType Reach>
bool Sweep<Reach>::try_rows(const Place& place, Run run) {
  const std::span<const Hub> boundary = checked_boundary(view_, place);
  if (std::ranges::all_of(boundary, [&](Hub hub) { return length_of(by_hub_[hub]) == kUnreachable; })) {
    if (searched_ == nullptr) std::ranges::fill(results_.subspan(run.begin, run.end - run.begin), kNotReached<Reach>);
    return true;
  }
  if (!view_.has_rows || repair_.spoils(place.index) || !gather_origins(boundary)) return false;
  if (repair_.spoils(kRootCell) && is_undercut(boundary)) return false;
  if (searched_ == nullptr) scan_rows(run);
  return true;
}

template <ReachType Reach>
bool Sweep<Reach>::is_undercut(std::span<const Hub> boundary) {
  const RowArrays& onward = view_.rows[direction_];
  const RowArrays& inward = view_.rows[opposite(direction_)];
  boundary_rows_.clear();
  for (const Hub hub : boundary) {
    const Vertex v = path_.vertex_of(hub);
    boundary_rows_.push_back(
        {onward.prefix(onward.start_of(v), hub + 1U), inward.prefix(inward.start_of(v), hub + 1U)});
    for (const kernels::PackedRow row : boundary_rows_.back())
      prefetch_bytes(row.offset + boundary.front(), sizeof(std::uint16_t) * (hub - boundary.front()));
  }
  for (std::size_t lane = 0; lane < boundary.size(); ++lane) {
    const Reach here = by_hub_[boundary[lane]];
    Reach least = here;
    bool undercuts = false;
    for (const Hub above : boundary.first(lane)) {
      Reach there = by_hub_[above];
      lower(least, there, inward.entry(boundary_rows_[lane][1], above));
      lower(there, here, onward.entry(boundary_rows_[lane][0], above));
      undercuts |= there != by_hub_[above];
    }
    if (undercuts || least != here) return true;
  }
  return false;
}

// Fails if there are too many, or if their distances differ by more than a lane can hold.
template <ReachType Reach>
bool Sweep<Reach>::gather_origins(std::span<const Hub> boundary) {
  const auto origin_of = [&](const Reach& reach) {
    return std::find_if(origins_.begin(), origins_.begin() + origin_count_,
                        [&](const Origin& origin) { return with_length(origin.nearest, 0) == with_length(reach, 0); });
  };
  origin_count_ = 0;
  for (const Hub hub : boundary) {
    const Reach& reach = by_hub_[hub];
    if (length_of(reach) == kUnreachable) continue;
    if (origin_count_ == 0) hubs_.first = hub;
    hubs_.count = hub + 1 - hubs_.first;
    const auto origin = origin_of(reach);
    if (origin == origins_.end()) return false;
    if (origin == origins_.begin() + origin_count_) origins_[origin_count_++].nearest = reach;
    origin->nearest = std::min(origin->nearest, reach);
  }
  const bool is_wide = view_.rows[kForward].base.width() == 8;
  for (Origin& origin : std::span(origins_).first(origin_count_)) {
    grow_to(origin.lanes, hubs_.count + kernels::kPadLanes);
    for (std::size_t lane = 0; lane < hubs_.count; ++lane) set_lane(origin.lanes.data(), is_wide, lane, kUnreachable);
  }
  return std::ranges::all_of(boundary, [&](Hub hub) {
    const Reach& reach = by_hub_[hub];
    if (length_of(reach) == kUnreachable) return true;
    Origin& origin = *origin_of(reach);
    const Distance length = length_of(reach) - length_of(origin.nearest);
    set_lane(origin.lanes.data(), is_wide, hub - hubs_.first, length);
    return length < (is_wide ? kPathLimit : kernels::kFiniteLimit<std::uint32_t>);
  });
}

// Rows are asked for some batches before they are scanned. Batches are small, so that memory is never left idle.
template <ReachType Reach>
void Sweep<Reach>::scan_rows(Run run) {
  constexpr std::size_t kBatch = 16;
  constexpr std::size_t kRing = 4 * kBatch;
  std::array<kernels::PackedRow, kRing> rows;  // NOLINT(*-member-init): a small cell uses few.
  std::array<Distance, kBatch> lengths{};
  RowPages pages(view_.rows[opposite(direction_)], run.begin, run.end);
  const auto ring_at = [&](std::size_t index) { return &rows[(index - run.begin) % kRing]; };
  std::size_t fetched = run.begin;
  for (std::size_t begin = run.begin; begin < run.end; begin += kBatch) {
    const std::size_t wanted = std::min(begin + kRing, run.end);
    pages.reach(begin, [&](std::size_t index) { return vertex_at(index); });
    fetch_rows({fetched, wanted}, ring_at(fetched));
    fetched = wanted;
    const std::size_t size = std::min(kBatch, run.end - begin);
    Reach* const results = results_.data() + begin;
    for (std::size_t o = 0; o < origin_count_; ++o) {
      const Reach nearest = origins_[o].nearest;
      view_.row_kernels.scan_each({origins_[o].lanes.data(), zero_offsets()}, {ring_at(begin), size}, hubs_.count,
                                  lengths.data());
      if (o > 0) {
        for (std::size_t i = 0; i < size; ++i) lower(results[i], nearest, lengths[i]);
        continue;
      }
      for (std::size_t i = 0; i < size; ++i) {
        results[i] =
            lengths[i] == kUnreachable ? kNotReached<Reach> : with_length(nearest, length_of(nearest) + lengths[i]);
      }
    }
  }
}

template <ReachType Reach>
void Sweep<Reach>::fetch_rows(Run run, kernels::PackedRow* rows) const {
  const RowArrays& stored = view_.rows[opposite(direction_)];
  const HubRange hubs = hubs_;
  const std::size_t last_byte = sizeof(std::uint16_t) * ((hubs.count - 1) | (RowArrays::kScanLanes - 1)) + 1;
  for (std::size_t i = run.begin; i < run.end; ++i) {
    const kernels::PackedRow row = *rows++ = stored.part(stored.start_of(vertex_at(i)), hubs);
    prefetch_line(row.offset, last_byte);
    for (std::size_t byte = 0; byte < last_byte; byte += 64) prefetch_line(row.offset, byte);
  }
}

template class Sweep<Distance>;
template class Sweep<Nearest>;

}  // namespace byway::cells
