// The graphs behind the lower bound of Abraham, Chechik, Gavoille and Peleg (section 3). Closing all other vertices
// tells whether two are adjacent, so the labels must hold a bit for each edge that chance decided on.
#pragma once

#include <cstdint>

#include "engine/graph/network.h"

namespace byway {

/// A random graph between H(p, d) and G(p, d), for an even `dimension` d. Two points of the grid p × ... × p that
/// differ by at most 1 on each axis are joined if they differ on at most d / 2 axes, and otherwise with probability
/// one half. The vertices are the first `vertex_count` points of the smallest such grid. Every weight is 1.
Network grid_family_of_dimension(unsigned dimension, Vertex vertex_count, std::uint64_t seed);

/// In two dimensions: a square grid with a random half of its diagonals.
Network grid_family(Vertex vertex_count, std::uint64_t seed);

}  // namespace byway
