#include <catch2/catch.hpp>

#include "engine/separators/dissection.h"
#include "tests/support/built_labels.h"
#include "tests/support/graphs.h"

namespace byway::test {
namespace {

using separators::Subgraph;

TEST_CASE("a cut leaves no edge between its sides, and neither side has nearly everything") {
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Subgraph graph = Subgraph::of(awkward_graph(17 + random.below(300U), false, 1, random), false);
    const std::vector<separators::Side> sides = separators::best_cut(graph, 1000).sides;
    std::size_t crossing = 0;
    for (Vertex v = 0; v < graph.size(); ++v) {
      for (const Vertex w : graph.neighbours(v))
        crossing += sides[v] == separators::kLeft && sides[w] == separators::kRight ? 1 : 0;
    }
    REQUIRE(crossing == 0);
    REQUIRE(std::max(std::ranges::count(sides, separators::kLeft), std::ranges::count(sides, separators::kRight)) <=
            graph.size() * 3 / 4 + 1);
  }
}

TEST_CASE("a cut finds the bridges between two towns") {
  const Graph town = grid(20, 20);
  std::vector<Arc> arcs{{19, 400, 1}, {219, 600, 1}, {399, 780, 1}};
  for (Vertex v = 0; v < 400; ++v) {
    for (const ArcIndex a : town.arcs_from(v))
      arcs.insert(arcs.end(), {{v, town.head[a], 1}, {400 + v, 400 + town.head[a], 1}});
  }
  const Subgraph graph = Subgraph::of(Graph::from_arcs(800, arcs), false);
  CHECK(std::ranges::count(separators::best_cut(graph, 1000).sides, separators::kSeparator) == 3);
}

TEST_CASE("an expander is refused, unless the limit is raised") {
  Random random(1);
  std::vector<Arc> edges;
  for (Vertex v = 0; v < 3 * 400; ++v) edges.push_back({v / 3, random.below(400U), 1});
  const Graph graph = two_way(400, edges);
  CHECK_THROWS_WITH(BuiltLabels("cells", graph, {.max_separator = 30}),
                    Catch::Contains("no small separators") && Catch::Contains("--max-separator"));
  CHECK(BuiltLabels("cells", graph, {.max_separator = 400}).distance({0, edges[0].head}) == 1);
}

}  // namespace
}  // namespace byway::test
