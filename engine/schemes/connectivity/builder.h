// Lays out the labels of a planar graph in linear time.
#pragma once

#include <vector>

#include "engine/graph/embedding/embedding.h"
#include "engine/schemes/connectivity/layout.h"

namespace byway::connectivity {

struct LabelArrays {
  std::vector<VertexRow> vertices;
  std::vector<Corner> corners;
  std::vector<Edge> edges;
  std::vector<HubFace> hub_faces;
};

/// `graph` is symmetric and simple.
LabelArrays lay_out_labels(const Graph& graph, const Embedding& embedding);

}  // namespace byway::connectivity
