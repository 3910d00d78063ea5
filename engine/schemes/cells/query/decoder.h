// Answers queries from `cells` labels.
#pragma once

#include <memory>

#include "engine/labels/labels.h"
#include "engine/schemes/cells/query/view.h"

namespace byway::cells {

std::unique_ptr<Scenario> make_scenario(const View& view, Closures shared);

}  // namespace byway::cells
