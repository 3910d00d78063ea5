// The fault-tolerant (1 + epsilon) shortest-path subgraph of Baswana, Choudhary, Hussain and Roditty, theorem 5.1.
#pragma once

#include "engine/graph/graph.h"

namespace byway::source {

/// Some of the graph's arcs, on the same vertices. After any one vertex, arc or road fails, every distance from
/// `source` is at most 1 + `epsilon` times that in the whole graph. Deterministic; runs on this process's threads.
/// Throws `UsageError` unless `source` is a vertex and `epsilon` is above 0.
Graph fault_tolerant_subgraph(const Graph& graph, Vertex source, double epsilon);

}  // namespace byway::source
