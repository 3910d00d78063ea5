// The planar scheme's answers and routes, against Dijkstra on G − F.
#include <tbb/global_control.h>

#include <catch2/catch.hpp>

#include "engine/core/error.h"
#include "engine/schemes/planar/failure_free.h"
#include "engine/schemes/planar/planner.h"
#include "engine/schemes/registry.h"
#include "tests/engine/schemes/planar/planar_graphs.h"
#include "tests/support/built_labels.h"
#include "tests/support/reference.h"

namespace byway::planar {
namespace {

using Catch::Contains;
using test::Failures;

class Trial {
 public:
  Trial(Graph graph, double epsilon)
      : graph_(std::move(graph)),
        epsilon_(epsilon),
        built_("planar", graph_, {.epsilon = epsilon}),
        labels_(built_.arrays()) {}

  const Graph& graph() const { return graph_; }
  const test::BuiltLabels& built() const { return built_; }
  Query query(Vertex source, Vertex target, const Failures& failures) const {
    return {source, target, failures.closures(graph_)};
  }

  /// Checks the answer and the route, and returns the truth.
  Distance check(Vertex source, Vertex target, const Failures& failures) const {
    const Distance truth = test::true_distances(graph_, source, failures)[target];
    const Distance answer = built_.distance(query(source, target, failures));
    const Route route = built_.route(query(source, target, failures));
    CAPTURE(epsilon_, source, target, truth, answer);
    if (!test::within_stretch(answer, truth, epsilon_)) FAIL("out of bounds with " << failures.describe());
    REQUIRE(test::route_fault(graph_, source, target, failures, route).empty());
    REQUIRE(route.distance == answer);
    return truth;
  }

  void check_own_labels(Vertex source, Vertex target, const Failures& failures) const {
    const Query asked = query(source, target, failures);
    REQUIRE(built_.distance_from_own_labels(asked) == built_.distance(asked));
  }

  /// Returns the length of the walk.
  Distance check_discovery(Vertex source, Vertex target, const Failures& failures) const {
    const Query asked = query(source, target, failures);
    const Distance truth = test::true_distances(graph_, source, failures)[target];
    const Route walk = built_.discover(asked);
    const std::size_t closed = asked.closures.vertices.size() + asked.closures.links.size() / 2;
    CAPTURE(epsilon_, source, target, truth, walk.distance, closed);
    REQUIRE(test::route_fault(graph_, source, target, failures, walk).empty());
    REQUIRE(test::within_stretch(walk.distance, truth, static_cast<double>(2 * closed + 1) * (1 + epsilon_) - 1));
    return walk.distance;
  }

  Plan plan(Vertex source, Vertex target, const Failures& failures) const {
    return Planner(labels_).plan(query(source, target, failures));
  }

  std::size_t closures_taken(Vertex source, Vertex target, const Failures& failures) const {
    Planner planner(labels_);
    planner.plan(query(source, target, failures));
    return planner.closures_taken();
  }

  const LabelReader& reader() const { return labels_; }
  Place place_of(Vertex vertex) const { return labels_.place_of(vertex); }

