// The pictures of `byway plot`, as SVG documents. The labels have coordinates.
#pragma once

#include <string>

#include "engine/schemes/label_set.h"

namespace byway::io {

/// The coarsest `levels` levels of the scheme's separators or nets, and the regions that they make.
std::string draw_hierarchy(const LabelSet& labels, unsigned levels);

/// The route with nothing closed, the closures, and the route round them.
std::string draw_query(const LabelSet& labels, Vertex source, Vertex target, ClosedSet closed);

}  // namespace byway::io
