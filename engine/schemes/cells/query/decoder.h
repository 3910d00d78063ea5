// Answers queries from `cells` labels, and chooses how. A distance round few closures goes to a `DetourFinder`. Routes,
// tables, compact labels and large shared sets of closures take a complete `Search` over the matrices of a `Repair`.
#pragma once

#include <memory>

#include "engine/labels/labels.h"
#include "engine/schemes/cells/query/view.h"

namespace byway::cells {

std::unique_ptr<Scenario> make_scenario(const View& view, Closures shared);

}  // namespace byway::cells
