#pragma once

#include "engine/graph/network.h"
#include "engine/parallel/team.h"

namespace byway {

/// Collective: gives every rank the network of rank 0.
void broadcast_network(const Team& team, Network& network);

}  // namespace byway
