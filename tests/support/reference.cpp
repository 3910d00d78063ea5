#include "tests/support/reference.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <queue>

namespace byway::test {
namespace {

Distance lightest_open(const Graph& graph, Vertex tail, Vertex head, const std::set<ArcIndex>& closed) {
  Distance lightest = kUnreachable;
  for (const ArcIndex a : graph.arcs_from(tail)) {
    if (graph.head[a] == head && !closed.contains(a)) lightest = std::min(lightest, graph.weight[a]);
  }
  return lightest;
}

std::vector<Distance> dijkstra(const Graph& graph, Vertex source, const Failures& failures,
                               std::vector<Vertex>& parent) {
  std::vector<Distance> distance(graph.vertex_count(), kUnreachable);
  parent.assign(graph.vertex_count(), kNoVertex);
  if (failures.vertices.contains(source)) return distance;
  using Entry = std::pair<Distance, Vertex>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
  distance[source] = 0;
  for (queue.emplace(0, source); !queue.empty();) {
    const auto [reached, u] = queue.top();
    queue.pop();
    if (reached > distance[u]) continue;
    for (const ArcIndex a : graph.arcs_from(u)) {
      const Vertex v = graph.head[a];
      if (reached + graph.weight[a] >= distance[v] || failures.arcs.contains(a) || failures.vertices.contains(v))
        continue;
      distance[v] = reached + graph.weight[a];
      parent[v] = u;
      queue.emplace(distance[v], v);
    }
  }
  return distance;
}

}  // namespace

void Failures::close_arcs(const Graph& graph, Vertex tail, Vertex head) {
  for (const ArcIndex a : graph.arcs_from(tail)) {
    if (graph.head[a] == head) arcs.insert(a);
  }
}

void Failures::close_road(const Graph& graph, Vertex u, Vertex v) {
  close_arcs(graph, u, v);
  close_arcs(graph, v, u);
}

void Failures::close_lightest(const Graph& graph, Vertex tail, Vertex head) {
  for (const ArcIndex a : graph.arcs_from(tail)) {
    if (graph.head[a] == head && arcs.insert(a).second) return;
  }
}

Closures Failures::closures(const Graph& graph) const {
  Closures result{.vertices = {vertices.begin(), vertices.end()}};
  for (const ArcIndex a : arcs) {
    const auto tail = static_cast<Vertex>(std::ranges::upper_bound(graph.first_out, a) - graph.first_out.begin() - 1);
    const Vertex head = graph.head[a];
    const ClosedLink link{tail, head, lightest_open(graph, tail, head, {}), lightest_open(graph, tail, head, arcs)};
    if (tail != head && link.remaining > link.weight) result.links.push_back(link);
  }
  result.normalize();
  return result;
}

std::string Failures::describe() const {
  return fmt::format("vertices [{}], arcs [{}]", fmt::join(vertices, " "), fmt::join(arcs, " "));
}

std::vector<Distance> true_distances(const Graph& graph, Vertex source, const Failures& failures) {
  std::vector<Vertex> parent;
  return dijkstra(graph, source, failures, parent);
}

Route true_route(const Graph& graph, Vertex source, Vertex target, const Failures& failures) {
  std::vector<Vertex> parent;
  Route route{dijkstra(graph, source, failures, parent)[target]};
  if (route.distance == kUnreachable) return route;
  for (Vertex v = target; v != kNoVertex; v = parent[v]) route.vertices.push_back(v);
  std::ranges::reverse(route.vertices);
  return route;
}

Failures failures_on_route(const Graph& graph, Vertex source, Vertex target, int count, bool one_way, Random& random) {
  Failures failures;
  for (; count > 0; --count) {
    const std::vector<Vertex> path = true_route(graph, source, target, failures).vertices;
    if (path.size() < 2) break;
    const std::size_t step = random.below(path.size() - 1);
    const Vertex u = path[step];
    const Vertex v = path[step + 1];
    const int kind = random.below(one_way ? 6 : 4);
    if (kind < 2 && u != source) {
      failures.vertices.insert(u);
    } else if (kind <= 2) {
      failures.close_road(graph, u, v);
    } else if (kind == 4) {
      failures.close_arcs(graph, u, v);
    } else {
      failures.close_lightest(graph, u, v);
      if (kind == 3) failures.close_lightest(graph, v, u);
    }
  }
  return failures;
}

std::string route_fault(const Graph& graph, Vertex source, Vertex target, const Failures& failures,
                        const Route& route) {
  const std::vector<Vertex>& path = route.vertices;
  if (route.distance == kUnreachable) return path.empty() ? "" : "an unreachable target has a route";
  if (path.empty() || path.front() != source || path.back() != target) return "the route has the wrong ends";
  Distance length = 0;
  for (std::size_t i = 0; i < path.size(); ++i) {
    if (failures.vertices.contains(path[i])) return fmt::format("the route visits the closed vertex {}", path[i]);
    const Distance step = i == 0 ? 0 : lightest_open(graph, path[i - 1], path[i], failures.arcs);
    if (step == kUnreachable) return fmt::format("no open arc leads from {} to {}", path[i - 1], path[i]);
    length += step;
  }
  return length == route.distance ? "" : fmt::format("the route is {} long, not {}", length, route.distance);
}

bool within_stretch(Distance answer, Distance truth, double epsilon) {
  if (answer == kUnreachable || truth == kUnreachable || answer <= truth) return answer == truth;
  return static_cast<long double>(answer - truth) <= epsilon * static_cast<long double>(truth);
}

}  // namespace byway::test
