// A query's closures in places, and the test of a finished plan against them.
#pragma once

#include <vector>

#include "engine/graph/closures.h"
#include "engine/schemes/planar/label_reader.h"
#include "engine/schemes/planar/plan.h"

namespace byway::planar {

/// A closed road, or a closed vertex as both ends. A path meets it only if it holds both ends.
struct Obstacle {
  Place from;
  Place to;                           ///< Not below `from`.
  Distance remaining = kUnreachable;  ///< Of a parallel road that is still open.

  bool is_vertex() const { return from == to; }
};

/// The closures are two-way.
std::vector<Obstacle> obstacles_of(const LabelReader& labels, const Closures& closures);

/// The slot of `place` in `region`, if it is inner there.
std::optional<Slot> inner_slot(const LabelReader& labels, Place place, RegionIndex region);

/// Moves from `waiting` to `taken` every obstacle that the plan may meet, and returns whether there was any. Reads the
/// obstacles' labels and those that the plan was made from.
bool take_obstacles_met(const LabelReader& labels, const Plan& plan, std::vector<Obstacle>& waiting,
                        std::vector<Obstacle>& taken);

}  // namespace byway::planar
