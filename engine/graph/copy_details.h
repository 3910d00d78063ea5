// Keeps a map's details when its network is made anew, with other roads or vertices.
#pragma once

#include "engine/graph/network.h"

namespace byway {

/// Gives `to` the details of the edges and ways of `from` that have the same ids, and its `is_map`. An edge keeps its
/// shape only if it still joins the same vertices. Both networks are whole.
void copy_details(const Network& from, Network& to);

}  // namespace byway
