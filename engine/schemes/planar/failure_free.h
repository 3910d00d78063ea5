// The decoder for queries without closures (section 3): a connection, a walk along a tail, and a connection.
#pragma once

#include "engine/schemes/planar/label_reader.h"
#include "engine/schemes/planar/plan.h"

namespace byway::planar {

/// From the distance in G to 1 + `Tolerances::cover` times it. Takes time linear in the covers of the common regions.
Distance failure_free_distance(const LabelReader& labels, Place source, Place target);

/// False only if every path of G from `source` through `place` to `target` is longer than `length`.
bool may_lie_within(const LabelReader& labels, Place source, Place place, Place target, Distance length);

/// The path behind that answer.
Plan failure_free_plan(const LabelReader& labels, Place source, Place target);

}  // namespace byway::planar
