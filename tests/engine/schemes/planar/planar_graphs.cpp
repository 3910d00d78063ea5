#include "tests/engine/schemes/planar/planar_graphs.h"

namespace byway::test {
namespace {

Distance any_weight(int bits, Random& random) {
  return random.chance(0.05) ? 0 : 1 + random.below(Distance{1} << random.below(bits + 1));
}

}  // namespace

Graph ragged_grid(Vertex width, Vertex height, int bits, Random& random) {
  const double density = 0.6 + 0.4 * random.unit();
  std::vector<Arc> edges;
  const auto join = [&](Vertex u, Vertex v, double chance) {
    if (!random.chance(chance)) return;
    edges.push_back({u, v, any_weight(bits, random)});
    if (random.chance(0.1)) edges.push_back({u, v, any_weight(bits, random)});
  };
  for (Vertex v = 0; v < width * height; ++v) {
    const bool has_right = v % width + 1 < width;
    const bool has_below = v / width + 1 < height;
    join(v, v, 0.02);
    if (has_right) join(v, v + 1, density);
    if (has_below) join(v, v + width, density);
    if (has_right && has_below) join(v, v + width + 1, 0.3);
  }
  return two_way(width * height, edges);
}

Graph stacked_triangles(Vertex vertex_count, int bits, Random& random) {
  std::vector<Arc> edges{{0, 1, 1}, {1, 2, 1}, {2, 0, 1}};
  std::vector<std::array<Vertex, 3>> faces{{0, 1, 2}};
  for (Vertex vertex = 3; vertex < vertex_count; ++vertex) {
    const std::size_t index = random.below(faces.size());
    const auto [a, b, c] = faces[index];
    for (const Vertex corner : {a, b, c}) edges.push_back({corner, vertex, any_weight(bits, random)});
    faces[index] = {a, b, vertex};
    faces.push_back({b, c, vertex});
    faces.push_back({c, a, vertex});
  }
  return two_way(vertex_count, edges);
}

Graph ladder(Vertex rungs, Distance rung, Random& random) {
  std::vector<Arc> edges;
  for (Vertex v = 0; v < 2 * rungs; ++v) {
    if (v % 2 == 0) edges.push_back({v, v + 1, rung + random.below(rung)});
    if (v >= 2) edges.push_back({v - 2, v, 1 + random.below(3U)});
  }
  return two_way(2 * rungs, edges);
}

Graph wheel(Vertex vertex_count, Distance spoke) {
  std::vector<Arc> edges;
  for (Vertex v = 1; v < vertex_count; ++v)
    edges.insert(edges.end(), {{0, v, spoke}, {v, v % (vertex_count - 1) + 1, 1}});
  return two_way(vertex_count, edges);
}

Graph some_planar_graph(int round, Vertex size, Random& random) {
  const Vertex vertex_count = 4 + random.below(size);
  const Vertex height = 1 + random.below(std::min(vertex_count, 16U));
  switch (round % 6) {
    case 0:
      return ragged_grid(vertex_count / height, height, 2, random);
    case 1:
      return ragged_grid(vertex_count / height, height, round % 12 == 1 ? 12 : 48, random);
    case 2:
      return stacked_triangles(vertex_count, random.below(12), random);
    case 3:
      return ladder(vertex_count / 2, Distance{1} << random.below(14), random);
    case 4:
      return wheel(vertex_count, random.below(vertex_count));
    default:
      return grid(vertex_count / height, height, 1 + random.below(5U), random.next());
  }
}

planar::Decomposition decomposition_of(const Graph& graph) {
  const Graph simple = graph.simplified();
  return planar::decompose(simple, embed(simple, Names::range(1, simple.vertex_count())),
                           planar::ShortestPathForest(simple));
}

}  // namespace byway::test
