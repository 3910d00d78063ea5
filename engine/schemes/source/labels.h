// The decoder of the `source` scheme: algorithm 6.1, from the labels of the target and the failure.
#pragma once

#include <memory>

#include "engine/labels/array_set.h"
#include "engine/labels/labels.h"

namespace byway::source {

std::unique_ptr<Labels> open_labels(const ArraySet& arrays);

}  // namespace byway::source
