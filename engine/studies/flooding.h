// Tells a place that is itself closed from one that is only cut off.
#pragma once

#include <mutex>
#include <vector>

#include "engine/graph/spot.h"
#include "engine/labels/catalog/closed_set.h"

namespace byway::studies {

/// A vertex is flooded if it is closed, or if all the arcs that enter and leave it are. A spot between two vertices is
/// flooded if its segment is closed in every direction that it has, or both its ends are closed.
class Flood {
 public:
  bool covers(const Spot& spot) const;

 private:
  friend class FloodGauge;

  const ClosedSet* closed_ = nullptr;
  std::vector<Vertex> isolated_;  ///< The vertices whose arcs are all closed, ascending.
};

/// Thread-safe. The first set that closes arcs makes it count the arcs that enter each vertex.
class FloodGauge {
 public:
  explicit FloodGauge(const Catalog& catalog) : catalog_(catalog) {}

  /// `closed` is normalized, and must outlive the result.
  Flood measure(const ClosedSet& closed) const;

 private:
  const Catalog& catalog_;
  mutable std::once_flag counted_;
  mutable std::vector<std::uint32_t> arcs_in_;
};

}  // namespace byway::studies
