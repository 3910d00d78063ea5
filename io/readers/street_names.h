// Cleans the names of streets, and numbers them over all ranks.
#pragma once

#include "engine/graph/road_details.h"
#include "engine/parallel/team.h"
#include "io/readers/text_index.h"

namespace byway::io {

/// With blanks for control characters, which no output should have to escape. Nothing unless it is UTF-8.
std::optional<std::string> clean_street_name(std::string_view name);

/// Collective. `streets` index `texts` at first, and then the sorted names that some rank's `streets` use. Returns this
/// rank's run of those.
Names number_streets(const Team& team, const TextIndex& texts, std::span<std::uint32_t> streets);

/// Collective: empties the arrays that say nothing on any rank.
void drop_empty_details(const Team& team, RoadDetails& details);

}  // namespace byway::io
