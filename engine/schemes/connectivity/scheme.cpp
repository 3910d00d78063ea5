// Builds connectivity labels. The work is linear, so each rank does all of it and writes its share.
#include "engine/labels/scheme.h"

#include "engine/schemes/connectivity/builder.h"
#include "engine/schemes/connectivity/labels.h"

namespace byway::connectivity {
namespace {

void write_label_sizes(const LabelArrays& labels, ArraySink& sink) {
  const auto face_bytes = [&](Face face) { return face < labels.hub_faces.size() ? sizeof(HubFace) : 0; };
  std::size_t largest_edge = 0;
  for (const Edge& edge : labels.edges) {
    largest_edge = std::max(largest_edge, sizeof(Edge) + face_bytes(edge.left) + face_bytes(edge.right));
  }
  std::size_t largest_vertex = 0;
  for (const VertexRow& row : labels.vertices) {
    std::size_t bytes = sizeof(VertexRow);
    for (const Corner& corner : std::span(labels.corners).subspan(row.first_corner, row.corner_count)) {
      bytes += sizeof(Corner) + face_bytes(corner.face);
    }
    largest_vertex = std::max(largest_vertex, bytes);
  }
  sink.set(kEdgeLabelBytes, largest_edge);
  sink.set(kVertexLabelBytes, largest_vertex);
}

class ConnectivityScheme final : public WholeGraphScheme {
 public:
  SchemeTraits traits() const override {
    return {.name = "connectivity", .two_way_only = true, .connectivity_only = true};
  }

  BuildEstimate estimate(const Network& network, const BuildOptions& options, int /*ranks*/) const override {
    embed(network.graph.simplified(), network.vertex_names);  // Refuses a graph that is not planar.
    const std::uint64_t vertices = network.graph.vertex_count();
    const std::uint64_t arcs = network.graph.arc_count();
    return {.label_bytes = ample_label_bytes(network, options), .memory_bytes = 100 * vertices + 60 * arcs};
  }

  std::uint64_t ample_label_bytes(const Network& network, const BuildOptions& /*options*/) const override {
    const Graph& graph = network.graph;
    return graph.vertex_count() * sizeof(VertexRow) + graph.arc_count() * (sizeof(Corner) + sizeof(Edge) / 2);
  }

  void build(Network network, const BuildOptions& /*options*/, Workshop& workshop, ArraySink& sink) const override {
    workshop.progress().begin_phase("embedding");
    const Graph graph = std::exchange(network.graph, {}).simplified();
    const Embedding embedding = embed(graph, network.vertex_names);
    workshop.progress().begin_phase("labels");
    const LabelArrays labels = lay_out_labels(graph, embedding);

    workshop.progress().begin_phase("write");
    write_label_sizes(labels, sink);
    sink.put(workshop.team(), kVertex, labels.vertices);
    sink.put(workshop.team(), kCorner, labels.corners);
    sink.put(workshop.team(), kEdge, labels.edges);
    sink.put(workshop.team(), kHubFace, labels.hub_faces);
  }

  std::unique_ptr<Labels> open(const ArraySet& arrays) const override { return open_labels(arrays); }
};

}  // namespace

const Scheme& scheme() {
  static const ConnectivityScheme instance;
  return instance;
}

}  // namespace byway::connectivity
