#include "engine/graph/generators/generate.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>

#include "engine/core/error.h"
#include "engine/core/random.h"
#include "engine/graph/generators/grid_family.h"
#include "engine/graph/generators/lower_bound_family.h"
#include "engine/graph/generators/road.h"

namespace byway {
namespace {

/// Keeps a grid's four arcs a vertex within `ArcIndex`.
constexpr Vertex kMostVertices = 1'000'000'000;

void add_both_ways(std::vector<Arc>& arcs, Vertex one, Vertex other, Distance weight) {
  arcs.push_back({one, other, weight});
  arcs.push_back({other, one, weight});
}

/// As square as the count allows, numbered row by row, with a short last row. Every arc weighs 1.
Network generate_grid(Vertex vertex_count, std::uint64_t /*seed*/) {
  Vertex width = 1;
  while (width * width < vertex_count) ++width;
  std::vector<Arc> arcs;
  arcs.reserve(std::size_t{4} * vertex_count);
  std::vector<Point> points(vertex_count);
  for (Vertex v = 0; v < vertex_count; ++v) {
    if (v % width > 0) add_both_ways(arcs, v - 1, v, 1);
    if (v >= width) add_both_ways(arcs, v - width, v, 1);
    points[v] = {static_cast<Point::Element>(v % width), static_cast<Point::Element>(v / width)};
  }
  Network network = Network::from_graph(Graph::from_arcs(vertex_count, arcs));
  network.coordinates = std::move(points);
  return network;
}

/// Chains that branch off earlier vertices at random. Edges weigh 1 to 100.
Network generate_tree(Vertex vertex_count, std::uint64_t seed) {
  Random random(seed);
  std::vector<Arc> arcs;
  arcs.reserve(std::size_t{2} * vertex_count);
  for (Vertex v = 1; v < vertex_count; ++v) {
    const Vertex parent = random.chance(0.5) ? v - 1 : random.below(v);
    add_both_ways(arcs, parent, v, 1 + random.below(Distance{100}));
  }
  return Network::from_graph(Graph::from_arcs(vertex_count, arcs));
}

struct Generator {
  std::string_view kind;
  Network (*make)(Vertex vertex_count, std::uint64_t seed);
};

constexpr std::array kGenerators{
    Generator{"road", generate_road},
    Generator{"grid", generate_grid},
    Generator{"tree", generate_tree},
    Generator{"doubling-bound", grid_family},
    Generator{"source-bound", lower_bound_family},
};

}  // namespace

std::vector<std::string_view> generator_kinds() {
  std::vector<std::string_view> kinds;
  kinds.reserve(kGenerators.size());
  for (const Generator& generator : kGenerators) kinds.push_back(generator.kind);
  return kinds;
}

Network generate(std::string_view kind, Vertex vertex_count, std::uint64_t seed) {
  const auto* generator = std::ranges::find(kGenerators, kind, &Generator::kind);
  if (generator == kGenerators.end()) {
    throw UsageError("there is no kind of network named '{}'; choose from {}", kind,
                     fmt::join(generator_kinds(), ", "));
  }
  if (vertex_count < 1 || vertex_count > kMostVertices) {
    throw UsageError("a network has 1 to {} vertices, not {}", kMostVertices, vertex_count);
  }
  return generator->make(vertex_count, seed);
}

}  // namespace byway
