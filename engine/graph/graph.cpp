#include "engine/graph/graph.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <atomic>
#include <numeric>
#include <tuple>

#include "engine/core/error.h"
#include "engine/parallel/index_loops.h"

namespace byway {
namespace {

using VertexRange = tbb::blocked_range<Vertex>;
constexpr std::size_t kGrain = 4096;

auto sort_key(const Arc& arc) { return std::tie(arc.head, arc.weight); }
auto sort_key(const InputArc& arc) { return std::tie(arc.head, arc.weight, arc.edge); }

template <class ArcType>
Graph compress(Vertex vertex_count, std::span<const ArcType> arcs, std::vector<ArcIndex>& order) {
  const auto arc_count = narrow<ArcIndex>(arcs.size());
  Graph graph;
  graph.first_out.assign(std::size_t{vertex_count} + 1, 0);
  for (const ArcType& arc : arcs) ++graph.first_out[arc.tail];
  std::inclusive_scan(graph.first_out.begin(), graph.first_out.end(), graph.first_out.begin());
  order.resize(arc_count);
  for (ArcIndex i = arc_count; i-- > 0;) order[--graph.first_out[arcs[i].tail]] = i;

  graph.head.resize(arc_count);
  graph.weight.resize(arc_count);
  tbb::parallel_for(VertexRange(0, vertex_count, kGrain), [&](const VertexRange& tails) {
    for (Vertex tail = tails.begin(); tail != tails.end(); ++tail) {
      std::sort(order.begin() + graph.first_out[tail], order.begin() + graph.first_out[tail + 1],
                [&](ArcIndex a, ArcIndex b) { return sort_key(arcs[a]) < sort_key(arcs[b]); });
      for (const ArcIndex a : graph.arcs_from(tail)) {
        graph.head[a] = arcs[order[a]].head;
        graph.weight[a] = arcs[order[a]].weight;
      }
    }
  });
  return graph;
}

}  // namespace

Graph Graph::from_arcs(Vertex vertex_count, std::span<const Arc> arcs) {
  std::vector<ArcIndex> origin;
  return compress(vertex_count, arcs, origin);
}

Graph Graph::from_arcs(Vertex vertex_count, std::span<const InputArc> arcs, std::vector<ArcIndex>& origin) {
  return compress(vertex_count, arcs, origin);
}

Distance Graph::lightest(Vertex from, Vertex to) const {
  const auto end = head.begin() + first_out[from + 1];
  const auto found = std::lower_bound(head.begin() + first_out[from], end, to);
  return found != end && *found == to ? weight[found - head.begin()] : kUnreachable;
}

bool Graph::has_opposite_arcs(Vertex begin, Vertex end) const {
  std::atomic<bool> symmetric = true;
  tbb::parallel_for(VertexRange(begin, end, kGrain), [&](const VertexRange& tails) {
    for (Vertex tail = tails.begin(); tail != tails.end() && symmetric; ++tail) {
      for (const ArcIndex a : arcs_from(tail)) {
        if (lightest(head[a], tail) > weight[a]) symmetric = false;
      }
    }
  });
  return symmetric;
}

Distance Graph::path_bound() const {
  const auto heaviest_from = [&](std::size_t tail) {
    Distance heaviest = 0;
    for (const ArcIndex a : arcs_from(static_cast<Vertex>(tail))) heaviest = std::max(heaviest, weight[a]);
    return std::min(heaviest, kUnreachable);
  };
  return join_over_indexes(vertex_count(), Distance{0}, heaviest_from,
                           [](Distance a, Distance b) { return add(a, b); });
}

Graph Graph::simplified() const {
  Graph simple;
  simple.first_out.reserve(first_out.size());
  simple.head.reserve(head.size());
  simple.weight.reserve(head.size());
  for (Vertex tail = 0; tail < vertex_count(); ++tail) {
    for (const ArcIndex a : arcs_from(tail)) {
      if (head[a] == tail || (a > first_out[tail] && head[a] == head[a - 1])) continue;
      simple.head.push_back(head[a]);
      simple.weight.push_back(weight[a]);
    }
    simple.first_out.push_back(static_cast<ArcIndex>(simple.head.size()));
  }
  return simple;
}

Graph Graph::reversed() const {
  std::vector<Arc> arcs;
  arcs.reserve(arc_count());
  for (Vertex tail = 0; tail < vertex_count(); ++tail) {
    for (const ArcIndex a : arcs_from(tail)) arcs.push_back({head[a], tail, weight[a]});
  }
  return from_arcs(vertex_count(), arcs);
}

}  // namespace byway