 private:
  Graph graph_;
  double epsilon_;
  test::BuiltLabels built_;
  LabelReader labels_;
};

TEST_CASE("Without closures, answers are within half of epsilon") {
  const double epsilon = GENERATE(0.1, 0.5, 1.0);
  Random random(1);
  for (int round = 0; round < 6; ++round) {
    const Trial trial(test::some_planar_graph(round, 400, random), epsilon);
    for (int sample = 0; sample < 5; ++sample) {
      const Vertex source = random.below(trial.graph().vertex_count());
      const std::vector<Distance> truth = test::true_distances(trial.graph(), source, {});
      int wrong = 0;
      for (Vertex target = 0; target < truth.size(); ++target) {
        if (!test::within_stretch(trial.built().distance({source, target, {}}), truth[target], epsilon / 2)) ++wrong;
      }
      REQUIRE(wrong == 0);
      trial.check(source, random.below(trial.graph().vertex_count()), {});
    }
  }
}

TEST_CASE("Every single closure of a tiny graph is honoured between every pair") {
  Random random(2);
  for (int round = 0; round < 6; ++round) {
    const Trial trial(test::some_planar_graph(round, 8, random), 0.1);
    const Graph& graph = trial.graph();
    for (Vertex u = 0; u < graph.vertex_count(); ++u) {
      std::vector<Failures> sets{{.vertices = {u}}};
      for (const ArcIndex arc : graph.arcs_from(u)) {
        if (u < graph.head[arc]) sets.emplace_back().close_road(graph, u, graph.head[arc]);
      }
      for (const Failures& failures : sets) {
        for (Vertex source = 0; source < graph.vertex_count(); ++source) {
          for (Vertex target = source; target < graph.vertex_count(); ++target) trial.check(source, target, failures);
        }
      }
    }
  }
}

TEST_CASE("Closures on the route give answers, routes and discovery walks within their bounds, from own labels") {
  const double epsilon = GENERATE(0.1, 0.5, 1.0);
  Random random(static_cast<std::uint64_t>(100 * epsilon));
  int disconnected = 0;
  for (int round = 0; round < 12; ++round) {
    CAPTURE(round);
    const Trial trial(test::some_planar_graph(round, 300, random), epsilon);
    for (int sample = 0; sample < 12; ++sample) {
      const Vertex source = random.below(trial.graph().vertex_count());
      const Vertex target = random.below(trial.graph().vertex_count());
      const Failures failures = test::failures_on_route(trial.graph(), source, target, 1 + sample, false, random);
      if (trial.check(source, target, failures) == kUnreachable) ++disconnected;
      trial.check_discovery(source, target, failures);
      if (sample % 4 == 1) trial.check_own_labels(source, target, failures);
    }
  }
  CHECK(disconnected > 10);
}

TEST_CASE("Closures on separators, at apices and at the points that answers pass through are avoided") {
  const double epsilon = GENERATE(0.1, 0.5, 1.0);
  Random random(3);
  for (const Graph& graph : {test::grid(60, 10, 9), test::stacked_triangles(300, 6, random), test::wheel(300, 20)}) {
    const Trial trial(graph, epsilon);
    const Decomposition tree = test::decomposition_of(graph);
    const std::vector<Landmarks> separators = trial.built().labels().landmarks(3);
    for (int sample = 0; sample < 10; ++sample) {
      const Vertex source = random.below(graph.vertex_count());
      const Vertex target = random.below(graph.vertex_count());

      Failures apices;
      for (int count = 0; count < 6; ++count)
        apices.vertices.insert(
            tree.vertex_at[tree.apices[random.below(std::min<std::size_t>(60, tree.apices.size()))]]);
      trial.check(source, target, apices);

      const std::vector<Vertex>& separator = separators[random.below(separators.size())].vertices;
      Failures all_but_one{.vertices = {separator.begin(), separator.end()}};
      all_but_one.vertices.erase(separator[random.below(separator.size())]);
      trial.check(source, target, all_but_one);

      Failures waypoints;
      for (int count = 0; count < 4; ++count) {
        const std::vector<Step> steps = trial.plan(source, target, waypoints).steps;
        if (steps.size() < 2) break;
        waypoints.vertices.insert(tree.vertex_at[steps[random.below(steps.size() - 1)].to]);
        trial.check(source, target, waypoints);
      }
    }
  }
}

TEST_CASE("A wall is passed at its one gap, and not at all without it") {
  const double epsilon = GENERATE(0.1, 0.5, 1.0);
  constexpr Vertex kWidth = 24;
  constexpr Vertex kHeight = 30;
  const Trial trial(test::grid(kWidth, kHeight, 4), epsilon);
  Random random(4);
  for (int sample = 0; sample < 8; ++sample) {
    const Vertex column = 2 + random.below(kWidth - 5);
    const Vertex gap = random.below(kHeight);
    const Vertex source = random.below(kHeight) * kWidth + column - 1;
    const auto close_row = [&](Failures& wall, Vertex row) {
      if (sample % 2 == 0) wall.vertices.insert(row * kWidth + column);
      if (sample % 2 == 1) wall.close_road(trial.graph(), row * kWidth + column, row * kWidth + column + 1);
    };
    Failures wall;
    for (Vertex row = 0; row < kHeight; ++row) {
      if (row != gap) close_row(wall, row);
    }
    CHECK(trial.check(source, source + 3, wall) != kUnreachable);
    trial.check_discovery(source, source + 3, wall);
    close_row(wall, gap);
    CHECK(trial.check(source, source + 3, wall) == kUnreachable);
  }
}

TEST_CASE("On long strips, rings and ladders, the sketch's long edges carry the answers") {
  const double epsilon = GENERATE(0.1, 0.5, 1.0);
  Random random(6);
  for (const Graph& graph : {test::grid(1500, 4, 9), test::ring(3000, 9), test::ladder(3000, 5, random)}) {
    const Distance long_edge = 20 * std::ranges::max(graph.weight);
    const Trial trial(graph, epsilon);
    Distance total = 0;
    Distance on_long_tails = 0;
    Distance on_long_connections = 0;
    for (int sample = 0; sample < 8; ++sample) {
      const Vertex source = random.below(20U);
      const Vertex target = graph.vertex_count() / 2 - 1 - random.below(20U);  // Hundreds of hops away in all three.
      const Failures failures = test::failures_on_route(graph, source, target, 1 + sample % 3, false, random);
      trial.check(source, target, failures);
      if (sample == 0) trial.check_own_labels(source, target, failures);
      for (const Step& step : trial.plan(source, target, failures).steps) {
        total += step.length;
        if (step.length < long_edge) continue;
        (step.kind == StepKind::kAlongTail ? on_long_tails : on_long_connections) += step.length;
      }
    }
    CAPTURE(epsilon, graph.vertex_count(), total, on_long_tails, on_long_connections);
    CHECK(on_long_tails + on_long_connections > total * 3 / 4);
    CHECK(on_long_connections > 0);
  }
}

TEST_CASE("A label grows far more slowly than the graph") {
  const auto label_bytes = [](const Graph& graph) {
    const test::BuiltLabels built("planar", graph, {.epsilon = 2, .routing = false});
    std::uint64_t bytes = 0;
    for (Vertex sample = 0; sample < 7; ++sample) {
      Pieces pieces;
      built.labels().add_label(sample * graph.vertex_count() / 7, pieces);
      bytes += pieces.bytes();
    }
    return bytes;
  };
  // Each larger graph has 16 times the vertices.
  CHECK(label_bytes(test::ring(32'000)) < 3 * label_bytes(test::ring(2'000)));
  CHECK(label_bytes(test::grid(200, 200, 9)) < 8 * label_bytes(test::grid(50, 50, 9)));
}

TEST_CASE("Of many closures, a query takes in only those that its plans meet, and reads only their labels") {
  const Trial trial(test::grid(60, 60, 9), 0.5);
  Random random(12);
  std::size_t taken = 0;
  for (int sample = 0; sample < 40; ++sample) {
    const Vertex source = random.below(3600U);
    const Vertex target = random.below(3600U);
    Failures failures;
    for (int count = 0; count < 25; ++count) {
      failures.vertices.insert(random.below(3600U));
      const Vertex vertex = random.below(3600U);
      failures.close_road(trial.graph(), vertex, trial.graph().head[trial.graph().first_out[vertex]]);
    }
    trial.check(source, target, failures);
    if (sample == 0) trial.check_own_labels(source, target, failures);
    taken += trial.closures_taken(source, target, failures);
  }
  CHECK(taken > 0);
  CHECK(taken < 40 * 3);
}

TEST_CASE("A span holds its subtree's addresses, however large the tree") {
  const Span across_the_wrap = Span::of(131'070, 5);
  for (std::uint32_t address = 131'060; address < 131'080; ++address)
    CHECK(across_the_wrap.holds(address) == (address >= 131'070 && address < 131'075));
  CHECK(Span::of(7, 65'536).holds(65'542));
  CHECK(Span::of(7, 65'540).holds(40'000));
}

TEST_CASE("A search goes on while its path is only a little over the bound") {
  // Short trips past a closed vertex have detours of every length, so some first paths fall just outside 1 + epsilon.
  const double epsilon = GENERATE(0.1, 0.3);
  const Trial trial(test::grid(14, 14, 9), epsilon);
  const Graph& graph = trial.graph();
  int wrong = 0;
  for (Vertex source = 0; source < graph.vertex_count(); source += 5) {
    const Failures failures{.vertices = {graph.head[graph.first_out[source]], (source + 15) % graph.vertex_count()}};
    const std::vector<Distance> truth = test::true_distances(graph, source, failures);
    for (Vertex target = 0; target < graph.vertex_count(); ++target) {
      const Distance answer = trial.built().distance(trial.query(source, target, failures));
      if (!test::within_stretch(answer, truth[target], epsilon)) ++wrong;
    }
  }
  CHECK(wrong == 0);
}

TEST_CASE("No point of a path is skipped as too far away, though the labels overstate its distances") {
  const Trial trial(test::grid(30, 30, 9), 1.0);
  Random random(13);
  int overstated = 0;
  for (int sample = 0; sample < 30; ++sample) {
    const Route route = test::true_route(trial.graph(), random.below(900U), random.below(900U), {});
    const Place source = trial.place_of(route.vertices.front());
    const Place target = trial.place_of(route.vertices.back());
    for (const Vertex vertex : route.vertices)
      REQUIRE(may_lie_within(trial.reader(), source, trial.place_of(vertex), target, route.distance));
    if (failure_free_distance(trial.reader(), source, target) > route.distance) ++overstated;
  }
  CHECK(overstated > 0);
}

TEST_CASE("A region large enough to be built in layers and bands gives right answers and routes") {
  const Trial trial(test::grid(190, 190, 9), 1.0);
  Random random(14);
  for (int sample = 0; sample < 10; ++sample) {
    const Vertex source = random.below(trial.graph().vertex_count());
    const Vertex target = random.below(trial.graph().vertex_count());
    trial.check(source, target, test::failures_on_route(trial.graph(), source, target, 2, false, random));
  }
}

TEST_CASE("Detours run over the connections of the faults' net points") {
  const Trial trial(test::grid(40, 40, 9), 0.1);
  Random random(8);
  int through_net_points = 0;
  for (int sample = 0; sample < 20; ++sample) {
    const Vertex source = random.below(1600U);
    const Vertex target = random.below(1600U);
    const Failures failures = test::failures_on_route(trial.graph(), source, target, 6, false, random);
    trial.check(source, target, failures);
    const Closures closures = failures.closures(trial.graph());
    std::set<Place> named{trial.place_of(source), trial.place_of(target)};
    for (const ClosedLink& link : closures.links) named.insert(trial.place_of(link.tail));
    const Array<Region> regions = trial.built().arrays().get<Region>(array_names::kRegions);
    for (const Step& step : trial.plan(source, target, failures).steps) {
      const bool is_inner =
          step.kind == StepKind::kToPortal && step.member.slot < regions[step.member.region].first_apex_slot;
      if (is_inner && !named.contains(step.from)) ++through_net_points;
    }
  }
  CHECK(through_net_points > 5);
}

TEST_CASE("Some detours need the last round, with every net point") {
  Random random(1316);
  const Trial trial(test::some_planar_graph(2, 3000, random), 0.1);
  Failures failures{.vertices = {1, 3, 8, 320}};
  for (const auto& [u, v] : {std::pair{3U, 40U}, {3U, 217U}, {13U, 131U}, {40U, 129U}})
    failures.close_road(trial.graph(), u, v);
  CHECK(trial.check(19, 1535, failures) == 16);
}

TEST_CASE("A lone vertex, a lone edge, zero weights and the largest weights all work") {
  Trial(test::two_way(1, {}), 0.5).check(0, 0, {});
  CHECK(Trial(test::two_way(3, {{0, 1, 7}}), 0.5).check(0, 2, {.vertices = {1}}) == kUnreachable);

  Random random(9);
  for (const Distance weight : {Distance{0}, kPathLimit / 101}) {
    Graph graph = test::grid(10, 10);
    std::ranges::fill(graph.weight, weight);
    const Trial trial(graph, weight == 0 ? 0.5 : 1e9);
    for (int sample = 0; sample < 20; ++sample) {
      const Vertex source = random.below(100U);
      const Vertex target = random.below(100U);
      const Failures failures = test::failures_on_route(graph, source, target, 3, false, random);
      trial.check(source, target, failures);
      trial.check_discovery(source, target, failures);
    }
  }
}

TEST_CASE("A packet that discovers closures walks into them, and an informed one does not") {
  // Five disjoint paths of 50 edges from 0 to 1; all but the longest are closed at their last vertex.
  std::vector<Arc> edges;
  Failures failures;
  Vertex next = 2;
  for (Distance path = 0; path < 5; ++path) {
    edges.push_back({0, next, 100 + 30 * path});
    for (int hop = 0; hop < 48; ++hop, ++next) edges.push_back({next, next + 1, 10 + path});
    if (path < 4) failures.vertices.insert(next);
    edges.push_back({next++, 1, 1});
  }
  const Trial trial(test::two_way(next, edges), 0.1);
  const Distance truth = trial.check(0, 1, failures);
  CHECK(trial.check_discovery(0, 1, failures) > 5 * truth);
  CHECK(trial.check_discovery(0, 1, {}) == trial.built().distance({0, 1, {}}));
}

TEST_CASE("A packet turns back rather than follow ever longer roads to closures") {
  // From each vertex of a chain, the next one's closed road to the target looks a little better than the way back.
  constexpr Vertex kTarget = 11;
  std::vector<Arc> edges{{0, kTarget, 1000}};
  Distance way_back = 1000;
  for (Vertex vertex = 1; vertex < kTarget; ++vertex) {
    edges.insert(edges.end(), {{vertex - 1, vertex, way_back * 9 / 10}, {vertex, kTarget, 1}});
    way_back += way_back * 9 / 10;
  }
  const Trial trial(test::two_way(kTarget + 1, edges), 0.01);
  Failures failures;
  for (Vertex vertex = 1; vertex < kTarget; ++vertex) failures.close_road(trial.graph(), vertex, kTarget);
  CHECK(trial.check_discovery(0, kTarget, failures) > 1000);
}

TEST_CASE("What the scheme cannot honour is refused with the cure") {
  const Graph graph = test::grid(5, 5);
  Failures one_way;
  one_way.close_arcs(graph, 0, 1);
  const test::BuiltLabels built("planar", graph);
  CHECK_THROWS_AS(built.distance({0, 24, one_way.closures(graph)}), QueryError);
  CHECK_THROWS_AS(built.discover({24, 23, one_way.closures(graph)}), QueryError);

  const test::BuiltLabels bare("planar", graph, {.routing = false});
  CHECK(bare.distance({0, 24, {{12}, {}}}) == built.distance({0, 24, {{12}, {}}}));
  CHECK_THROWS_WITH(bare.route({0, 24, {}}), Contains("--no-routing"));
  CHECK_FALSE(bare.arrays().has(array_names::kRelayInward));

  std::vector<Arc> edges;
  for (Vertex edge = 0; edge < 9; ++edge) edges.push_back({edge / 3, 3 + edge % 3, 1});
  const Graph utilities = test::two_way(6, edges);
  CHECK_THROWS_WITH(test::BuiltLabels("planar", utilities), Contains("1, 2, 3, 4, 5, 6") && Contains("--scheme cells"));
  CHECK_THROWS_WITH(
      dynamic_cast<const WholeGraphScheme&>(*find_scheme("planar")).estimate(Network::from_graph(utilities), {}, 1),
      Contains("not planar"));
}

TEST_CASE("The estimate is within a factor of 1.5 of the labels' size") {
  const double epsilon = GENERATE(0.1, 1.0);
  const bool routing = GENERATE(false, true);
  const BuildOptions options{.epsilon = epsilon, .routing = routing};
  Random random(10);
  const Graph graph = test::ragged_grid(40, 40, 6, random);
  const test::BuiltLabels built("planar", graph, options);
  std::uint64_t bytes = 0;
  for (const auto& [name, array] : built.arrays().arrays())
    bytes += name.starts_with("labels/") ? array.shape.bytes() : 0;
  const std::uint64_t estimate = dynamic_cast<const WholeGraphScheme&>(*find_scheme("planar"))
                                     .estimate(Network::from_graph(graph), options, 1)
                                     .label_bytes;
  CHECK(2 * estimate < 3 * bytes);
  CHECK(2 * bytes < 3 * estimate);
}

TEST_CASE("The labels do not depend on the number of threads") {
  const Graph graph = test::grid(50, 50, 9);
  const std::uint64_t hash = test::BuiltLabels("planar", graph).hash();
  const tbb::global_control one_thread(tbb::global_control::max_allowed_parallelism, 1);
  CHECK(test::BuiltLabels("planar", graph).hash() == hash);
}

}  // namespace
}  // namespace byway::planar
