// The roads that polygons touch.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "engine/studies/roads.h"

namespace byway::studies {

/// The outline, and then the holes. Each ring ends where it starts, and may run either way round.
using Polygon = std::vector<std::vector<Position>>;

/// The first ring that cannot be a hole, as it is not within the outline, or is within another hole.
std::optional<std::size_t> find_false_hole(const Polygon& polygon);

/// The roads that share a point with a polygon or its border. `positions` has one for each vertex.
std::vector<Road> roads_touching(const Catalog& catalog, std::span<const Position> positions,
                                 std::span<const Polygon> polygons);

}  // namespace byway::studies
