// The forbidden-set decoder (sections 5 and 8). It plans without closures, takes in those that the plan meets, and
// repeats. Each search fills the sketch in rounds, from coarse net points to all of them, and stops as soon as the
// failure-free answer proves a path short enough.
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

  /// How many closed vertices and roads the last plan had to take in.
  std::size_t closures_taken() const { return closures_taken_; }

 private:
  const LabelReader& labels_;
  Sketch sketch_;
  std::size_t closures_taken_ = 0;
};

}  // namespace byway::planar
