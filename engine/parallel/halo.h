// Arrays that are dealt out to the ranks in runs, and a rank's window on the entries that others hold.
#pragma once

#include <limits>

#include "engine/parallel/chunks.h"

namespace byway {

/// Which rank holds which indexes.
class Runs {
 public:
  Runs() = default;

  /// `starts` has each rank's first index, and then their count.
  Runs(std::vector<std::uint32_t> starts, int rank) : starts_(std::move(starts)), rank_(rank) {}

  /// Collective: each rank's `count` indexes follow those of the ranks before it.
  static Runs of_counts(const Team& team, std::uint32_t count);

  /// As `Team::share_of` deals them.
  static Runs even(const Team& team, std::uint32_t total);

  std::uint32_t total() const { return starts_.back(); }
  std::uint32_t first() const { return starts_[rank_]; }
  std::uint32_t held() const { return starts_[rank_ + 1] - starts_[rank_]; }
  bool holds(std::uint32_t index) const { return index - first() < held(); }

  int owner(std::uint32_t index) const {
    std::size_t low = 0;
    for (std::size_t left = starts_.size() - 1; left > 1; left -= left / 2)
      low += starts_[low + left / 2] <= index ? left / 2 : 0;
    return static_cast<int>(low);
  }

 private:
  std::vector<std::uint32_t> starts_{0, 0};
  int rank_ = 0;
};

/// A slot stands for an index on this rank. The held indexes come first, in order. Then each mention of another rank's
/// index has a ghost slot of its own: finding the repeats would cost more than sending them.
class Halo {
 public:
  static constexpr std::uint32_t kNothing = std::numeric_limits<std::uint32_t>::max();

  Halo() = default;

  /// Collective: replaces each of `indexes` by its slot.
  Halo(Team team, const Runs& runs, std::span<std::uint32_t> indexes);

  std::uint32_t slots() const { return held_ + static_cast<std::uint32_t>(ghosts_.size()); }
  std::uint32_t index_of(std::uint32_t slot) const { return slot < held_ ? first_ + slot : ghosts_[slot - held_]; }

  /// Collective: fills the ghost slots of `values` from their owners.
  void pull(std::span<std::uint32_t> values) const { fetch(values.first(held_), values.subspan(held_)); }

  /// Collective: sends each ghost slot's value to its owner, unless it is `kNothing`.
  void push(std::span<std::uint32_t> values) const;

  /// Collective: replaces each of `indexes` by its entry of the array of which this rank holds `values`.
  static void look_up(const Team& team, const Runs& runs, std::span<const std::uint32_t> values,
                      std::span<std::uint32_t> indexes);

 private:
  void fetch(std::span<const std::uint32_t> held, std::span<std::uint32_t> ghosts) const;
  std::vector<Bytes> send_by_owner(std::span<const std::uint32_t> of_ghosts) const;

  Team team_;
  std::uint32_t first_ = 0;
  std::uint32_t held_ = 0;
  Buffer<std::uint32_t> ghosts_;             ///< Their indexes, by owner.
  std::vector<std::uint32_t> ghost_starts_;  ///< For each owner.
  std::vector<Bytes> wanted_;                ///< For each other rank, its ghosts of this rank's indexes.
};

}  // namespace byway
