// The least of a fixed number of changing keys. They are the leaves of a binary tree, each of whose nodes holds the
// lesser of its children. An update replays one path to the root: unlike a heap's, it has no branch to mispredict.
#pragma once

#include <bit>
#include <vector>

#include "engine/core/types.h"
#include "engine/schemes/cells/query/scratch.h"

namespace byway::cells {

class Tournament {
 public:
  /// Every key starts as `kUnreachable`.
  void reset(std::size_t entrants) {
    leaves_ = std::bit_ceil(entrants);
    grow_to(keys_, 2 * leaves_ + kFillBlock);
    grow_to(winners_, 2 * leaves_);
    fill_blocks(keys_.data(), 2 * leaves_, kUnreachable);
  }

  Distance least() const { return keys_[1]; }
  Distance key_of(std::uint32_t entrant) const { return keys_[leaves_ + entrant]; }

  /// Only while `least` is finite. Of equal keys the newest wins, so a search follows one shortest path to its end.
  std::uint32_t winner() const { return winners_[1]; }

  void set(std::uint32_t entrant, Distance key) {
    Distance* const keys = keys_.data();
    std::uint32_t* const winners = winners_.data();
    for (std::size_t node = leaves_ + entrant;; node /= 2) {
      keys[node] = key;
      winners[node] = entrant;
      if (node == 1) return;
      const Distance rival = keys[node ^ 1];
      entrant = either(rival < key, winners[node ^ 1], entrant);
      key = std::min(key, rival);
    }
  }

 private:
  std::size_t leaves_ = 0;
  std::vector<Distance> keys_;
  std::vector<std::uint32_t> winners_;
};

}  // namespace byway::cells
