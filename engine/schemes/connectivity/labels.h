// The decoder of the `connectivity` scheme. A finite distance, always 0, means "connected".
#pragma once

#include <memory>

#include "engine/labels/array_set.h"
#include "engine/labels/labels.h"

namespace byway::connectivity {

/// Properties: the size of the largest label of each kind.
inline constexpr const char* kEdgeLabelBytes = "edge_label_bytes";
inline constexpr const char* kVertexLabelBytes = "vertex_label_bytes";

std::unique_ptr<Labels> open_labels(const ArraySet& arrays);

}  // namespace byway::connectivity
