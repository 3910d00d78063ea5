// Joins the roads of a ranking, end to end, into stretches.
#pragma once

#include "engine/studies/critical.h"

namespace byway::studies {

/// By their ends' ids, and then by their edges'. The order does not depend on how the labels number the vertices.
void sort_by_ids(const Catalog& catalog, std::vector<RoadImpact>& roads);

// These take single roads, sorted by their ids, and give stretches sorted likewise.

/// Two roads are joined at a vertex where they, and no third, have the same effect.
std::vector<RoadImpact> join_equal_effects(const Catalog& catalog, std::span<const RoadImpact> roads);

/// Two roads are joined at a vertex where `may_join` allows it and no third ends.
std::vector<RoadImpact> join_between_junctions(const Catalog& catalog, std::span<const RoadImpact> roads,
                                               const std::function<bool(Road in, Road out)>& may_join);

}  // namespace byway::studies
