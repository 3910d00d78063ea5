// Small collectives over one plain value from each rank.
#pragma once

#include <array>
#include <numeric>
#include <type_traits>

#include "engine/parallel/team.h"

namespace byway {

/// Every rank's value, by rank.
template <class T>
std::vector<T> gather_values(const Team& team, const T& mine) {
  static_assert(std::is_trivially_copyable_v<T>);
  return team.all_gather(std::vector<T>{mine});
}

template <class T>
void broadcast_value(const Team& team, T& value, int root = 0) {
  static_assert(std::is_trivially_copyable_v<T>);
  team.broadcast_bytes(std::as_writable_bytes(std::span(&value, 1)), root);
}

struct PrefixSum {
  std::uint64_t before;  ///< Over the ranks below this one.
  std::uint64_t total;
};

inline PrefixSum sum_before(const Team& team, std::uint64_t mine) {
  const std::vector<std::uint64_t> all = gather_values(team, mine);
  return {std::accumulate(all.begin(), all.begin() + team.rank(), std::uint64_t{0}),
          std::accumulate(all.begin(), all.end(), std::uint64_t{0})};
}

template <std::size_t Size>
std::array<std::uint64_t, Size> sum_each(const Team& team, const std::array<std::uint64_t, Size>& mine) {
  std::array<std::uint64_t, Size> sums{};
  for (const auto& theirs : gather_values(team, mine)) {
    for (std::size_t i = 0; i < Size; ++i) sums[i] += theirs[i];
  }
  return sums;
}

}  // namespace byway
