#include "engine/graph/arc_rows.h"

#include <tbb/parallel_invoke.h>
#include <tbb/parallel_scan.h>
#include <tbb/task_arena.h>

#include <atomic>
#include <tuple>

#include "engine/core/error.h"
#include "engine/parallel/growing_array.h"
#include "engine/parallel/index_loops.h"

namespace byway {
namespace {

/// Returns the new value. One thread is spared the cost of an atomic.
ArcIndex step_counter(ArcIndex& counter, int step, bool is_shared) {
  const auto change = static_cast<ArcIndex>(step);
  return is_shared ? std::atomic_ref(counter).fetch_add(change, std::memory_order_relaxed) + change : counter += change;
}

void sum_up_in_place(std::vector<ArcIndex>& counts) {
  const auto scan = [&](const IndexRun& run, ArcIndex sum, bool is_final) {
    for (std::size_t i = run.begin(); i != run.end(); ++i) {
      sum += counts[i];
      if (is_final) counts[i] = sum;
    }
    return sum;
  };
  tbb::parallel_scan(indexes_below(counts.size()), ArcIndex{0}, scan, std::plus<ArcIndex>());
}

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
  const bool is_shared = tbb::this_task_arena::max_concurrency() > 1;
  const auto count_arcs = [&] {
    graph.first_out.clear();
    resize_on_threads(graph.first_out, std::size_t{network.vertex_names.count} + 1);
    for_each_index(arc_count,
                   [&](std::size_t i) { step_counter(graph.first_out[arcs[i].tail - first], 1, is_shared); });
    sum_up_in_place(graph.first_out);
  };
  tbb::parallel_invoke(
      count_arcs, [&] { resize_on_threads(graph.weight, arc_count); },
      [&] { resize_on_threads(graph.head, arc_count); }, [&] { resize_on_threads(network.arc_edge, arc_count); },
      [&] { resize_on_threads(network.arc_way, has_ways ? arc_count : 0); });

  // Rows fill from their ends. Going backward keeps a sorted input sorted.
  for_each_index(arc_count, [&](std::size_t i) {
    const InputArc& arc = arcs[arc_count - 1 - i];
    put_arc(network, step_counter(graph.first_out[arc.tail - first], -1, is_shared), arc);
  });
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
