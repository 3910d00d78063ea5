// The columns of a table, as their rows of hubs. In the order of the tree, the targets that part from a source at one
// cell lie side by side, and share the same hubs with it.
#pragma once

#include <vector>

#include "engine/schemes/cells/query/ascent.h"

namespace byway::cells {

class TargetRows {
 public:
  TargetRows(const Repair& intact, const Repair& repair, AscentCache& cache)
      : view_(repair.view()), climber_(intact, repair, cache) {}

  /// `targets` ascends, and must outlive its use here.
  void set(std::span<const Vertex> targets);

  /// One result for each target.
  void distances_from(Vertex source, std::span<Distance> results);

 private:
  const View& view_;
  kernels::HubScanKernels kernels_ = kernels::active<kernels::HubScanKernels>();
  Climber climber_;
  std::span<const Vertex> targets_;
  std::vector<Distance> entries_;
  std::vector<const Distance*> rows_;
  std::vector<Distance> source_row_;
};

}  // namespace byway::cells
