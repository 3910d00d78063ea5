// Writes the labels. Every rank decomposes the graph alike; the regions are then independent units of work.
#pragma once

#include "engine/labels/scheme.h"

namespace byway::planar {

BuildEstimate estimate_build(const Network& network, const BuildOptions& options);

void build(Network network, const BuildOptions& options, Workshop& workshop, ArraySink& sink);

}  // namespace byway::planar
