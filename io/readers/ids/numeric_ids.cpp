#include "io/readers/ids/numeric_ids.h"

#include <array>

#include "engine/core/error.h"
#include "engine/graph/network_slice.h"
#include "engine/parallel/interrupt.h"

namespace byway::io {
namespace {

/// Most repeats of an id are close to it in the file, and cost far less to drop here than to send and sort.
GrowingArray<std::int64_t> without_close_repeats(std::span<const std::int64_t> ids) {
  constexpr std::size_t kStretch = std::size_t{1} << 16;
  constexpr std::size_t kRemembered = 4093;
  GrowingArray<std::int64_t> kept(ids.size());
  std::vector<std::size_t> sizes((ids.size() + kStretch - 1) / kStretch);
  tbb::parallel_for(std::size_t{0}, sizes.size(), [&](std::size_t stretch) {
    const std::size_t begin = stretch * kStretch;
    std::array<std::int64_t, kRemembered> recent{};
    recent.fill(ids[begin]);
    std::size_t end = begin;
    kept[end++] = ids[begin];
    for (const std::int64_t id : ids.subspan(begin, std::min(kStretch, ids.size() - begin))) {
      if (std::exchange(recent[static_cast<std::uint64_t>(id) % kRemembered], id) != id) kept[end++] = id;
    }
    sizes[stretch] = end - begin;
  });
  std::size_t size = 0;
  for (std::size_t stretch = 0; stretch < sizes.size(); size += sizes[stretch++]) {
    std::memmove(&kept[size], &kept[stretch * kStretch], sizes[stretch] * sizeof(std::int64_t));
  }
  kept.shrink(size);
  return kept;
}

std::vector<std::int64_t> lowest_of_later_ranks(const Team& team, const Names& run, std::int64_t lowest) {
  return team.all_gather(std::vector<std::int64_t>(team.rank() > 0 && run.count > 0 ? 1 : 0, lowest));
}

}  // namespace

Names distinct_numbers(const Team& team, std::span<const std::int64_t> ids) {
  std::vector<std::int64_t> samples;
  for (const std::size_t place : places_to_sample(team, ids.size())) samples.push_back(ids[place]);
  const auto borders = Borders<std::int64_t>::between(team.all_gather(samples), team);

  // In parts, so that the repeats are never all held twice.
  constexpr std::size_t kParts = 3;
  GrowingArray<std::int64_t> distinct;
  for (std::size_t part = 0; part < kParts; ++part) {
    poll_interrupt();
    const auto some = ids.first(ids.size() * (part + 1) / kParts).subspan(ids.size() * part / kParts);
    GrowingArray<std::int64_t> fresh = send_to_owners(team, without_close_repeats(some), borders);
    sort_distinct_on_threads(fresh);
    fresh.shrink(fresh.size());
    GrowingArray<std::int64_t> both(distinct.size() + fresh.size());
    both.shrink(std::ranges::set_union(distinct, fresh, both.begin()).out - both.begin());
    distinct = std::move(both);
  }
  return names_of_sorted(team, distinct);
}

Names names_of_sorted(const Team& team, std::span<const std::int64_t> ids) {
  const auto count = narrow<std::uint32_t>(team.sum(ids.size()));
  if (count == 0) return {};
  const std::vector<std::int64_t> ends =
      team.all_gather(ids.empty() ? std::vector<std::int64_t>() : std::vector{ids.front(), ids.back()});
  if (static_cast<std::uint64_t>(ends.back()) - static_cast<std::uint64_t>(ends.front()) == count - 1) {
    return run_of_range(ends.front(), count, team);
  }
  return {.kind = Names::Kind::kNumbers,
          .count = static_cast<std::uint32_t>(team.share_of(count).size()),
          .numbers = even_out(team, ids)};
}

NumberFinder::NumberFinder(const Team& team, const Names& run)
    : team_(team),
      run_(run),
      lowest_(run.numbers.empty() ? run.first : run.numbers.front()),
      first_(static_cast<std::uint32_t>(sum_before(team, run.count).before)),
      borders_(lowest_of_later_ranks(team, run, lowest_)) {
  if (run.numbers.empty()) return;
  const auto bucket_of = [&](std::int64_t id) {
    return (static_cast<std::uint64_t>(id) - static_cast<std::uint64_t>(lowest_)) >> shift_;
  };
  while (bucket_of(run.numbers.back()) > run.count / 2 + 1) ++shift_;
  bucket_starts_.resize(bucket_of(run.numbers.back()) + 2);
  bucket_starts_.back() = run.count;
  for_each_index(run.count - 1, [&](std::size_t i) {
    for (std::uint64_t bucket = bucket_of(run.numbers[i]); bucket < bucket_of(run.numbers[i + 1]); ++bucket) {
      bucket_starts_[bucket + 1] = static_cast<std::uint32_t>(i + 1);
    }
  });
}

void NumberFinder::replace_by_indexes(std::span<std::int64_t> ids) const {
  if (run_.kind == Names::Kind::kRange) {
    const auto count = static_cast<std::uint32_t>(team_.sum(run_.count));
    const std::int64_t first = first_id_of_whole(run_, count, team_);
    return for_each_index(ids.size(),
                          [&](std::size_t i) { ids[i] = find_in_range(first, count, ids[i]).value_or(kNoSuchId); });
  }
  const auto index_of = [&](std::int64_t id) {
    const std::uint32_t place = find_here(id);
    return place == kNoSuchId ? place : first_ + place;
  };
  ask_owners(
      team_, ids.size(), [&](std::size_t i) { return ids[i]; }, borders_, index_of,
      [&](std::size_t i, std::uint32_t index) { ids[i] = index; });
}

}  // namespace byway::io
