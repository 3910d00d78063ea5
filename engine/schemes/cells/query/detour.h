// The distance round a query's closures, with hub rows. The distance with nothing closed is the
// answer unless a closure lies on a path of that length. If one does, a search goes round it and round those that
// nearly do. Its result is a longer lower bound, which may bring more closures within reach; the search is repeated
// until none.
#pragma once

#include <array>
#include <vector>

#include "engine/labels/labels.h"
#include "engine/schemes/cells/query/obstacle_list.h"
#include "engine/schemes/cells/query/path_warmer.h"
#include "engine/schemes/cells/query/rim.h"
#include "engine/schemes/cells/query/search.h"

namespace byway::cells {

/// About as much of its endpoints' rows as a search reads.
inline constexpr std::uint32_t kEndpointHubs = 112;

class DetourFinder {
 public:
  explicit DetourFinder(const Repair& intact);

  /// For at most `kQueriesTogether`, which come with their distances without closures. They take each step together,
  /// so that their cache misses overlap.
  void lengthen(std::span<Trip> trips);

 private:
  /// A trip with closures, whose ends are connected without them.
  struct Doubt {
    Trip* trip;
    ObstacleList* obstacles;
    Distance margin_divisor;
    std::span<const Obstacle> active;
  };

  void add_doubt(Trip& trip);
  void find_obstacles();
  void prefetch_root_paths();
  void resolve(const Doubt& doubt);
  Distance search_round(const Trip& trip, std::span<const Obstacle> obstacles);

  const View& view_;
  std::array<Search, 2> searches_;
  std::vector<ObstacleList> lists_;  ///< By query.
  RimFinder rim_finder_{view_};
  std::array<Closures, kQueriesTogether> rims_;
  std::vector<Doubt> doubts_;
  PathWarmer warmer_{view_};
};

}  // namespace byway::cells
