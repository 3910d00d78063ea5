// A place's row under the closures of a `Repair`. Its entry for a hub is the length of some open path, and no more than
// that of any path on which no vertex comes before the hub. That is all that a scan of two rows needs.
//
// The row is found by going up the place's root path. Up to the first spoiled cell, that *ascent* is the same in every
// scenario. So it is kept, and a scenario pays only for its few spoiled cells at the top.
#pragma once

#include <shared_mutex>
#include <unordered_map>
#include <vector>

#include "engine/schemes/cells/query/separator_search.h"

namespace byway::cells {

/// With nothing closed.
struct Ascent {
  std::vector<Distance> to_hubs;  ///< For each, within the hub's own cell.
  std::vector<Distance> exits;    ///< For each cell from the root down: to its boundary, through its interior.
};

/// Thread-safe. It keeps the first ascents that it is offered, up to a fixed number of bytes, for as long as it lives.
class AscentCache {
 public:
  const Ascent* find(Vertex v, Direction direction) const;
  void offer(Vertex v, Direction direction, const Ascent& ascent);

 private:
  mutable std::shared_mutex lock_;
  std::array<std::unordered_map<Vertex, Ascent>, 2> ascents_;
  std::size_t bytes_ = 0;
};

class Climber {
 public:
  Climber(const Repair& intact, const Repair& repair, AscentCache& cache)
      : view_(repair.view()), repair_(repair), cache_(cache), intact_search_(intact), search_(repair) {}

  /// Appends an entry for each hub down to the end of the separator that holds `v`.
  void append_row(Vertex v, Direction direction, std::vector<Distance>& rows);

 private:
  void append_stored_row(Vertex v, Direction direction, std::vector<Distance>& rows) const;
  const Ascent& ascent_of(Vertex v, Direction direction);
  void climb_spoiled_cell(Direction direction, Distance* row);

  const View& view_;
  const Repair& repair_;
  AscentCache& cache_;
  kernels::MinPlusKernels kernels_ = kernels::active<kernels::MinPlusKernels>();
  SeparatorSearch<Distance> intact_search_;
  SeparatorSearch<Distance> search_;
  RootPath path_;
  Ascent fresh_;
  std::vector<Distance> by_position_;
};

}  // namespace byway::cells
