#include "engine/schemes/cells/construction/part_arcs.h"

#include <tbb/parallel_for.h>

#include <utility>

namespace byway::cells {
namespace {

void add_entering_arcs(const Graph& graph, const Plan& plan, const std::vector<Vertex>& number, int rank,
                       std::vector<PartArcs>& arcs) {
  std::vector<bool> in_top_cell(graph.vertex_count());
  for (const Part& part : plan.parts) {
    for (const Vertex v : part.vertices) in_top_cell[v] = true;
  }
  for (Vertex tail = 0; tail < graph.vertex_count(); ++tail) {
    for (const ArcIndex a : graph.arcs_from(tail)) {
      const Vertex head = graph.head[a];
      if ((!in_top_cell[tail] && !in_top_cell[head]) || number[head] == kNoVertex) continue;
      const std::size_t part = plan.part_of(number[head]);
      if (plan.parts[part].owner != rank) continue;
      arcs[part].entering.push_back(
          {number[head] - plan.places[part].first, in_top_cell[head] ? tail : number[tail], graph.weight[a]});
    }
  }
}

}  // namespace

std::vector<PartArcs> extract_arcs(const Network& network, Plan& plan, int rank) {
  const Graph& graph = network.graph;
  std::vector<Vertex> number(graph.vertex_count(), kNoVertex);
  for (std::size_t part = 0; part < plan.parts.size(); ++part) {
    Vertex next = plan.places[part].first;
    for (const Vertex v : plan.parts[part].vertices) number[v] = next++;
  }

  std::vector<PartArcs> arcs(plan.parts.size());
  tbb::parallel_for(std::size_t{0}, arcs.size(), [&](std::size_t index) {
    Part& part = plan.parts[index];
    if (part.owner != rank) return;
    PartArcs& own = arcs[index];
    own.ids = part.is_region ? std::exchange(part.vertices, {}) : part.vertices;
    std::size_t count = 0;
    for (const Vertex v : own.ids) count += graph.arcs_from(v).size();
    own.leaving.reserve(count);
    for (Vertex tail = 0; tail < own.ids.size(); ++tail) {
      for (const ArcIndex a : graph.arcs_from(own.ids[tail])) {
        own.leaving.push_back({tail, part.is_region ? number[graph.head[a]] : graph.head[a], graph.weight[a],
                               network.arc_edge[a], network.arc_way.empty() ? 0 : network.arc_way[a]});
      }
    }
  });
  if (!plan.symmetric) add_entering_arcs(graph, plan, number, rank, arcs);
  return arcs;
}

}  // namespace byway::cells
