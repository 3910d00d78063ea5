// Answers queries from `cells` labels, and chooses how. A distance round few closures goes to a `DetourFinder`. Routes,
// compact labels and large shared sets of closures take a complete `Search` over the matrices of a `Repair`. A table
// scans `TargetRows`, or takes a `Sweep` for each source if it is wide.
#pragma once

#include <memory>

#include "engine/labels/labels.h"
#include "engine/schemes/cells/query/ascent.h"

namespace byway::cells {

std::unique_ptr<Scenario> make_scenario(const View& view, AscentCache& ascents, Closures shared);

}  // namespace byway::cells
