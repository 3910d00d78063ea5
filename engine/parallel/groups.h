// Sends rows of 32-bit words to the owners of their groups. A group's rows keep their order, by rank and then by row,
// so rows that were dealt out in runs arrive alike on any number of ranks.
#pragma once

#include <numeric>
#include <utility>

#include "engine/core/error.h"
#include "engine/parallel/chunks.h"

namespace byway {

using Words = std::span<const std::uint32_t>;

class Groups {
 public:
  /// The rows of one group from one rank.
  struct Segment {
    std::uint32_t group;
    Words words;
  };

  Groups() = default;
  Groups(Groups&&) = default;
  Groups& operator=(Groups&&) = default;

  /// Collective. `owners` has each group's rank. Row i is in the group `group_of[i]` and has `length(i)`
  /// words, if any; `write(i, words)` fills them in.
  template <class Length, class Write>
  static Groups send(const Team& team, std::span<const int> owners, Words group_of, const Length& length,
                     const Write& write) {
    const Chunks chunks = Chunks::one_for_each_thread(group_of.size());
    std::vector<std::vector<std::uint64_t>> next(chunks.count());
    chunks.for_each([&](std::size_t chunk, Share rows) {
      next[chunk].resize(owners.size());
      for (std::size_t i = rows.begin; i < rows.end; ++i) next[chunk][group_of[i]] += length(i);
    });
    std::vector<Buffer<std::uint32_t>> messages = lay_out(team.size(), owners, next);
    chunks.for_each([&](std::size_t chunk, Share rows) {
      for (std::size_t i = rows.begin; i < rows.end; ++i) {
        const std::uint64_t words = length(i);
        std::uint64_t& position = next[chunk][group_of[i]];
        if (words > 0) write(i, messages[owners[group_of[i]]].data() + position);
        position += words;
      }
    });
    return {team, std::move(messages)};
  }

  /// Collective: copies of the groups that this rank names, from their owners.
  Groups fetch(const Team& team, std::span<const int> owners, Words groups) const;

  /// In order. None for a group that is not here.
  std::span<const Segment> segments(std::uint32_t group) const;

 private:
  /// A message is a series of segments, each after its group and its length.
  static constexpr std::size_t kHeaderWords = 2;

  Groups(const Team& team, std::vector<Buffer<std::uint32_t>> messages);

  /// Turns each chunk's lengths into its positions in the messages.
  static std::vector<Buffer<std::uint32_t>> lay_out(int ranks, std::span<const int> owners,
                                                    std::vector<std::vector<std::uint64_t>>& lengths);

  Buffer<std::uint32_t> kept_;
  std::vector<Bytes> arrived_;
  std::vector<Segment> segments_;  ///< By group.
};

}  // namespace byway
