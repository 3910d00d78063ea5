// The --closed option of the commands that answer questions.
#pragma once

#include <filesystem>

#include "engine/labels/catalog/closed_set.h"
#include "engine/parallel/team.h"

namespace byway::jobs {

/// Collective: rank 0 reads the file, if one is given, and every rank gets its closures.
ClosedSet read_shared_closures(const Team& team, const std::filesystem::path& path, const Catalog& catalog);

}  // namespace byway::jobs
