// From a graph to the arrays of its labels.
#pragma once

#include "engine/labels/scheme.h"

namespace byway::nets {

/// Builds the hierarchy, and searches from a sample of each net.
BuildEstimate estimate_arrays(const Network& network, const BuildOptions& options, int ranks);

void build_arrays(Network network, const BuildOptions& options, Workshop& workshop, ArraySink& sink);

}  // namespace byway::nets
