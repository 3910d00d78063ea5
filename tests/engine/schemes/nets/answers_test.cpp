// The guarantee of `nets`, against Dijkstra.
#include <catch2/catch.hpp>

#include "engine/core/error.h"
#include "engine/graph/generators/grid_family.h"
#include "engine/schemes/nets/sketch.h"
#include "tests/support/built_labels.h"
#include "tests/support/graphs.h"
#include "tests/support/reference.h"

namespace byway::nets {
namespace {

using test::Failures;

/// Checks distances and routes, and notes which levels carried them.
class Trial {
 public:
  Trial(Graph graph, double epsilon)
      : graph_(std::move(graph)),
        epsilon_(epsilon),
        built_("nets", graph_, {.epsilon = epsilon}),
        nets_(built_.arrays()),
        sketch_(nets_) {}

  const Graph& graph() const { return graph_; }
  const NetArrays& nets() const { return nets_; }

  /// Returns the true distance.
  Distance check(Vertex source, Vertex target, const Failures& failures) {
    const Query query{source, target, failures.closures(graph_)};
    const Distance truth = test::true_distances(graph_, source, failures)[target];
    const Distance answer = built_.distance(query);
    const Route route = built_.route(query);
    CAPTURE(epsilon_, source, target, failures.describe(), truth, answer, route.distance);
    REQUIRE(test::within_stretch(answer, truth, epsilon_));
    REQUIRE(test::within_stretch(route.distance, truth, epsilon_));
    REQUIRE(test::route_fault(graph_, source, target, failures, route).empty());
    if (checks_++ % kChecksPerExport == 0) REQUIRE(built_.distance_from_own_labels(query) == answer);
    if (truth == kUnreachable) return truth;

    // A greedy walk stands only on the lower bound's word. Dijkstra keeps the guarantee without it.
    REQUIRE(sketch_.search(query) == route.distance);
    for (const Sketch::Leg& leg : sketch_.legs()) highest_level_ = std::max(highest_level_, leg.level);
    const Distance shortest = sketch_.search_exactly(query);
    const Distance lower = nets_.bounds(source, target).lower;
    CAPTURE(shortest, lower);
    REQUIRE(test::within_stretch(shortest, truth, epsilon_));
    REQUIRE((route.distance == shortest || test::within_stretch(route.distance, lower, epsilon_)));
    hops_ += shortest;
    for (const Sketch::Leg& leg : sketch_.legs()) hops_on_level_0_ += leg.level == 0 ? 1 : 0;
    return truth;
  }

  void check_random_queries(int count, Random& random) {
    for (int turn = 0; turn < count; ++turn) {
      const Vertex source = random.below(graph_.vertex_count());
      const Vertex target = random.below(graph_.vertex_count());
      Failures failures = test::failures_on_route(graph_, source, target, turn % 5, false, random);
      if (turn % 3 == 0) failures.vertices.insert(random.below(graph_.vertex_count()));
      check(source, target, failures);
    }
  }

  void require_upper_levels_carried_answers() const {
    CAPTURE(epsilon_);
    CHECK(highest_level_ >= 3);
    CHECK(2 * hops_on_level_0_ < hops_);
  }

 private:
  static constexpr int kChecksPerExport = 4;

