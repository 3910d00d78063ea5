// Labels of folded roads: a scheme's labels of the junctions' states, presented as labels of all nodes.
#pragma once

#include "engine/labels/catalog/catalog.h"
#include "engine/labels/scheme.h"

namespace byway::roads {

/// The arrays and the catalog must outlive the result.
std::unique_ptr<Labels> open_folded(const Scheme& scheme, const ArraySet& arrays, const Catalog& catalog);

}  // namespace byway::roads
