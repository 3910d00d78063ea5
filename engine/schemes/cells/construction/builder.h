// The build of the `cells` scheme, from the top cuts to the sink.
#pragma once

#include "engine/labels/scheme.h"

namespace byway::cells {

/// Compact labels have larger leaves, which halves their cells and costs a query a little more search.
constexpr Vertex leaf_size(const BuildOptions& options) { return options.compact ? 56 : 21; }

void build(Network network, const BuildOptions& options, Workshop& workshop, ArraySink& sink);

BuildEstimate estimate(const Network& network, const BuildOptions& options);

}  // namespace byway::cells
