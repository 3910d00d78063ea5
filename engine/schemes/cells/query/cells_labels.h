// Opened `cells` labels: which rows make up a vertex's label, and the way to the decoders.
#pragma once

#include "engine/labels/array_set.h"
#include "engine/labels/labels.h"

namespace byway::cells {

std::unique_ptr<Labels> open_labels(const ArraySet& arrays);

}  // namespace byway::cells
