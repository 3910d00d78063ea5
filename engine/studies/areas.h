// The roads that polygons touch.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "engine/studies/streets.h"

namespace byway::studies {

/// The outline, and then the holes. Each ring ends where it starts, and may run either way round.
using Polygon = std::vector<std::vector<Position>>;

/// The first ring that cannot be a hole, as it is not within the outline, or is within another hole.
std::optional<std::size_t> find_false_hole(const Polygon& polygon);

/// The streets that share a point with a polygon or its border.
std::vector<Street> streets_touching(const Catalog& catalog, const RoadFinder& finder,
                                     std::span<const Polygon> polygons);

}  // namespace byway::studies
