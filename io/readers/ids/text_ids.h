// Numbers and finds ids that are texts, when each rank holds only its run of them.
#pragma once

#include <span>

#include "engine/graph/names.h"
#include "engine/parallel/team.h"

namespace byway::io {

/// Of a run of texts.
std::vector<std::string_view> texts_of(const Names& run);

/// Collective: every rank's texts, joined in rank order.
std::vector<std::string> gather_texts(const Team& team, std::span<const std::string_view> mine);

/// Collective: this rank's run of the distinct `ids` of all ranks, as texts.
Names distinct_texts(const Team& team, std::span<const std::string_view> ids);

/// Collective: the index in the whole of each of `ids`, or `kNoSuchId`. `run` is of texts.
std::vector<std::uint32_t> find_texts(const Team& team, const Names& run, std::span<const std::string_view> ids);

/// Collective: the ids with these indexes in the whole, of any kind. For the few that a message names.
std::vector<std::string> names_at(const Team& team, const Names& run, const std::vector<std::uint32_t>& indexes);

}  // namespace byway::io