  Graph graph_;
  double epsilon_;
  test::BuiltLabels built_;
  NetArrays nets_;
  Sketch sketch_;
  int checks_ = 0;
  std::size_t highest_level_ = 0;
  Distance hops_ = 0;
  Distance hops_on_level_0_ = 0;
};

/// Large values leave the least slack between the radii.
auto epsilons() { return Catch::Generators::values({0.1, 0.5, 1.0, 1000.0}); }

/// A grid of `side` × `side` crossings, with streets of 1 to `longest` hops.
Graph subdivided_grid(Vertex side, Distance longest) {
  const Graph streets = test::grid(side, side, longest);
  Vertex vertex_count = streets.vertex_count();
  std::vector<Arc> edges;
  for (Vertex crossing = 0; crossing < streets.vertex_count(); ++crossing) {
    for (const ArcIndex a : streets.arcs_from(crossing)) {
      if (streets.head[a] < crossing) continue;
      Vertex end = crossing;
      for (Distance hop = 1; hop < streets.weight[a]; ++hop, end = vertex_count++) {
        edges.push_back({end, vertex_count, 1});
      }
      edges.push_back({end, streets.head[a], 1});
    }
  }
  return test::two_way(vertex_count, edges);
}

TEST_CASE("Upper levels carry good answers round closures on rings, ladders, strips and long streets") {
  const double epsilon = GENERATE(epsilons());
  Random random(1);
  for (const Graph& graph : {test::ring(3000), test::grid(2, 1500), test::grid(3, 1200), subdivided_grid(4, 300)}) {
    Trial trial(graph, epsilon);
    trial.check_random_queries(40, random);
    trial.require_upper_levels_carried_answers();
  }
}

TEST_CASE("Closed net points of every level are avoided") {
  Trial trial(test::grid(2, 1500), GENERATE(epsilons()));
  Random random(2);
  for (const Level& level : trial.nets().levels()) {
    Failures failures;
    for (int turn = 0; turn < 3; ++turn) {
      failures.vertices.insert(level.vertex[random.below(level.vertex.size())]);
      trial.check(0, 2999, failures);
    }
  }
  trial.require_upper_levels_carried_answers();
}

TEST_CASE("A wall is passed at its one gap, and a whole wall disconnects") {
  constexpr Vertex kWidth = 5;
  constexpr Vertex kLength = 1000;
  Trial trial(test::grid(kWidth, kLength), GENERATE(epsilons()));
  Random random(3);
  for (int turn = 0; turn < 12; ++turn) {
    const Vertex row = 1 + random.below(kLength - 2);
    const Vertex gap = random.below(kWidth);
    const Vertex source = turn < 4 ? (row - 1) * kWidth : random.below(row * kWidth);
    const Vertex target = turn % 3 == 0 ? (row + 1) * kWidth : kWidth * kLength - 1;
    Failures wall;
    const auto close = [&](Vertex column) {
      const Vertex vertex = row * kWidth + column;
      if (turn % 2 == 0) wall.vertices.insert(vertex);
      if (turn % 2 == 1) wall.close_road(trial.graph(), vertex, vertex + kWidth);
    };
    for (Vertex column = 1; column < kWidth; ++column) close((gap + column) % kWidth);
    CHECK(trial.check(source, target, wall) != kUnreachable);
    close(gap);
    CHECK(trial.check(source, target, wall) == kUnreachable);
  }
  trial.require_upper_levels_carried_answers();
}

TEST_CASE("A long edge over a closed road is not used, though both ends of the road are open") {
  Trial trial(test::ring(2000), GENERATE(epsilons()));
  for (Vertex road = 400; road < 420; ++road) {
    Failures failures;
    failures.close_road(trial.graph(), road, road + 1);
    CHECK(trial.check(0, 800, failures) == 1200);
    CHECK(trial.check(road, road + 1, failures) == 1999);
  }
  trial.require_upper_levels_carried_answers();
}

TEST_CASE("Hundreds of closures at once leave the guarantee intact") {
  const double epsilon = GENERATE(1.0, 1000.0);
  Trial trial(grid_family(60 * 60, 4).graph, epsilon);
  Random random(4);
  for (int turn = 0; turn < 30; ++turn) {
    Failures failures;
    for (int count = turn * turn * 2; count > 0; --count) failures.vertices.insert(random.below(3600U));
    trial.check(random.below(3600U), random.below(3600U), failures);
  }
}

TEST_CASE("The greedy search scans a small part of what Dijkstra does, and reads only the query's labels") {
  const Graph graph = test::grid(24, 250);
  const test::BuiltLabels built("nets", graph, {.epsilon = 1, .routing = false});
  const NetArrays nets(built.arrays());
  Sketch sketch(nets);
  Random random(6);
  std::size_t greedily = 0;
  std::size_t exactly = 0;
  for (int turn = 0; turn < 30; ++turn) {
    const Vertex source = random.below(1500U);
    const Vertex target = 4500 + random.below(1500U);
    const Failures failures = test::failures_on_route(graph, source, target, 3, false, random);
    const Query query{source, target, failures.closures(graph)};
    const Distance answer = sketch.search(query);
    greedily += sketch.nodes_scanned();
    REQUIRE(test::within_stretch(answer, test::true_distances(graph, source, failures)[target], 1));
    REQUIRE(built.distance_from_own_labels(query) == built.distance(query));
    REQUIRE(sketch.search_exactly(query) <= answer);
    exactly += sketch.nodes_scanned();
  }
  CHECK(5 * greedily < exactly);
}

TEST_CASE("A greedy walk that a wall leads astray is replaced by the sketch's shortest") {
  constexpr Vertex kSide = 40;
  Trial trial(test::grid(kSide, kSide), 0.1);
  // A cup opens towards the source, and the way round its nearer rim is the longer.
  Failures cup;
  for (Vertex column = 1; column < kSide - 1; ++column) cup.vertices.insert(30 * kSide + column);
  for (Vertex row = 2; row < 30; ++row) cup.vertices.insert(row * kSide + 12);
  for (Vertex column = 13; column < kSide; column += 2) {
    for (const Vertex row : {3, 10, 25}) trial.check(row * kSide + column, 35 * kSide + 5, cup);
  }
}

TEST_CASE("Loops, parallel arcs, several components and tiny graphs are taken as they come") {
  const double epsilon = GENERATE(1e-300, 0.5, 1.0, 1000.0);
  Random random(5);
  for (const Vertex vertex_count : {1, 2, 3, 5, 9, 30, 80, 200, 400}) {
    Graph graph = test::awkward_graph(vertex_count, true, 1, random);
    std::ranges::fill(graph.weight, 1);
    Trial(std::move(graph), epsilon).check_random_queries(60, random);
  }
}

TEST_CASE("Failure-free bounds enclose every distance from a vertex, within the stretch") {
  const double epsilon = GENERATE(epsilons());
  const Graph graph = subdivided_grid(5, 60);
  const test::BuiltLabels built("nets", graph, {.epsilon = epsilon});
  const NetArrays nets(built.arrays());
  int approximate = 0;
  int wrong = 0;
  for (Vertex source = 0; source < graph.vertex_count(); source += 7) {
    const std::vector<Distance> truth = test::true_distances(graph, source, {});
    for (Vertex target = 0; target < graph.vertex_count(); ++target) {
      const DistanceBounds bounds = nets.bounds(source, target);
      approximate += bounds.upper > truth[target] ? 1 : 0;
      wrong += bounds.lower > truth[target] || !test::within_stretch(bounds.upper, truth[target], epsilon) ? 1 : 0;
    }
  }
  CHECK(wrong == 0);
  CHECK(approximate > 0);
}

TEST_CASE("Distances beyond 16 bits are stored whole") {
  Trial trial(test::grid(1, 70'000), 1000);
  CHECK(trial.nets().levels().back().ball_hops.stored().shape.element_bytes == 4);
  CHECK(trial.check(0, 69'999, {}) == 69'999);
  CHECK(trial.check(0, 69'999, {.vertices = {40'000}}) == kUnreachable);
}

TEST_CASE("A query that the labels cannot honour is refused, and the next is answered") {
  const Graph graph = test::ring(50);
  const test::BuiltLabels built("nets", graph, {.routing = false});
  CHECK_THROWS_WITH(built.route({0, 1}), Catch::Contains("--no-routing"));
  CHECK_FALSE(built.arrays().has(kPorts));
  CHECK_THROWS_AS(built.distance({0, 9, {.links = {{2, 1, 1, kUnreachable}}}}), QueryError);
  CHECK_THROWS_AS(built.distance({0, 9, {.links = {{1, 2, 1, 5}, {2, 1, 1, 5}}}}), QueryError);
  CHECK(built.distance({0, 2, {.vertices = {1}}}) >= 48);
}

}  // namespace
}  // namespace byway::nets
