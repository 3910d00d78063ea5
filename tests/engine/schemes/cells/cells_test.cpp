#include <tbb/global_control.h>

#include <catch2/catch.hpp>

#include "kernels/dispatch.h"
#include "tests/engine/schemes/cells/seeded_graphs.h"
#include "tests/support/built_labels.h"
#include "tests/support/graphs.h"
#include "tests/support/reference.h"

namespace byway::test {
namespace {

void check_query(const Graph& graph, const BuiltLabels& built, Vertex s, Vertex t, const Failures& failures) {
  const Query query{s, t, failures.closures(graph)};
  const Distance truth = true_distances(graph, s, failures)[t];
  INFO("from " << s << " to " << t << " without " << failures.describe());
  REQUIRE(built.distance(query) == truth);
  const Route route = built.route(query);
  REQUIRE(route.distance == truth);
  REQUIRE_THAT(route_fault(graph, s, t, failures, route), Catch::Equals(""));
  REQUIRE(std::set(route.vertices.begin(), route.vertices.end()).size() == route.vertices.size());
}

TEST_CASE("cells is exact for every pair and every closed vertex with any other closure on tiny graphs") {
  for (std::uint64_t seed = 0; seed < 2; ++seed) {
    Random random(seed);
    const Graph graph = awkward_graph(23, seed == 0, 3, random);
    const BuiltLabels built("cells", graph);
    const std::uint32_t elements = graph.vertex_count() + graph.arc_count();
    for (std::uint32_t pair = 0; pair < elements * elements; ++pair) {
      // Two arcs together are left to the seeded tests.
      if (pair / elements > pair % elements || pair / elements >= graph.vertex_count()) continue;
      Failures failures;
      for (const std::uint32_t element : {pair / elements, pair % elements}) {
        if (element < graph.vertex_count()) {
          failures.vertices.insert(element);
        } else {
          failures.arcs.insert(element - graph.vertex_count());
        }
      }
      Query query{.closures = failures.closures(graph)};
      for (query.source = 0; query.source < graph.vertex_count(); ++query.source) {
        std::vector<Distance> answers;
        for (query.target = 0; query.target < graph.vertex_count(); ++query.target)
          answers.push_back(built.distance(query));
        if (answers != true_distances(graph, query.source, failures))
          FAIL("from " << query.source << " without " << failures.describe());
      }
    }
    CHECK(built.arrays().stored("labels/cell").shape.rows > 1);
  }
}

TEST_CASE("cells gives exact distances and valid routes on seeded awkward graphs") {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Graph graph = seeded_graph(seed, random);
    const BuiltLabels built("cells", graph, {.compact = seed % 7 == 0});
    for (int i = 0; i < 40; ++i) {
      const Vertex s = random.below(graph.vertex_count());
      const Vertex t = random.below(graph.vertex_count());
      Failures failures = failures_on_route(graph, s, t, i % 6, true, random);
      add_scattered(graph, i % 4 == 0 ? random.below(30) : 0, random, failures);
      check_query(graph, built, s, t, failures);
      if (i % 8 == 1)
        REQUIRE(built.distance_from_own_labels({s, t, failures.closures(graph)}) ==
                true_distances(graph, s, failures)[t]);
    }
  }
}

TEST_CASE("queries that are answered together are exact, whatever came before them") {
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Graph graph = seeded_graph(seed, random);
    const BuiltLabels built("cells", graph);
    const auto decoder = built.labels().decoder();
    for (const std::size_t count : {kQueriesTogether, std::size_t{3}, kQueriesTogether}) {
      std::vector<Query> queries;
      std::vector<Distance> truths;
      while (queries.size() < count) {
        const Vertex s = random.below(graph.vertex_count());
        const Vertex t = random.chance(0.1) ? s : random.below(graph.vertex_count());
        Failures failures = failures_on_route(graph, s, t, random.below(4), true, random);
        add_scattered(graph, random.chance(0.5) ? random.below(60) : 0, random, failures);
        if (random.chance(0.1)) failures.vertices.insert(random.chance(0.5) ? s : t);
        queries.push_back(built.translate({s, t, failures.closures(graph)}));
        truths.push_back(true_distances(graph, s, failures)[t]);
        if (queries.size() <= 3)
          REQUIRE(built.distance_from_own_labels({s, t, failures.closures(graph)}) == truths.back());
      }
      std::vector<Distance> answers(count);
      decoder->distances(queries, answers);
      REQUIRE(answers == truths);
    }
  }
}

TEST_CASE("a detour that leaves the cell of a short trip meets the closures outside it") {
  constexpr Vertex kSize = 400;
  std::vector<Arc> edges;
  for (Vertex v = 0; v < kSize; ++v) edges.push_back({v, (v + 1) % kSize, 1});
  const Graph ring = two_way(kSize, edges);
  const BuiltLabels built("cells", ring);
  for (Vertex s = 0; s < kSize; s += 7) {
    const auto after = [&](Vertex steps) { return (s + steps) % kSize; };
    Failures failures{.vertices = {after(1), after(2), after(3), after(4)}};
    REQUIRE(built.distance({s, after(5), failures.closures(ring)}) == kSize - 5);
    failures.vertices.insert(after(kSize / 2));
    REQUIRE(built.distance({s, after(5), failures.closures(ring)}) == kUnreachable);
  }
}

