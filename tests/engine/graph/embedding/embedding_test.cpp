#include "engine/graph/embedding/embedding.h"

#include <catch2/catch.hpp>
#include <numeric>

#include "engine/core/error.h"
#include "tests/support/graphs.h"

namespace byway {
namespace {

using Catch::Contains;

Embedding embed_numbered(const Graph& graph) { return embed(graph, Names::range(101, graph.vertex_count())); }

std::vector<Arc> edges_of(const Graph& graph) {
  std::vector<Arc> edges;
  for (Vertex tail = 0; tail < graph.vertex_count(); ++tail) {
    for (const ArcIndex arc : graph.arcs_from(tail)) {
      if (tail < graph.head[arc]) edges.push_back({tail, graph.head[arc], 1});
    }
  }
  return edges;
}

/// Euler's formula holds only for a rotation system without crossings.
std::size_t faces_by_euler(Vertex vertex_count, const std::vector<Arc>& edges) {
  std::vector<Vertex> component(vertex_count);
  std::iota(component.begin(), component.end(), 0);
  std::size_t faces = 0;
  for (const Arc& edge : edges) {
    const Vertex kept = component[edge.tail];
    const Vertex merged = component[edge.head];
    if (kept == merged) ++faces;
    std::replace(component.begin(), component.end(), merged, kept);
  }
  for (Vertex vertex = 0; vertex < vertex_count; ++vertex) {
    if (std::count(component.begin(), component.end(), vertex) > 1) ++faces;
  }
  return faces;
}

TEST_CASE("A planar graph of any number of components is drawn without crossings") {
  Random random(7);
  for (int round = 0; round < 100; ++round) {
    const auto side = static_cast<Vertex>(1 + round % 7);
    std::vector<Arc> edges = edges_of(test::grid(side, side));
    std::erase_if(edges, [&](const Arc&) { return random.below(4) == 0; });
    const Graph graph = test::two_way(side * side, edges);
    const Embedding embedding = embed_numbered(graph);
    REQUIRE(embedding.face_count == faces_by_euler(side * side, edges));
    for (Vertex tail = 0; tail < graph.vertex_count(); ++tail) {
      for (const ArcIndex arc : graph.arcs_from(tail)) {
        REQUIRE(graph.head[embedding.reverse[arc]] == tail);
        REQUIRE(graph.head[embedding.reverse[embedding.next_around[arc]]] == tail);
        REQUIRE(embedding.face[embedding.next_on_face(arc)] == embedding.face[arc]);
      }
    }
  }
}

TEST_CASE("Lone vertices have no faces") {
  CHECK(embed_numbered(test::two_way(1, {})).face_count == 0);
  CHECK(embed_numbered(test::two_way(3, {})).face_count == 0);
}

TEST_CASE("A graph that is not planar is refused with the user's ids of a witness") {
  std::vector<Arc> edges{{0, 1, 1}};
  SECTION("K5") {
    for (Vertex u = 1; u <= 5; ++u) {
      for (Vertex v = u + 1; v <= 5; ++v) edges.push_back({u, v, 1});
    }
    CHECK_THROWS_WITH(embed_numbered(test::two_way(6, edges)),
                      Contains("102, 103, 104, 105, 106 into a K5") && Contains("--scheme cells"));
  }
  SECTION("K3,3 with its edges subdivided") {
    Vertex middle = 7;
    for (Vertex u = 1; u <= 3; ++u) {
      for (Vertex v = 4; v <= 6; ++v, ++middle) edges.insert(edges.end(), {{u, middle, 1}, {middle, v, 1}});
    }
    CHECK_THROWS_WITH(embed_numbered(test::two_way(middle, edges)),
                      Contains("18 edges") && Contains("102, 103, 104, 105, 106, 107 into a K3,3"));
  }
}

TEST_CASE("One bridge over a grid of 100,000 vertices gives a witness of five or six vertices") {
  constexpr Vertex kSide = 320;
  std::vector<Arc> edges = edges_of(test::grid(kSide, kSide));
  edges.push_back({100 * kSide + 100, 200 * kSide + 200, 1});
  CHECK_THROWS_WITH(embed_numbered(test::two_way(kSide * kSide, edges)),
                    Catch::Matches(".* vertices ([0-9]+, ){4,5}[0-9]+ into .*"));
}

}  // namespace
}  // namespace byway
