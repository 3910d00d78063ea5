#include "engine/schemes/cells/query/lane_sweep.h"

#include <algorithm>

#include "engine/schemes/cells/query/scratch.h"

namespace byway::cells {
namespace {

/// How many places ahead their rows are fetched.
constexpr std::size_t kPlacesAhead = 32;

}  // namespace

std::span<const kernels::SourceLanes> LaneSweep::run(std::span<const Spot> sources, std::span<const Vertex> places) {
  places_ = places;
  if (places.empty() || !view_.has_rows || view_.rows[kBackward].base.width() == 8 || !find_known(sources)) return {};
  by_place_.resize(places.size());
  next_place_ = next_prefetched_ = next_known_ = 0;
  pages_ = {view_.rows[kBackward], 0, places.size()};
  go_down(view_.root());
  return by_place_;
}

bool LaneSweep::find_known(std::span<const Spot> sources) {
  known_.clear();
  for (std::uint32_t lane = 0; lane < sources.size(); ++lane) {
    sweep_.search_only(sources[lane].vertex, places_, searched_);
    for (const auto [vertex, distance] : searched_) {
      if (distance >= kernels::kFiniteLimit<std::uint32_t> && distance != kUnreachable) return false;
      const Distance narrowed = std::min<Distance>(distance, kernels::kInfinite<std::uint32_t>);
      known_.push_back({vertex, lane, static_cast<std::uint32_t>(narrowed)});
    }
    std::ranges::inplace_merge(known_, known_.end() - std::ssize(searched_), {}, &Known::vertex);
  }
  known_.push_back({kNoVertex});
  return true;
}

void LaneSweep::go_down(const Place& place) {
  if (next_place_ == places_.size() || places_[next_place_] >= place.end) return;
  const RowArrays rows = view_.rows[kBackward];
  pages_.reach(next_place_, [&](std::size_t index) { return places_[index]; });
  for (; next_prefetched_ < std::min(next_place_ + kPlacesAhead, places_.size()); ++next_prefetched_)
    prefetch_bytes(rows.unchecked_offsets(places_[next_prefetched_]), place.hub_begin * sizeof(std::uint16_t));

  grow_to(rows_, place.separator_size());
  kernels::PackedRow* row = rows_.data();
  for (const RowStart start : rows.start.slice(place.first, place.separator_size()))
    *row++ = rows.prefix(start, place.hub_begin);
  grow_to(by_hub_, place.hub_end() + 1);
  kernels::SourceLanes* const own = by_hub_.data() + place.hub_begin;
  kernels_.extend(by_hub_.data(), checked_boundary(view_, place), {rows_.data(), row}, own);
  for (; known_[next_known_].vertex < place.separator_end; ++next_known_) {
    const Known& known = known_[next_known_];
    own[known.vertex - place.first].lanes[known.lane] = known.distance;
  }
  for (; next_place_ < places_.size() && places_[next_place_] < place.separator_end; ++next_place_)
    by_place_[next_place_] = own[places_[next_place_] - place.first];
  for (int side = 0; side < 2 && !view_.is_leaf(place); ++side) go_down(view_.child(place, side));
}

}  // namespace byway::cells