TEST_CASE("a prepared closure set gives exact distances, routes and tables") {
  for (std::uint64_t seed = 0; seed < 36; seed += 3) {
    CAPTURE(seed);
    Random random(seed);
    const Graph graph = seeded_graph(seed, random);
    const BuiltLabels built("cells", graph, {.compact = seed % 9 == 0});
    Failures shared;
    add_scattered(graph, seed % 4 < 2 ? 10 : 150, random, shared);
    const auto scenario = built.labels().prepare(built.translate({0, 0, shared.closures(graph)}).closures);
    const auto decoder = scenario->decoder();

    std::vector<Vertex> targets;
    for (Vertex v = 0; v < graph.vertex_count(); ++v) targets.push_back(built.translate({v, v}).source);
    decoder->set_targets(std::vector<Spot>(targets.begin(), targets.end()));
    for (int i = 0; i < 20; ++i) {
      const Vertex s = random.below(graph.vertex_count());
      const Vertex t = random.below(graph.vertex_count());
      std::vector<Distance> row(targets.size());
      decoder->distances_from(targets[s], row);
      REQUIRE(row == true_distances(graph, s, shared));

      Failures own;
      const std::vector<Vertex> path = true_route(graph, s, t, shared).vertices;
      if (path.size() > 3 && i % 2 == 0) own.vertices.insert(path[path.size() / 2]);
      if (path.size() > 3 && i % 3 == 0) own.close_arcs(graph, path[0], path[1]);
      const Query query = built.translate({s, t, own.closures(graph)});
      own.vertices.insert(shared.vertices.begin(), shared.vertices.end());
      own.arcs.insert(shared.arcs.begin(), shared.arcs.end());
      REQUIRE(decoder->distance(query) == true_distances(graph, s, own)[t]);
      REQUIRE_THAT(route_fault(graph, s, t, own, built.translate_back(decoder->route(query))), Catch::Equals(""));
    }
  }
}

TEST_CASE("a detour far longer than any open-road distance does not wrap") {
  // A hub joins everything cheaply. Without it, only a ring of heavy roads is left.
  const Distance heavy = GENERATE(Distance{5'000'000}, Distance{400'000'000}, Distance{1} << 40);
  constexpr Vertex kRing = 2000;
  std::vector<Arc> edges;
  for (Vertex v = 0; v < kRing; ++v) edges.insert(edges.end(), {{v, (v + 1) % kRing, heavy}, {v, kRing, 1}});
  const Graph graph = two_way(kRing + 1, edges);
  const BuiltLabels built("cells", graph);
  CHECK(built.arrays().stored("labels/out_base").shape.element_bytes == 4);
  CHECK(built.distance({0, kRing / 2}) == 2);
  CHECK(built.distance({0, kRing / 2, {.vertices = {kRing}}}) == heavy * (kRing / 2));
  CHECK(built.distance({0, 2, {.vertices = {1, kRing}}}) == heavy * (kRing - 2));
}

TEST_CASE("lanes are narrow exactly when the stored distances fit") {
  const auto lane_bytes = [](Distance weight) {
    const BuiltLabels built("cells", two_way(2, {{0, 1, weight}}));
    CHECK(built.distance({0, 1}) == weight);
    return built.arrays().stored("labels/out_base").shape.element_bytes;
  };
  CHECK(lane_bytes(1'000'000'000) == 4);
  CHECK(lane_bytes(Distance{1} << 30) == 8);
  CHECK(lane_bytes((Distance{1} << 31) - 1) == 8);
}

TEST_CASE("a symmetric graph stores its rows once") {
  CHECK_FALSE(BuiltLabels("cells", grid(9, 9)).arrays().has("labels/in_base"));
  CHECK(BuiltLabels("cells", Graph::from_arcs(2, std::vector<Arc>{{0, 1, 1}})).arrays().has("labels/in_base"));
}

TEST_CASE("the labels do not depend on the threads or on the vector path") {
  Random random(5);
  const Graph graph = town(40, false, 40'000, random);
  const std::uint64_t expected = BuiltLabels("cells", graph).hash();
  const tbb::global_control one_thread(tbb::global_control::max_allowed_parallelism, 1);
  kernels::use_simd(false);
  const BuiltLabels scalar("cells", graph);
  kernels::use_simd(true);
  CHECK(scalar.hash() == expected);
  check_query(graph, scalar, 0, 1599, failures_on_route(graph, 0, 1599, 3, true, random));
}

TEST_CASE("cells takes stars, cliques, long paths and graphs without arcs") {
  constexpr Vertex kSize = 120;
  std::array<std::vector<Arc>, 4> shapes;
  for (Vertex v = 1; v < kSize; ++v) {
    shapes[0].push_back({0, v, v});
    for (Vertex u = 0; u < v; ++u) shapes[1].push_back({u, v, (u * v) % 17});
    shapes[2].push_back({v - 1, v, 0});
  }
  Random random(1);
  for (const std::vector<Arc>& edges : shapes) {
    const Graph graph = two_way(kSize, edges);
    const BuiltLabels built("cells", graph);
    for (Vertex s = 0; s < kSize; s += 7)
      check_query(graph, built, s, 50, failures_on_route(graph, s, 50, 1, true, random));
  }
}

}  // namespace
}  // namespace byway::test
