#include <bit>
#include <catch2/catch.hpp>
#include <numeric>

#include "engine/core/error.h"
#include "tests/support/built_labels.h"
#include "tests/support/graphs.h"
#include "tests/support/reference.h"

namespace byway::test {
namespace {

/// With loops, parallel edges, zero weights and shuffled numbers. A parent is among the `reach` previous vertices.
Graph random_forest(Vertex vertex_count, Vertex reach, Distance heaviest, Random& random) {
  std::vector<Vertex> names(vertex_count);
  std::iota(names.begin(), names.end(), Vertex{0});
  random.shuffle(names);
  std::vector<Arc> edges;
  for (Vertex v = 1; v < vertex_count; ++v) {
    if (random.chance(0.1)) edges.push_back({v, v, 1});
    if (random.below(vertex_count) == 0) continue;
    const Vertex parent = v - 1 - random.below(std::min(v, reach));
    for (int copies = random.chance(0.3) ? 2 : 1; copies > 0; --copies) {
      edges.push_back({names[v], names[parent], random.below(heaviest + 1)});
    }
  }
  return two_way(vertex_count, edges);
}

void check_query(const BuiltLabels& built, const Graph& graph, const Query& query, const Failures& failures,
                 Distance truth) {
  const Route route = built.route(query);
  const std::string fault = route_fault(graph, query.source, query.target, failures, route);
  if (built.distance(query) == truth && route.distance == truth && fault.empty()) return;
  FAIL(query.source << " to " << query.target << " without " << failures.describe() << ": " << built.distance(query)
                    << " and a route of " << route.distance << " for " << truth << "; " << fault);
}

std::uint64_t largest_label(const BuiltLabels& built, Vertex vertex_count) {
  std::uint64_t largest = 0;
  for (Vertex v = 0; v < vertex_count; ++v) {
    Pieces pieces;
    built.labels().add_label(v, pieces);
    largest = std::max(largest, pieces.bytes());
  }
  return largest;
}

TEST_CASE("every pair of a small forest is exact under every set of closed vertices and roads") {
  Random random(1);
  for (Vertex round = 0; round < 18; ++round) {
    const Vertex n = 1 + round % 6;
    const Graph graph = random_forest(n, 1 + round / 6 * 2, 3, random);
    const BuiltLabels built("tree", graph);
    std::vector<std::pair<Vertex, Vertex>> roads;
    for (Vertex u = 0; u < n; ++u) {
      for (Vertex v = 0; v < u; ++v) {
        if (graph.lightest(u, v) != kUnreachable) roads.emplace_back(u, v);
      }
    }
    for (unsigned set = 0; set < 1U << (n + roads.size()); ++set) {
      Failures failures;
      for (Vertex bit = 0; bit < n + roads.size(); ++bit) {
        if ((set >> bit & 1) == 0) continue;
        if (bit < n) failures.vertices.insert(bit);
        if (bit >= n) failures.close_road(graph, roads[bit - n].first, roads[bit - n].second);
      }
      Query query{.closures = failures.closures(graph)};
      for (query.source = 0; query.source < n; ++query.source) {
        const std::vector<Distance> truth = true_distances(graph, query.source, failures);
        for (query.target = 0; query.target < n; ++query.target) {
          check_query(built, graph, query, failures, truth[query.target]);
        }
      }
    }
  }
}

TEST_CASE("larger forests are exact from the query's own labels, also where a parallel edge stays open") {
  Random random(2);
  const Vertex n = 400;
  const Graph graph = random_forest(n, GENERATE(2U, 20U, 400U), GENERATE(Distance{5}, kPathLimit / 401), random);
  const BuiltLabels built("tree", graph);
  int slowed = 0;
  for (int round = 0; round < 300; ++round) {
    Query query{random.below(n), random.below(n)};
    Failures failures = failures_on_route(graph, query.source, query.target, round % 3, false, random);
    for (int more = round % 4; more > 0; --more) failures.vertices.insert(random.below(n));
    query.closures = failures.closures(graph);
    const Distance truth = true_distances(graph, query.source, failures)[query.target];
    check_query(built, graph, query, failures, truth);
    REQUIRE(built.distance_from_own_labels(query) == truth);
    slowed += truth != kUnreachable && !query.closures.links.empty() ? 1 : 0;
  }
  CHECK(slowed > 0);
}

TEST_CASE("a long path builds without recursion, into labels of one heavy path") {
  const Vertex n = 300'000;
  std::vector<Arc> edges;
  for (Vertex v = 1; v < n; ++v) edges.push_back({v - 1, v, 3});
  const BuiltLabels built("tree", two_way(n, edges));
  CHECK(built.distance({n - 1, 1}) == 3 * (n - 2));
  CHECK(built.route({n - 1, 1}).vertices.size() == n - 1);
  CHECK(built.distance({n - 1, 1, {.vertices = {n / 2}}}) == kUnreachable);
  CHECK(largest_label(built, n) == 34 + 28);  // The routing table has two bounds and two ports.
}

TEST_CASE("a label has at most one row for each halving of the tree") {
  const Vertex n = 4095;
  std::vector<Arc> edges;
  for (Vertex v = 1; v < n; ++v) edges.push_back({(v - 1) / 2, v, 1});
  CHECK(largest_label(BuiltLabels("tree", two_way(n, edges), {.routing = false}), n) == 14 + 18 * std::bit_width(n));
}

TEST_CASE("a cycle is refused with one of its edges named") {
  const Graph graph = two_way(6, {{0, 1, 1}, {1, 2, 1}, {2, 3, 1}, {2, 4, 1}, {3, 4, 1}, {4, 5, 1}});
  CHECK_THROWS_WITH(BuiltLabels("tree", graph), Catch::Contains("the edge between 4 and 5 lies on a cycle"));
}

TEST_CASE("labels without routing tables give distances, and say how to get routes") {
  const BuiltLabels built("tree", two_way(2, {{0, 1, 7}}), {.routing = false});
  CHECK(built.distance({0, 1}) == 7);
  CHECK_THROWS_WITH(built.route({0, 1}), Catch::Contains("--no-routing"));
}

}  // namespace
}  // namespace byway::test
