// The distance round a query's closures, with hub rows. Most closures are ruled out by two hub scans each.
#pragma once

#include <array>
#include <vector>

#include "engine/labels/labels.h"
#include "engine/schemes/cells/query/obstacle_list.h"
#include "engine/schemes/cells/query/search.h"

namespace byway::cells {

class DetourFinder {
 public:
  explicit DetourFinder(const Repair& intact);

  /// For at most `kQueriesTogether`. They take each step together, so that their cache misses overlap.
  void distances(std::span<const Query> queries, std::span<Distance> results);

 private:
  /// A query with closures, whose endpoints are connected without them.
  struct Doubt {
    const Query* query;
    Distance* known;  ///< A lower bound, until it is the answer.
    ObstacleList* obstacles;
    std::span<const Obstacle> active;
  };

  struct Walker {
    Vertex vertex;
    std::uint32_t cell;
  };

  void scan_open_roads(std::span<const Query> queries, std::span<Distance> results);
  void find_obstacles();
  void prefetch_root_paths();
  void settle(const Doubt& doubt);
  Distance search_round(const Query& query, std::span<const Obstacle> obstacles);

  const View& view_;
  std::array<Search, 2> searches_;
  std::vector<ObstacleList> lists_;  ///< By query.
  std::vector<Doubt> doubts_;
  std::vector<Walker> walkers_;
};

}  // namespace byway::cells
