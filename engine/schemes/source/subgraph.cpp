#include "engine/schemes/source/subgraph.h"

#include "engine/schemes/source/preservers.h"

namespace byway::source {
namespace {

/// Each tree arc, and its lightest parallel arc if that is the best way round it.
std::vector<Arc> tree_arcs(const Graph& graph, const SourceTree& tree, const Detours& detours) {
  std::vector<Arc> arcs;
  for (Vertex tail = 0; tail < tree.size(); ++tail) {
    Vertex previous_head = kNoVertex;
    int parallel = 0;
    for (const ArcIndex a : graph.arcs_from(tree.vertex[tail])) {
      const Vertex head = tree.number[graph.head[a]];
      parallel = std::exchange(previous_head, head) == head ? parallel + 1 : 0;
      if (tree.parent[head] != tail || parallel > 1) continue;
      const DetourId around = detours.around_tree_arc()[head];
      if (parallel == 0 || around == kNoDetour || graph.weight[a] - graph.weight[a - 1] < detours[around].weight) {
        arcs.push_back({tree.vertex[tail], graph.head[a], graph.weight[a]});
      }
    }
  }
  return arcs;
}

}  // namespace

Graph fault_tolerant_subgraph(const Graph& graph, Vertex source, double epsilon) {
  const SourceTree tree(graph, source);
  const Rounding rounding = Rounding::within(epsilon, tree.size());
  MemoryCheckpoint checkpoint;
  Progress progress;
  Workshop workshop(Team(), checkpoint, progress);
  const Detours detours(tree, Graph::from_arcs(tree.size(), std::span<const Arc>()), workshop);

  // Only whole paths need be within 1 + epsilon, and their lengths fall into far fewer classes than reduced weights.
  const auto stand_in = [&](DetourId id, const WeightClasses& classes) {
    return detours.highest_in_class(id, classes, tree.distance[detours[id].head]);
  };
  std::vector<DetourId> wanted;
  for (DetourId id = 0; id < detours.size(); ++id) {
    if (stand_in(id, rounding.first) == id) wanted.push_back(id);
  }
  const std::vector<Suffix> suffixes =
      preserve(detours, std::move(wanted), tree.size(), [&](DetourId id) { return stand_in(id, rounding.later); });

  std::vector<bool> kept(detours.size());
  for (const Suffix& suffix : suffixes) {
    for (DetourId id = suffix.detour; id != detours[suffix.first].prefix; id = detours[id].prefix) kept[id] = true;
  }
  std::vector<Arc> arcs = tree_arcs(graph, tree, detours);
  std::vector<Vertex> last_head(tree.size(), kNoVertex);
  for (Vertex head = 0; head < tree.size(); ++head) {
    for (const DetourId id : detours.ending_at(head)) {
      const Vertex tail = detours[id].tail;
      if (!kept[id] || std::exchange(last_head[tail], head) == head) continue;
      arcs.push_back({tree.vertex[tail], tree.vertex[head], tree.true_weight(tail, head)});
    }
  }
  return Graph::from_arcs(graph.vertex_count(), arcs);
}

}  // namespace byway::source
