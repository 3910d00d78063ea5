// Finds which of a query's closures can matter. One cannot if the shortest trip through it is longer than the answer.
// The sieve rules out most closed vertices cheaply; the rest, and the links, are *measured* by two hub scans each.
// Those that a search has to go round are *active*. Each step starts to fetch what the next one reads.
#pragma once

#include <vector>

#include "engine/schemes/cells/query/closure_sieve.h"
#include "engine/schemes/cells/query/obstacle.h"

namespace byway::cells {

class ObstacleList {
 public:
  explicit ObstacleList(const View& view) : view_(view), sieve_(view) { obstacles_.reserve(kUsualCount); }

  /// Starts with none active. The trip has its distance without closures, and must outlive its use here.
  void reset(const Trip& trip);
  void count_common_hubs() { sieve_.count_common_hubs(); }

  /// Sets aside the closed vertices that no trip of at most `length` can pass.
  void sift(Distance length);

  /// Those that are left.
  std::span<const Obstacle> candidates() const { return obstacles_; }

  /// Whether a trip of at most `length` can pass an obstacle that is not yet active.
  bool any_within(Distance length) { return gather_within(length) > 0; }

  /// Makes those active, and returns all that are, sorted by `through`.
  std::span<const Obstacle> activate_within(Distance length);

  void prefetch_unmeasured() const;

 private:
  static constexpr std::size_t kUsualCount = 8;

  void nominate_within(Distance length);
  void measure(Obstacle& obstacle) const;
  std::size_t gather_within(Distance length);

  const View& view_;
  const Trip* trip_ = nullptr;
  ClosureSieve sieve_;

  // The active ones come first, then the rest of those that are measured.
  std::vector<Obstacle> obstacles_;
  std::size_t active_ = 0;
  std::size_t measured_ = 0;
};

}  // namespace byway::cells
