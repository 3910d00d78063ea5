#include <array>
#include <catch2/catch.hpp>

#include "tests/support/built_labels.h"
#include "tests/support/graphs.h"
#include "tests/support/reference.h"

namespace byway::test {
namespace {

/// Each new vertex is joined to the corners of a triangle, which keeps the graph 3-connected and makes hubs. Each edge
/// is then kept with probability `kept`; some are doubled, and some vertices get loops.
Graph stacked_triangles(Vertex vertex_count, double kept, Random& random) {
  std::vector<Arc> all = {{0, 1, 1}, {1, 2, 1}, {0, 2, 1}};
  std::vector<std::array<Vertex, 3>> triangles(2, {0, 1, 2});
  for (Vertex v = 3; v < vertex_count; ++v) {
    const std::size_t split = random.below(triangles.size());
    const auto [a, b, c] = triangles[split];
    all.insert(all.end(), {{a, v, 1}, {b, v, 1}, {c, v, 1}});
    triangles[split] = {a, b, v};
    triangles.insert(triangles.end(), {{b, c, v}, {a, c, v}});
  }
  std::vector<Arc> edges;
  for (const Arc& edge : all) {
    if (!random.chance(kept)) continue;
    edges.push_back(edge);
    if (random.chance(0.1)) edges.push_back({edge.tail, edge.head, random.below(Distance{3})});
    if (random.chance(0.05)) edges.push_back({edge.head, edge.head, 1});
  }
  return two_way(vertex_count, edges);
}

/// The last `hubs` vertices, one or two, are joined to all the others, which form a ring if `rim`.
Graph wheel(Vertex spokes, Vertex hubs, bool rim) {
  std::vector<Arc> edges;
  for (Vertex v = 0; v < spokes; ++v) {
    if (rim) edges.push_back({v, (v + 1) % spokes, 1});
    for (Vertex hub = 0; hub < hubs; ++hub) edges.push_back({v, spokes + hub, 1});
  }
  return two_way(spokes + hubs, edges);
}

/// Compares answers with plain search, and counts those that closures decide.
class Checker {
 public:
  explicit Checker(const Graph& graph) : graph_(graph), built_("connectivity", graph) {}

  void check_all_targets(Vertex source, const Failures& failures) {
    const std::vector<Distance> truth = true_distances(graph_, source, failures);
    for (Query query{source, 0, failures.closures(graph_)}; query.target < graph_.vertex_count(); ++query.target) {
      compare(built_.distance(query), truth[query.target], query, failures);
    }
  }

  /// Whether the two are connected.
  bool check_from_own_labels(Vertex source, Vertex target, const Failures& failures) {
    const Query query{source, target, failures.closures(graph_)};
    const Distance truth = true_distances(graph_, source, failures)[target];
    compare(built_.distance_from_own_labels(query), truth, query, failures);
    return truth != kUnreachable;
  }

  /// Every set of up to `room` vertices and roads. Elements from the vertex count up are arcs.
  void check_all_sets(int room, std::uint32_t first_element = 0, const Failures& failures = {}) {
    const Vertex n = graph_.vertex_count();
    for (Vertex source = 0; source < n; source += 1 + n / 4) check_all_targets(source, failures);
    for (Vertex tail = 0; tail < n && room > 0; ++tail) {
      if (tail >= first_element) {
        Failures more = failures;
        more.vertices.insert(tail);
        check_all_sets(room - 1, tail + 1, more);
      }
      for (const ArcIndex a : graph_.arcs_from(tail)) {
        if (n + a < first_element || graph_.head[a] <= tail) continue;
        Failures more = failures;
        more.close_lightest(graph_, tail, graph_.head[a]);
        more.close_lightest(graph_, graph_.head[a], tail);
        check_all_sets(room - 1, n + a + 1, more);
      }
    }
  }

  std::uint64_t separated() const { return separated_; }

 private:
  void compare(Distance answer, Distance truth, const Query& query, const Failures& failures) {
    if (truth == kUnreachable && !query.closures.closes(query.source) && !query.closures.closes(query.target)) {
      ++separated_;
    }
    if (answer == (truth == kUnreachable ? kUnreachable : 0)) return;
    FAIL(query.source << " to " << query.target << " without " << failures.describe() << " gives " << answer);
  }

