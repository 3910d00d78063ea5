#include "engine/graph/generators/generate.h"

#include <tbb/task_arena.h>

#include <catch2/catch.hpp>
#include <cmath>
#include <numeric>

#include "engine/core/error.h"
#include "engine/core/hash.h"

namespace byway {
namespace {

Vertex count_reached(const Graph& graph) {
  std::vector<Vertex> queue{0};
  std::vector<bool> seen(graph.vertex_count());
  seen[0] = true;
  for (std::size_t i = 0; i < queue.size(); ++i) {
    for (const ArcIndex a : graph.arcs_from(queue[i])) {
      if (!seen[graph.head[a]]) queue.push_back(graph.head[a]);
      seen[graph.head[a]] = true;
    }
  }
  return static_cast<Vertex>(queue.size());
}

/// The fewest arcs between a prefix of the vertices and the rest, over prefixes of 35 to 65 per cent.
std::int64_t balanced_cut(const Graph& graph) {
  const Vertex count = graph.vertex_count();
  std::vector<std::int64_t> change(count);
  for (Vertex tail = 0; tail < count; ++tail) {
    for (const ArcIndex a : graph.arcs_from(tail)) {
      ++change[std::min(tail, graph.head[a])];
      --change[std::max(tail, graph.head[a])];
    }
  }
  std::partial_sum(change.begin(), change.end(), change.begin());
  return *std::min_element(change.begin() + count * 35 / 100, change.begin() + count * 65 / 100);
}

TEST_CASE("road, grid and tree have exactly the vertices asked for, and each reaches all others") {
  const std::string kind = GENERATE("road", "grid", "tree");
  const Vertex count = GENERATE(1, 2, 3, 4, 5, 17, 100, 1001, 9000);
  CAPTURE(kind, count);
  const Network network = generate(kind, count, count);
  REQUIRE(network.graph.vertex_count() == count);
  CHECK(count_reached(network.graph) == count);
  CHECK(count_reached(network.graph.reversed()) == count);
  CHECK(network.vertex_names.name(0) == "1");
  CHECK(network.coordinates.size() == (kind == "tree" ? 0 : count));
}

TEST_CASE("a grid has unit arcs between neighbours, and a tree has one edge fewer than vertices") {
  const Graph grid = generate("grid", 14, 1).graph;
  CHECK(grid.arc_count() == 2 * (10 + 10));
  CHECK(grid.lightest(5, 9) == 1);
  CHECK(grid.lightest(3, 4) == kUnreachable);
  const Graph tree = generate("tree", 500, 1).graph;
  CHECK(tree.arc_count() == 2 * 499);
  CHECK(tree.is_symmetric());
}

TEST_CASE("a road network has dead ends, one-way streets and a few fast long links") {
  const Network network = generate("road", 12000, 1);
  const Graph& graph = network.graph;
  double dead_ends = 0;
  double one_way = 0;
  double motorway_arcs = 0;
  double longest = 0;
  for (Vertex tail = 0; tail < graph.vertex_count(); ++tail) {
    if (graph.arcs_from(tail).size() == 1) ++dead_ends;
    for (const ArcIndex a : graph.arcs_from(tail)) {
      if (graph.lightest(graph.head[a], tail) == kUnreachable) ++one_way;
      const Point from = network.coordinates[tail];
      const Point to = network.coordinates[graph.head[a]];
      const double metres = 0.111195 * std::hypot(from.x - to.x, from.y - to.y);
      if (36 * metres / static_cast<double>(graph.weight[a]) < 100) continue;
      ++motorway_arcs;
      longest = std::max(longest, metres);
    }
  }
  CHECK(graph.arc_count() / 12000.0 == Approx(2.5).margin(0.05));
  CHECK(dead_ends / 12000 == Approx(0.18).margin(0.08));
  CHECK(one_way / graph.arc_count() == Approx(0.03).margin(0.015));
  CHECK(motorway_arcs == Approx(40).margin(30));
  CHECK(longest > 5000);
}

TEST_CASE("a road network's cuts grow as the cube root of its size, and a grid's as the square root") {
  const auto growth = [](const char* kind) {
    return static_cast<double>(balanced_cut(generate(kind, 64000, 1).graph)) /
           static_cast<double>(balanced_cut(generate(kind, 1000, 1).graph));
  };
  CHECK(growth("road") == Approx(4).margin(1.5));
  CHECK(growth("grid") == Approx(8).margin(0.5));
}

TEST_CASE("a seed gives one road network, on any platform and number of threads") {
  const auto digest = [](int threads, std::uint64_t seed) {
    const Network network = tbb::task_arena(threads).execute([&] { return generate("road", 12000, seed); });
    return hash_of(network.coordinates, network.fingerprint());
  };
  CHECK(digest(1, 1) == digest(2, 1));
  CHECK(digest(1, 1) != digest(1, 2));
  CHECK(generate("road", 12000, 1).fingerprint() == 0x4ae881b2ccbe22c7);
}

TEST_CASE("an unknown kind and an impossible size are wrong usage") {
  CHECK_THROWS_WITH(generate("maze", 10, 1), Catch::Contains("road, grid, tree"));
  CHECK_THROWS_AS(generate("road", 0, 1), UsageError);
  CHECK_THROWS_AS(generate("grid", kNoVertex, 1), UsageError);
}

}  // namespace
}  // namespace byway
