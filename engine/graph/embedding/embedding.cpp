#include "engine/graph/embedding/embedding.h"

#include <cassert>
#include <string>

#include "engine/core/error.h"
#include "engine/graph/embedding/planarity.h"

namespace byway {
namespace {

using Edges = std::vector<std::pair<Vertex, Vertex>>;

/// LEMON counts arcs, and two copies of each vertex, in an `int`.
constexpr std::uint32_t kSizeLimit = std::uint32_t{1} << 30;

[[noreturn]] void report_witness(const Edges& edges, const std::vector<std::uint32_t>& witness, Vertex vertex_count,
                                 const Names& names) {
  std::vector<std::uint32_t> degree(vertex_count);
  for (const std::uint32_t edge : witness) {
    ++degree[edges[edge].first];
    ++degree[edges[edge].second];
  }
  std::string branch_vertices;
  int count = 0;
  for (Vertex vertex = 0; vertex < vertex_count; ++vertex) {
    if (degree[vertex] < 3) continue;
    branch_vertices += (count++ == 0 ? "" : ", ") + names.name(vertex);
  }
  throw Error(
      "the graph is not planar: disjoint paths of {} edges in all join the vertices {} into a {}, which cannot be "
      "drawn without a crossing; use --scheme cells, which takes any graph",
      witness.size(), branch_vertices, count == 5 ? "K5" : "K3,3");
}

ArcIndex find_arc(const Graph& graph, Vertex tail, Vertex head) {
  const auto end = graph.head.begin() + graph.first_out[tail + 1];
  const auto found = std::lower_bound(graph.head.begin() + graph.first_out[tail], end, head);
  assert(found != end && *found == head);
  return static_cast<ArcIndex>(found - graph.head.begin());
}

void trace_faces(Embedding& embedding) {
  constexpr std::uint32_t kNoFace = ~std::uint32_t{0};
  embedding.face.assign(embedding.reverse.size(), kNoFace);
  for (ArcIndex first = 0; first < embedding.face.size(); ++first) {
    if (embedding.face[first] != kNoFace) continue;
    for (ArcIndex arc = first; embedding.face[arc] == kNoFace; arc = embedding.next_on_face(arc)) {
      embedding.face[arc] = embedding.face_count;
    }
    ++embedding.face_count;
  }
}

}  // namespace

Embedding embed(const Graph& graph, const Names& names) {
  if (graph.vertex_count() >= kSizeLimit || graph.arc_count() >= kSizeLimit) {
    throw Error("the planarity test takes fewer than {} vertices and arcs; use --scheme cells", kSizeLimit);
  }
  Edges edges;
  std::vector<ArcIndex> arc_of_dart;
  for (Vertex tail = 0; tail < graph.vertex_count(); ++tail) {
    for (const ArcIndex arc : graph.arcs_from(tail)) {
      if (graph.head[arc] < tail) continue;
      edges.emplace_back(tail, graph.head[arc]);
      arc_of_dart.push_back(arc);
      arc_of_dart.push_back(find_arc(graph, graph.head[arc], tail));
    }
  }
  assert(arc_of_dart.size() == graph.arc_count());

  const Planarity planarity = test_planarity(graph.vertex_count(), edges);
  if (!planarity.planar) report_witness(edges, planarity.witness_edges, graph.vertex_count(), names);

  Embedding embedding;
  embedding.reverse.resize(graph.arc_count());
  embedding.next_around.resize(graph.arc_count());
  for (std::size_t dart = 0; dart < arc_of_dart.size(); ++dart) {
    embedding.reverse[arc_of_dart[dart]] = arc_of_dart[dart ^ 1];
    embedding.next_around[arc_of_dart[dart]] = arc_of_dart[planarity.next_dart[dart]];
  }
  trace_faces(embedding);
  return embedding;
}

}  // namespace byway
