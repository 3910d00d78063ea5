// A sample sort: samples from all ranks choose the borders between them, and each rank sorts what falls to it.
#pragma once

#include <tbb/parallel_sort.h>

#include "engine/parallel/delivery.h"
#include "engine/parallel/sums.h"

namespace byway {

template <class Items>
void sort_distinct_on_threads(Items& items) {
  tbb::parallel_sort(items.begin(), items.end());
  items.resize(std::unique(items.begin(), items.end()) - items.begin());
}

/// Collective: the places among this rank's `count` items that are to be samples. All items are equally likely, and
/// there are enough for the ranks' parts to be within about a fifth of each other.
inline std::vector<std::size_t> places_to_sample(const Team& team, std::size_t count) {
  constexpr std::uint64_t kSamplesForEachRank = 128;
  const std::uint64_t step = team.sum(count) / (kSamplesForEachRank * team.size()) + 1;
  Random random(team.rank());
  std::vector<std::size_t> places;
  for (std::size_t begin = 0; begin < count && team.size() > 1; begin += step) {
    if (const std::size_t place = begin + random.below(step); place < count) places.push_back(place);
  }
  return places;
}

/// Gives each key a rank. Higher ranks get higher keys.
template <class Key>
class Borders {
 public:
  /// `lowest[r]` is the lowest key of rank r + 1. Further ranks get none.
  explicit Borders(std::vector<Key> lowest) : lowest_(std::move(lowest)) {}

  /// From the samples of all ranks.
  static Borders between(std::vector<Key> samples, const Team& team) {
    std::sort(samples.begin(), samples.end());
    std::vector<Key> lowest;
    for (int rank = 1; rank < team.size() && !samples.empty(); ++rank) {
      lowest.push_back(samples[samples.size() * rank / team.size()]);
    }
    return Borders(std::move(lowest));
  }

  template <class Comparable>
  int operator()(const Comparable& key) const {
    return static_cast<int>(std::upper_bound(lowest_.begin(), lowest_.end(), key) - lowest_.begin());
  }

 private:
  std::vector<Key> lowest_;
};

/// Collective: this rank's `Team::share_of` all ranks' items, joined in rank order.
template <class T>
std::vector<T> even_out(const Team& team, std::span<const T> items) {
  if (team.size() == 1) return {items.begin(), items.end()};
  const PrefixSum place = sum_before(team, items.size());
  const auto own_place = [&](std::uint64_t index) {
    return std::clamp<std::uint64_t>(index, place.before, place.before + items.size()) - place.before;
  };
  std::vector<std::span<const std::byte>> outgoing(team.size());
  for (int rank = 0; rank < team.size(); ++rank) {
    const Share share = team.share_of(place.total, rank);
    outgoing[rank] = std::as_bytes(items.first(own_place(share.end)).subspan(own_place(share.begin)));
  }
  std::vector<T> mine(team.share_of(place.total).size());
  std::byte* next = std::as_writable_bytes(std::span(mine)).data();
  for (const Bytes& bytes : team.exchange(std::span(std::as_const(outgoing))))
    next = std::ranges::copy(bytes, next).out;
  return mine;
}

}  // namespace byway
