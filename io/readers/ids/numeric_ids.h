// Numbers and finds ids that are integers, when each rank holds only its run of them.
#pragma once

#include "engine/graph/names.h"
#include "engine/parallel/distributed_sort.h"

namespace byway::io {

inline constexpr std::uint32_t kNoSuchId = UINT32_MAX;

/// Collective: this rank's run of the distinct `ids` of all ranks.
Names distinct_numbers(const Team& team, std::span<const std::int64_t> ids);

/// Collective: likewise, for ids that are distinct and ascending over the ranks already.
Names names_of_sorted(const Team& team, std::span<const std::int64_t> ids);

class NumberFinder {
 public:
  /// Collective. `run` is not of texts, and outlives this.
  NumberFinder(const Team& team, const Names& run);

  /// The rank that would have the id.
  int owner(std::int64_t id) const { return borders_(id); }

  /// The place in this rank's run, or `kNoSuchId`.
  std::uint32_t find_here(std::int64_t id) const {
    const std::uint64_t offset = static_cast<std::uint64_t>(id) - static_cast<std::uint64_t>(lowest_);
    if (run_.kind == Names::Kind::kRange) return offset < run_.count ? static_cast<std::uint32_t>(offset) : kNoSuchId;
    const std::uint64_t bucket = offset >> shift_;
    if (bucket >= bucket_starts_.size() - 1) return kNoSuchId;
    const auto end = run_.numbers.begin() + bucket_starts_[bucket + 1];
    const auto found = std::lower_bound(run_.numbers.begin() + bucket_starts_[bucket], end, id);
    return found != end && *found == id ? static_cast<std::uint32_t>(found - run_.numbers.begin()) : kNoSuchId;
  }

  /// The index in the whole of this rank's first id.
  std::uint32_t first() const { return first_; }

  /// Collective: replaces each id by its index in the whole, or by `kNoSuchId`.
  void replace_by_indexes(std::span<std::int64_t> ids) const;

 private:
  const Team& team_;
  const Names& run_;
  std::int64_t lowest_;
  std::uint32_t first_;
  Borders<std::int64_t> borders_;

  // An id's leading bits lead to a short stretch of the run, which spares a search most of its cache misses.
  int shift_ = 0;
  std::vector<std::uint32_t> bucket_starts_{0};
};

}  // namespace byway::io
