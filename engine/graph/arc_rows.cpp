#include "engine/graph/arc_rows.h"

#include <tbb/parallel_invoke.h>

#include <tuple>

#include "engine/parallel/counting_sort.h"

namespace byway {
namespace {

void put_arc(Network& network, ArcIndex at, const InputArc& arc) {
  network.graph.head[at] = arc.head;
  network.graph.weight[at] = arc.weight;
  network.arc_edge[at] = arc.edge;
  if (!network.arc_way.empty()) network.arc_way[at] = arc.way;
}

void sort_row(Network& network, Vertex tail, std::vector<InputArc>& row) {
  const Graph& graph = network.graph;
  const ArcIndex begin = graph.first_out[tail];
  const ArcIndex end = graph.first_out[tail + 1];
  ArcIndex rising = begin + 1;
  while (rising < end && graph.head[rising - 1] < graph.head[rising]) ++rising;
  if (rising >= end) return;
  row.resize(end - begin);
  for (ArcIndex a = begin; a < end; ++a) {
    row[a - begin] = {tail, graph.head[a], graph.weight[a], network.arc_edge[a],
                      network.arc_way.empty() ? 0 : network.arc_way[a]};
  }
  std::sort(row.begin(), row.end(), [](const InputArc& a, const InputArc& b) {
    return std::tie(a.head, a.weight, a.edge) < std::tie(b.head, b.weight, b.edge);
  });
  for (ArcIndex a = begin; a < end; ++a) put_arc(network, a, row[a - begin]);
}

}  // namespace

void fill_rows(Network& network, Vertex first, std::span<const InputArc> arcs, bool has_ways) {
  Graph& graph = network.graph;
  const auto arc_count = narrow<ArcIndex>(arcs.size());
  tbb::parallel_invoke([&] { resize_on_threads(graph.weight, arc_count); },
                       [&] { resize_on_threads(graph.head, arc_count); },
                       [&] { resize_on_threads(network.arc_edge, arc_count); },
                       [&] { resize_on_threads(network.arc_way, has_ways ? arc_count : 0); });
  graph.first_out = counting_sort(
      arc_count, network.vertex_names.count, [&](std::size_t i) { return arcs[i].tail - first; },
      [&](std::size_t i, ArcIndex at) { put_arc(network, at, arcs[i]); });
  tbb::parallel_for(indexes_below(graph.vertex_count()), [&](const IndexRun& tails) {
    std::vector<InputArc> row;
    for (std::size_t tail = tails.begin(); tail != tails.end(); ++tail)
      sort_row(network, static_cast<Vertex>(tail), row);
  });
}

void require_bounded_paths(Distance path_bound) {
  if (path_bound >= kPathLimit) {
    throw Error("the weights are too large: a path could be 2^60 or longer; divide them by a common factor");
  }
}

}  // namespace byway
