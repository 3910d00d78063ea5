// The build of the `cells` scheme, from the top cuts to the sink.
#pragma once

#include "engine/labels/scheme.h"

namespace byway::cells {

void build(NetworkSlice network, const BuildOptions& options, Workshop& workshop, ArraySink& sink);

BuildEstimate estimate(const NetworkSlice& network, const BuildOptions& options, const Team& team, int ranks);

}  // namespace byway::cells
