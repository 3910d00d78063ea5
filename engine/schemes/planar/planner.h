// The forbidden-set decoder (sections 5 and 8). It fills the sketch in rounds, from coarse net points to all of them,
// and stops as soon as the failure-free answer proves a path short enough.
#pragma once

#include "engine/labels/labels.h"
#include "engine/schemes/planar/sketch.h"

namespace byway::planar {

/// One thread's workspace. It reads only the labels of the query's own vertices.
class Planner {
 public:
  explicit Planner(const LabelReader& labels) : labels_(labels), sketch_(labels) {}

  /// An open path within 1 + epsilon of the shortest.
  Plan plan(const Query& query);

  /// The length of that path.
  Distance distance(const Query& query);

 private:
  const LabelReader& labels_;
  Sketch sketch_;
};

}  // namespace byway::planar
