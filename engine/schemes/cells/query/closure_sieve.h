// Lower bounds on the trips from a query's source to its target through each of its closed vertices, found without
// their own rows. Those outside a cell that holds every shortest path share one bound. The others get theirs from
// the rows' bases, which so many vertices share that they are usually in the cache.
#pragma once

#include <vector>

#include "engine/schemes/cells/query/trip.h"

namespace byway::cells {

/// Each step starts to fetch what the next one reads, so several sieves should take them in turns.
class ClosureSieve {
 public:
  explicit ClosureSieve(const View& view);

  /// First step. The trip has its distance without closures, and must outlive its use here.
  void confine(const Trip& trip);

  /// Second step.
  void count_common_hubs();

  /// Third step, and again as the length grows: calls `take` with each closed vertex whose bound has come within
  /// `length`, and with the hubs that it shares with the source and with the target.
  template <class Take>
  void take_within(Distance length, const Take& take) {
    if (length < taken_below_) return;
    const Place sifted = region_;
    if (length >= outside_bound_) widen();
    if (!is_bounded_) bound();
    for (std::size_t i = 0; i < count_; ++i) {
      if (bounds_[i] > length || (bounds_[i] < taken_below_ && sifted.contains(vertices_[i]))) continue;
      take(vertices_[i], std::array{common_hubs_[kForward][i], common_hubs_[kBackward][i]});
    }
    taken_below_ = length + 1;
  }

 private:
  /// Fewer closed vertices are all taken at once.
  static constexpr std::size_t kFewestToSift = 4;
  static constexpr Distance kNothingOutside = ~Distance{0};

  bool is_sifted() const { return trip_->closures->vertices.size() >= kFewestToSift; }

  void make_room(std::size_t closures);
  void gather_vertices();
  void count_hubs_shared_with_endpoint(Direction direction);
  void find_bases(Direction direction);
  void bound();
  void widen();

  const View& view_;
  const Trip* trip_ = nullptr;
  Place region_;
  Distance outside_bound_ = kNothingOutside;
  Distance taken_below_ = 0;
  bool is_bounded_ = false;
  std::array<std::uint32_t, 2> most_hubs_{};

  // By closed vertex in the region, and padded.
  std::size_t count_ = 0;
  std::vector<Vertex> vertices_;
  std::array<std::vector<std::uint32_t>, 2> common_hubs_;
  std::array<std::vector<const void*>, 2> bases_;
  std::vector<Distance> bounds_;
};

}  // namespace byway::cells
