#include <catch2/catch.hpp>
#include <map>

#include "engine/separators/coarsening/clustering.h"
#include "engine/separators/coarsening/matching.h"
#include "engine/separators/dissection.h"
#include "engine/separators/top/top_tree.h"
#include "tests/engine/separators/stubborn_graphs.h"
#include "tests/support/built_labels.h"
#include "tests/support/graphs.h"

namespace byway::test {
namespace {

using separators::Subgraph;

separators::SpreadGraph spread(const Graph& graph) {
  return separators::shape_of(NetworkSlice::of(Network::from_graph(graph), Team()), Team()).graph;
}

separators::TopTree top_tree(const Graph& graph, Vertex region_size, std::uint32_t max_separator) {
  MemoryCheckpoint checkpoint;
  Progress progress;
  Workshop workshop(Team(), checkpoint, progress);
  return separators::cut_into_regions(spread(graph), region_size, max_separator, workshop);
}

void check_top_tree(const Graph& graph, const separators::TopTree& tree, Vertex region_size) {
  const std::vector<separators::Part>& parts = tree.parts;
  std::vector<Vertex> interiors(parts.size());
  for (std::size_t part : tree.part_of) {
    REQUIRE(part < parts.size());
    for (; part != separators::Part::kNone; part = parts[part].parent) ++interiors[part];
  }
  for (std::size_t part = 0; part < parts.size(); ++part) {
    REQUIRE(parts[part].interior == interiors[part]);
    REQUIRE(parts[part].is_region == (interiors[part] <= region_size));
    if (part > 0) REQUIRE(interiors[part] <= interiors[parts[part].parent] * 17 / 20 + 1);
  }
  std::size_t crossing = 0;
  for (Vertex tail = 0; tail < graph.vertex_count(); ++tail) {
    for (const ArcIndex a : graph.arcs_from(tail)) {
      const std::size_t upper = std::min(tree.part_of[tail], tree.part_of[graph.head[a]]);
      std::size_t lower = std::max(tree.part_of[tail], tree.part_of[graph.head[a]]);
      while (lower > upper) lower = parts[lower].parent;
      crossing += lower == upper ? 0 : 1;
    }
  }
  REQUIRE(crossing == 0);
}

TEST_CASE("graphs that resist clustering still shrink, to clusters of bounded size with their true edges") {
  constexpr Vertex kAimedSize = 32;
  for (const auto& [name, graph] : stubborn_graphs(20'000)) {
    CAPTURE(name);
    const auto [coarse, cluster_of] = separators::cluster(spread(graph), kAimedSize, Team());
    CHECK(coarse.shape.size() <= graph.vertex_count() / kAimedSize * 2);
    CHECK(std::ranges::max(coarse.size) <= separators::kLargestClusterFactor * kAimedSize);

    const Subgraph shape = Subgraph::of(graph, false);
    std::vector<Vertex> sizes(coarse.shape.size());
    std::map<std::pair<Vertex, Vertex>, std::uint32_t> edges;
    for (Vertex v = 0; v < shape.size(); ++v) {
      ++sizes.at(cluster_of[v]);
      for (const Vertex w : shape.neighbours(v)) {
        if (cluster_of[v] != cluster_of[w]) ++edges[{cluster_of[v], cluster_of[w]}];
      }
    }
    CHECK((sizes == coarse.size));
    REQUIRE(edges.size() == coarse.capacity.size());
    ArcIndex edge = 0;
    for (const auto& [ends, count] : edges) {
      REQUIRE(edge >= coarse.shape.first_neighbour[ends.first]);
      REQUIRE(std::pair(ends.second, count) == std::pair(coarse.shape.neighbour[edge], coarse.capacity[edge]));
      ++edge;
    }
  }
}

TEST_CASE("the top tree of such a graph is balanced, has small separators, and no arc crosses one") {
  for (const auto& [name, graph] : stubborn_graphs(20'000)) {
    CAPTURE(name);
    const separators::TopTree tree = top_tree(graph, 600, 1000);
    check_top_tree(graph, tree, 600);
    CHECK(tree.parts.front().separator.size() <=
          separators::split(Subgraph::of(graph, false), best_cut(Subgraph::of(graph, false), 1000)).separator.size() *
                  5 / 4 +
              2);
  }
}

TEST_CASE("no arc crosses a separator of the top tree of an awkward graph") {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Graph graph = awkward_graph(50 + random.below(1500U), seed % 2 == 0, 1, random);
    const Vertex region_size = 48 + random.below(300U);
    check_top_tree(graph, top_tree(graph, region_size, 1000), region_size);
  }
}

TEST_CASE("a piece whose corridors have no cut within the limit is tried whole") {
  // Two strips meet in a hub of many edges. Far from it each has a waist of 12, which draws the coarse cuts.
  const Graph half = grid(40, 1000);
  const Vertex size = half.vertex_count();
  std::vector<Arc> arcs;
  for (Vertex v = 0; v < size; ++v) {
    for (const ArcIndex a : half.arcs_from(v)) {
      const Vertex head = half.head[a];
      if (v % 40 >= 12 && (v < 400 * 40) != (head < 400 * 40)) continue;
      arcs.insert(arcs.end(), {{v, head, 1}, {size + v, size + head, 1}});
    }
    if (v % 40 < 8 && v / 40 < 30) arcs.insert(arcs.end(), {{v, 2 * size, 1}, {size + v, 2 * size, 1}});
  }
  const Graph graph = Graph::from_arcs(2 * size + 1, arcs);
  CHECK(top_tree(graph, size, 1000).parts.front().separator.size() > 1);
  const separators::TopTree tree = top_tree(graph, size, 10);
  CHECK(tree.parts.front().separator == std::vector{2 * size});
}

TEST_CASE("a graph is symmetric only if the lightest arcs agree both ways") {
  const auto is_symmetric = [](const std::vector<Arc>& arcs) {
    return separators::shape_of(NetworkSlice::of(Network::from_graph(Graph::from_arcs(3, arcs)), Team()), Team())
        .symmetric;
  };
  CHECK(is_symmetric({{0, 1, 2}, {1, 0, 2}, {1, 0, 7}, {2, 2, 1}}));
  CHECK_FALSE(is_symmetric({{0, 1, 2}, {1, 0, 3}, {0, 1, 3}}));
  CHECK_FALSE(is_symmetric({{0, 1, 2}, {1, 0, 2}, {2, 1, 2}}));
}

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
