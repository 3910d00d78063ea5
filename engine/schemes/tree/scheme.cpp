// Builds the labels of a forest. The work is a few linear passes, so each rank makes them all and writes its share.
#include "engine/labels/scheme.h"

#include "engine/labels/routing/ports.h"
#include "engine/parallel/interrupt.h"
#include "engine/schemes/tree/labels.h"

namespace byway::tree {
namespace {

/// Roots each tree at its first vertex. Loops and parallel edges do not count as cycles.
Forest root_forest(const Network& network) {
  const Graph& graph = network.graph;
  std::vector<Vertex> queue;
  std::vector<Vertex> parents(graph.vertex_count(), kNoVertex);
  std::vector<Distance> distances(graph.vertex_count(), kUnreachable);
  std::size_t next = 0;
  for (Vertex root = 0; root < graph.vertex_count(); ++root) {
    if (distances[root] != kUnreachable) continue;
    distances[root] = 0;
    for (queue.push_back(root); next < queue.size(); ++next) {
      const Vertex tail = queue[next];
      for (const ArcIndex a : graph.arcs_from(tail)) {
        const Vertex head = graph.head[a];
        if (head == tail || head == parents[tail] || parents[head] == tail) continue;
        if (distances[head] != kUnreachable) {
          throw Error(
              "--scheme tree needs a forest, but the edge between {} and {} lies on a cycle; use --scheme cells",
              network.vertex_names.name(tail), network.vertex_names.name(head));
        }
        parents[head] = tail;
        distances[head] = distances[tail] + graph.weight[a];
        queue.push_back(head);
      }
    }
  }
  poll_interrupt();
  return Forest::from_parents(queue, parents, distances);
}

void write_labels(const Forest& forest, const Team& team, ArraySink& sink) {
  std::vector<Position> positions(forest.size());
  std::vector<Distance> root_distances(forest.size());
  std::vector<HeavyPath> paths;
  std::vector<Distance> junction_distances;
  for (Vertex number = 0; number < forest.size(); ++number) {
    const Vertex parent = forest.parent[number];
    if (parent == kNoVertex) {
      paths.push_back({forest.subtree(number), kNoVertex, kNoVertex});
      junction_distances.push_back(0);
    } else if (parent + 1 != number) {
      paths.push_back({forest.subtree(number), parent, positions[forest.vertex[parent]].path});
      junction_distances.push_back(forest.distance[parent]);
    }
    positions[forest.vertex[number]] = {forest.subtree(number), static_cast<Vertex>(paths.size() - 1)};
    root_distances[forest.vertex[number]] = forest.distance[number];
  }
  sink.put(team, kPosition, positions);
  sink.put_narrowed(team, kRootDistance, root_distances);
  sink.put(team, kHeavyPath, paths);
  sink.put_narrowed(team, kJunctionDistance, junction_distances);
}

class TreeScheme final : public WholeGraphScheme {
 public:
  SchemeTraits traits() const override { return {.name = "tree", .two_way_only = true, .has_routing_tables = true}; }

  BuildEstimate estimate(const Network& network, const BuildOptions& options, int /*ranks*/) const override {
    const std::uint64_t vertices = root_forest(network).size();  // Refuses a graph with a cycle.
    return {.label_bytes = ample_label_bytes(network, options), .memory_bytes = vertices * (options.routing ? 72 : 56)};
  }

  std::uint64_t ample_label_bytes(const Network& network, const BuildOptions& options) const override {
    const Graph& graph = network.graph;
    const std::uint64_t vertices = graph.vertex_count();
    std::uint64_t leaves = 0;  // One for each heavy path.
    for (Vertex v = 0; v < vertices; ++v) leaves += graph.arcs_from(v).size() <= 1 ? 1 : 0;
    const std::uint64_t width = VariableWidthArray::width_for(graph.path_bound());
    const std::uint64_t labels = vertices * (sizeof(Position) + width) + leaves * (sizeof(HeavyPath) + width);
    return labels + (options.routing ? vertices * (4 + 2 * (sizeof(Port) + width)) : 0);
  }

  void build(Network network, const BuildOptions& options, Workshop& workshop, ArraySink& sink) const override {
    workshop.progress().begin_phase("forest");
    const Forest forest = root_forest(network);
    network = {};
    poll_interrupt();
    workshop.progress().begin_phase("write");
    write_labels(forest, workshop.team(), sink);
    if (options.routing) write_ports(forest, PortDirections::kUpAndDown, workshop.team(), sink);
  }

  std::unique_ptr<Labels> open(const ArraySet& arrays) const override { return open_labels(arrays); }
};

}  // namespace

const Scheme& scheme() {
  static const TreeScheme instance;
  return instance;
}

}  // namespace byway::tree
