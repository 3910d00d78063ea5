// Lower bounds on the trips from a query's source to its target through each of its closed vertices. They come from
// the rows' bases alone, which so many vertices share that they are usually in the cache.
#pragma once

#include <vector>

#include "engine/cells/query/view.h"
#include "engine/labels/labels.h"

namespace byway::cells {

class ClosureSieve {
 public:
  explicit ClosureSieve(const View& view) : view_(view) {}

  /// Counts the hubs that each closed vertex shares with the endpoints.
  void reset(const Query& query);

  /// The most that any shares with the source, or backward with the target.
  std::uint32_t most_common_hubs(Direction direction) const { return most_hubs_[direction]; }
  std::array<std::uint32_t, 2> common_hubs(std::size_t closure) const {
    return {common_hubs_[kForward][closure], common_hubs_[kBackward][closure]};
  }

  /// Starts to fetch the bases.
  void announce();

  /// After `announce`. Otherwise every bound is 0.
  void bound(const std::array<RowStart, 2>& endpoint_rows);

  /// Calls `take` with the position of each closed vertex whose bound is at most `length`, but only once for each.
  template <class Take>
  void take_within(Distance length, const Take& take) {
    for (std::size_t closure = 0; closure < count_; ++closure) {
      if (bounds_[closure] > std::min(length, kUnreachable - 1)) continue;
      bounds_[closure] = kUnreachable;
      take(closure);
    }
  }

 private:
  void count_common_hubs(Direction direction, Vertex endpoint);

  const View& view_;
  std::size_t count_ = 0;
  std::array<std::uint32_t, 2> most_hubs_{};

  // By closed vertex, and padded.
  std::vector<Vertex> vertices_;
  std::array<std::vector<std::uint32_t>, 2> common_hubs_;
  std::array<std::vector<const void*>, 2> bases_;
  std::vector<Distance> bounds_;
};

}  // namespace byway::cells
