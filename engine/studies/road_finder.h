// Finds roads by where they lie.
#pragma once

#include <functional>
#include <memory>
#include <mutex>

#include "engine/studies/roads.h"

namespace byway {
class SpatialIndex;
}  // namespace byway

namespace byway::studies {

/// The point of an arc's line that is nearest to some other.
struct RoadPoint {
  StoredArc arc;
  Position position;
  double distance;  ///< From that other: in metres if the coordinates are geographic, and else in their unit.
  double share;     ///< Of the line's length, from the tail. Exactly 0 or 1 at an end.
};

/// For a whole file with coordinates. Thread-safe. Folded labels bring their index; for others, the first question
/// builds one in O(n log n).
class RoadFinder {
 public:
  using Accept = std::function<bool(const RoadPoint&)>;

  explicit RoadFinder(const Catalog& catalog);
  ~RoadFinder();

  /// Around all roads.
  Box extent() const;

  /// The arcs with a straight piece whose box meets `window`, each once, in no particular order. A window across the
  /// antimeridian may run past 180 degrees.
  std::vector<StoredArc> arcs_in(const Box& window) const;

  /// Offers each arc within `radius` to `accept`, the nearest first, and returns the first that it takes. Equally near
  /// ones, such as a road's two directions, come in the order of their tails' ids.
  std::optional<RoadPoint> nearest(Position point, double radius, const Accept& accept) const;

 private:
  const SpatialIndex& index() const;

  const Catalog& catalog_;
  mutable std::once_flag indexed_;
  mutable std::unique_ptr<const SpatialIndex> index_;
};

}  // namespace byway::studies