  const Graph& graph_;
  BuiltLabels built_;
  std::uint64_t separated_ = 0;
};

std::uint64_t largest_label(const BuiltLabels& built, Vertex vertex_count) {
  std::uint64_t largest = 0;
  Pieces pieces;
  for (Vertex v = 0; v < vertex_count; ++v, pieces.clear()) {
    built.labels().add_label(v, pieces);
    largest = std::max(largest, pieces.bytes());
  }
  return largest;
}

TEST_CASE("small planar graphs are answered rightly under every set of up to three closures") {
  Random random(1);
  for (Vertex n = 4; n <= 9; ++n) {
    for (const double kept : {0.3, 0.6, 0.9}) {
      const Graph graph = stacked_triangles(n, kept, random);
      Checker checker(graph);
      checker.check_all_sets(3);
      CHECK(checker.separated() > 0);
    }
  }
}

TEST_CASE("so are wheels, stars and two hubs that share many faces") {
  const auto [hubs, rim] = GENERATE(std::pair(1U, true), std::pair(1U, false), std::pair(2U, false));
  const Graph graph = wheel(9, hubs, rim);
  Checker checker(graph);
  checker.check_all_sets(3);
  CHECK(checker.separated() > 0);
}

TEST_CASE("a lone vertex reaches itself unless it is closed") {
  const BuiltLabels built("connectivity", two_way(1, {}));
  CHECK(built.distance({0, 0}) == 0);
  CHECK(built.distance({0, 0, {.vertices = {0}}}) == kUnreachable);
}

TEST_CASE("larger graphs are answered from the query's own labels as closures build up to a cut") {
  Random random(2);
  const double kept = GENERATE(0.0, 0.5, 0.75, 1.0);
  const Graph graph = kept == 0 ? grid(20, 15) : stacked_triangles(300, kept, random);
  Checker checker(graph);
  for (int round = 0; round < 60; ++round) {
    const Vertex source = random.below(300U);
    const Vertex target = random.below(300U);
    Failures failures;
    while (checker.check_from_own_labels(source, target, failures) && source != target) {
      const std::vector<Vertex> path = true_route(graph, source, target, failures).vertices;
      const std::size_t step = random.below(path.size() - 1);
      if (step > 0 && random.chance(0.7)) {
        failures.vertices.insert(path[step]);
      } else {
        failures.close_road(graph, path[step], path[step + 1]);
      }
    }
    checker.check_all_targets(random.below(300U), failures);
  }
  CHECK(checker.separated() > 0);
}

TEST_CASE("closed hubs find the faces that they share") {
  Random random(3);
  const Graph graph = stacked_triangles(400, GENERATE(0.6, 0.8, 1.0), random);
  Checker checker(graph);
  for (int round = 0; round < 150; ++round) {
    Failures failures;
    for (Vertex v = 0; v < 400; ++v) {
      if (graph.arcs_from(v).size() > 8 && random.chance(round / 150.0)) failures.vertices.insert(v);
    }
    checker.check_all_targets(200 + random.below(200U), failures);
  }
  CHECK(checker.separated() > 0);
}

TEST_CASE("the labels of a 3-connected graph have a bounded size, whatever the degrees") {
  const Vertex hubs = GENERATE(1U, 2U);
  const Vertex spokes = 20'000;
  const BuiltLabels built("connectivity", wheel(spokes, hubs, true));
  CHECK(largest_label(built, spokes + hubs) ==
        largest_label(BuiltLabels("connectivity", wheel(20, hubs, true)), 20 + hubs));
  Query query{1, 7000, {.vertices = {0, 5000, spokes}}};
  CHECK(built.distance_from_own_labels(query) == (hubs == 1 ? kUnreachable : 0));

  // At most 3 + 2 × 5 corners and 5 edges, each with its hub faces.
  Random random(hubs);
  const BuiltLabels stacked("connectivity", stacked_triangles(5000, 1, random));
  CHECK(largest_label(stacked, 5000) <= 24 + 13 * (8 + 24) + 5 * (20 + 2 * 24));
}

TEST_CASE("the facts give the largest label of an edge and of a vertex") {
  const std::vector<std::pair<std::string, std::string>> expected = {{"edge_label_bytes", "20"},
                                                                     {"vertex_label_bytes", "56"}};
  CHECK(BuiltLabels("connectivity", grid(5, 5)).labels().facts() == expected);
}

TEST_CASE("a graph that is not planar is refused") {
  std::vector<Arc> edges;
  for (Vertex v = 0; v < 9; ++v) edges.push_back({v / 3, 3 + v % 3, 1});
  CHECK_THROWS_WITH(BuiltLabels("connectivity", two_way(6, edges)), Catch::Contains("planar"));
}

}  // namespace
}  // namespace byway::test
