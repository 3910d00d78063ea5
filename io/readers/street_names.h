// Numbers the names of streets over all ranks.
#pragma once

#include "engine/graph/road_details.h"
#include "engine/parallel/team.h"
#include "io/readers/text_index.h"

namespace byway::io {

/// Collective. `streets` index `texts` at first, and then the sorted names that some rank's `streets` use. Returns this
/// rank's run of those.
Names number_streets(const Team& team, const TextIndex& texts, std::span<std::uint32_t> streets);

/// Collective: empties the arrays that say nothing on any rank.
void drop_empty_details(const Team& team, RoadDetails& details);

}  // namespace byway::io
