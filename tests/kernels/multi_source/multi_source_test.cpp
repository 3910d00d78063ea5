#include "kernels/multi_source/multi_source.h"

#include <catch2/catch.hpp>
#include <numeric>
#include <set>

#include "engine/core/random.h"
#include "engine/core/types.h"
#include "kernels/dispatch.h"
#include "tests/support/simd_targets.h"

// Nothing here links to the engine, so that these tests can be cross-compiled with the kernels alone.
namespace byway::kernels {
namespace {

using test::with_scalar_twin_and_every_target;

struct Arc {
  Vertex tail;
  Vertex head;
  Distance weight;
};

struct Graph {
  std::vector<std::uint32_t> first_out;
  std::vector<Vertex> head;
  std::vector<Distance> weight;

  Graph(Vertex vertices, std::vector<Arc> arcs) : first_out(vertices + 1) {
    std::ranges::stable_sort(arcs, {}, &Arc::tail);
    for (const Arc& arc : arcs) {
      ++first_out[arc.tail + 1];
      head.push_back(arc.head);
      weight.push_back(arc.weight);
    }
    std::partial_sum(first_out.begin(), first_out.end(), first_out.begin());
  }

  Vertex vertex_count() const { return static_cast<Vertex>(first_out.size() - 1); }

  std::vector<Distance> dijkstra(Vertex source) const {
    std::vector<Distance> distance(vertex_count(), kUnreachable);
    distance[source] = 0;
    for (std::set<std::pair<Distance, Vertex>> queue{{0, source}}; !queue.empty();) {
      const auto [reached, tail] = queue.extract(queue.begin()).value();
      for (std::uint32_t arc = first_out[tail]; arc < first_out[tail + 1]; ++arc) {
        if (reached + weight[arc] < distance[head[arc]])
          queue.emplace(distance[head[arc]] = reached + weight[arc], head[arc]);
      }
    }
    return distance;
  }
};

Graph grid(Vertex width, Vertex height, Distance heaviest, Random& random) {
  std::vector<Arc> arcs;
  for (Vertex tail = 0; tail < width * height; ++tail) {
    for (const Vertex head : {tail + 1, tail + width}) {
      if (head >= width * height || (head == tail + 1 && head % width == 0)) continue;
      const Distance weight = 1 + random.below(heaviest);
      arcs.insert(arcs.end(), {{tail, head, weight}, {head, tail, weight}});
    }
  }
  return {width * height, arcs};
}

/// Has loops, parallel arcs, arcs of no weight, and vertices that nothing reaches.
Graph tangle(Vertex vertices, bool two_way, Distance heaviest, Random& random) {
  std::vector<Arc> arcs;
  for (Vertex turn = 0; turn < 2 * vertices; ++turn) {
    const Vertex tail = random.below(vertices);
    const Vertex head = turn % 16 == 0 ? random.below(vertices) : (tail + random.below(8U)) % vertices;
    arcs.push_back({tail, head, turn % 8 == 1 ? 0 : random.below(heaviest + 1)});
    if (two_way) arcs.push_back({head, tail, arcs.back().weight});
  }
  return {vertices, arcs};
}

template <Lane T>
void check_search(MultiSourceSearch<T>& search, const Graph& graph, const std::vector<Vertex>& sources, T radius) {
  std::vector<T> expected(graph.vertex_count() * kSourcesPerSearch, kInfinite<T>);
  std::set<Vertex> within_radius;
  for (std::size_t lane = 0; lane < sources.size(); ++lane) {
    const std::vector<Distance> truth = graph.dijkstra(sources[lane]);
    for (Vertex vertex = 0; vertex < graph.vertex_count(); ++vertex) {
      if (truth[vertex] > radius) continue;
      expected[vertex * kSourcesPerSearch + lane] = static_cast<T>(truth[vertex]);
      within_radius.insert(vertex);
    }
  }

  const std::vector<T> weight(graph.weight.begin(), graph.weight.end());
  with_scalar_twin_and_every_target([&] {
    INFO(active_target() << ", " << sources.size() << " sources, radius " << radius);
    search.run({graph.first_out, graph.head, weight}, sources, radius);
    std::vector<T> found;
    for (Vertex vertex = 0; vertex < graph.vertex_count(); ++vertex)
      found.insert(found.end(), search.distances(vertex).begin(), search.distances(vertex).end());
    CHECK(found == expected);
    CHECK(std::ranges::equal(search.reached(), within_radius));
  });
}

TEMPLATE_TEST_CASE("One workspace gives Dijkstra's distances on any graph, radius and instruction set", "",
                   std::uint32_t, std::uint64_t) {
  Random random(1);
  MultiSourceSearch<TestType> search;
  for (std::size_t round = 0; round < 120; ++round) {
    const Distance heaviest = round % 3 == 0 ? 3 : kInfinite<TestType> / 1024;
    const Graph graph = round % 4 == 0 ? grid(20, 15, heaviest, random)
                                       : tangle(1 + random.below(300U), round % 2 == 0, heaviest, random);
    std::vector<Vertex> sources(round % (kSourcesPerSearch + 1));
    for (Vertex& source : sources) source = random.below(graph.vertex_count());
    const auto radius = static_cast<TestType>(round % 5 == 0 ? kInfinite<TestType> - 1 : random.below(8 * heaviest));
    check_search(search, graph, sources, radius);
  }
}

TEMPLATE_TEST_CASE("Sums near the top of a lane do not wrap", "", std::uint32_t, std::uint64_t) {
  constexpr TestType kLargest = kInfinite<TestType> - 1;
  const std::vector<Arc> arcs = {{0, 1, kLargest}, {1, 2, kLargest}, {1, 3, 0}, {3, 4, 1}, {0, 5, kLargest + 1}};
  MultiSourceSearch<TestType> search;
  check_search(search, Graph(6, arcs), {0, 1, 0}, kLargest);
}

TEST_CASE("A lane that keeps improving behind the frontier ends right") {
  // Source 0 reaches the chain of diamonds everywhere at once, in reverse order; source 1 has 2^24 ways along it.
  constexpr Vertex kDiamonds = 24;
  std::vector<Arc> arcs;
  for (Vertex diamond = 0; diamond < kDiamonds; ++diamond) {
    const Vertex entry = 1 + 2 * diamond;
    arcs.push_back({entry, entry + 2, (Distance{4} << (kDiamonds - diamond)) + 200});
    arcs.push_back({entry, entry + 1, 100});
    arcs.push_back({entry + 1, entry + 2, 100});
    arcs.push_back({0, entry + 1, 2 * (kDiamonds - diamond) + 1});
    arcs.push_back({0, entry + 2, 2 * (kDiamonds - diamond)});
  }
  MultiSourceSearch<std::uint32_t> search;
  check_search(search, Graph(2 * kDiamonds + 2, arcs), {0, 1}, kInfinite<std::uint32_t> - 1);
}

}  // namespace
}  // namespace byway::kernels
