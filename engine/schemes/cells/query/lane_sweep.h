// Sweeps for sixteen sources at once, so that a vertex's hub row is read once for all of them.
//
// Each source first takes the part of its own `Sweep` that hub rows cannot do. Then one pass goes down the tree, and
// gives each vertex the least sum over its cell's boundary, in every lane. Where a source's own sweep has a distance,
// that replaces the sum.
#pragma once

#include <vector>

#include "engine/schemes/cells/query/row_pages.h"
#include "engine/schemes/cells/query/sweep.h"
#include "kernels/source_lanes.h"

namespace byway::cells {

class LaneSweep {
 public:
  explicit LaneSweep(const Repair& repair) : view_(repair.view()), sweep_(repair) {}

  /// One result for each of `places`, which ascend without repeats. There are none if the labels have no hub rows, or
  /// if a distance does not fit a narrow lane.
  std::span<const kernels::SourceLanes> run(std::span<const Spot> sources, std::span<const Vertex> places);

 private:
  struct Known {
    Vertex vertex;
    std::uint32_t lane;
    std::uint32_t distance;
  };

  bool find_known(std::span<const Spot> sources);
  void go_down(const Place& place);

  const View& view_;
  kernels::SourceLaneKernels kernels_ = kernels::active<kernels::SourceLaneKernels>();
  Sweep<Distance> sweep_;
  std::span<const Vertex> places_;
  std::size_t next_place_ = 0;
  std::size_t next_prefetched_ = 0;
  RowPages pages_{view_.rows[kBackward], 0, 0};
  std::vector<Seed<Distance>> searched_;
  std::vector<Known> known_;  ///< Ascending, up to one with no vertex.
  std::size_t next_known_ = 0;
  std::vector<kernels::PackedRow> rows_;
  std::vector<kernels::SourceLanes> by_hub_;
  std::vector<kernels::SourceLanes> by_place_;
};

}  // namespace byway::cells
