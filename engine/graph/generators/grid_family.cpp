#include "engine/graph/generators/grid_family.h"

#include <cmath>

#include "engine/core/error.h"
#include "engine/core/random.h"

namespace byway {
namespace {

constexpr unsigned kMostDimensions = 8;

struct Neighbour {
  std::int64_t vertex;
  unsigned axes_changed;
};

/// The points of the whole grid within 1 of `vertex` on each axis, itself included.
std::vector<Neighbour> block_around(Vertex vertex, std::int64_t side, unsigned dimension) {
  std::vector<Neighbour> block{{vertex, 0}};
  std::int64_t stride = 1;
  for (unsigned axis = 0; axis < dimension; ++axis, stride *= side) {
    const std::int64_t position = vertex / stride % side;
    for (std::size_t i = block.size(); i-- > 0;) {
      if (position > 0) block.push_back({block[i].vertex - stride, block[i].axes_changed + 1});
      if (position + 1 < side) block.push_back({block[i].vertex + stride, block[i].axes_changed + 1});
    }
  }
  return block;
}

}  // namespace

Network grid_family_of_dimension(unsigned dimension, Vertex vertex_count, std::uint64_t seed) {
  if (vertex_count == 0) throw UsageError("the grid family needs at least one vertex");
  if (dimension == 0 || dimension % 2 != 0 || dimension > kMostDimensions) {
    throw UsageError("the grid family has an even dimension from 2 to {}, not {}", kMostDimensions, dimension);
  }
  std::int32_t side = 1;
  while (std::round(std::pow(side, dimension)) < vertex_count) ++side;

  Random random(seed);
  std::vector<Arc> arcs;
  std::vector<Point> coordinates;
  for (Vertex vertex = 0; vertex < vertex_count; ++vertex) {
    coordinates.push_back({static_cast<std::int32_t>(vertex % side), static_cast<std::int32_t>(vertex / side)});
    for (const Neighbour& other : block_around(vertex, side, dimension)) {
      if (other.vertex >= vertex || (2 * other.axes_changed > dimension && random.chance(0.5))) continue;
      arcs.push_back({vertex, static_cast<Vertex>(other.vertex), 1});
      arcs.push_back({static_cast<Vertex>(other.vertex), vertex, 1});
    }
  }
  Network network = Network::from_graph(Graph::from_arcs(vertex_count, arcs));
  network.coordinates = std::move(coordinates);
  return network;
}

Network grid_family(Vertex vertex_count, std::uint64_t seed) { return grid_family_of_dimension(2, vertex_count, seed); }

}  // namespace byway
