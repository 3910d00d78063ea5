// The distance round a query's closures, with hub rows. One scan gives the distance with nothing closed, which is the
// answer unless a closure lies on a path of that length. If one does, a search goes round it and round those that
// nearly do. Its result is a longer lower bound, which may bring more closures within reach; the search is repeated
// until none.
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

  /// On its way down the root path of a vertex.
  struct Walker {
    Vertex vertex;
    CellIndex cell;
  };

  void scan_open_roads(std::span<const Query> queries, std::span<Distance> results);
  void find_obstacles();
  void prefetch_root_paths();
  void resolve(const Doubt& doubt);
  Distance search_round(const Query& query, std::span<const Obstacle> obstacles);

  const View& view_;
  std::array<Search, 2> searches_;
  std::vector<ObstacleList> lists_;  ///< By query.
  std::vector<Doubt> doubts_;
  std::vector<Walker> walkers_;
};

}  // namespace byway::cells
