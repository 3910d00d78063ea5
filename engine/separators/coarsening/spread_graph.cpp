#include "engine/separators/coarsening/spread_graph.h"

#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_sort.h>

#include <atomic>

#include "engine/core/error.h"
#include "engine/parallel/delivery.h"
#include "engine/parallel/interrupt.h"

namespace byway::separators {
namespace {

/// A held vertex in the high half, and in the low one a vertex that has an arc to it but none from it.
using OneWayEntry = std::uint64_t;

/// Calls `visit(head, weight)` with the lightest arc to each other vertex.
template <class Visit>
void for_each_link(const NetworkSlice& network, Vertex held, const Visit& visit) {
  const Graph& graph = network.held.graph;
  const Vertex tail = network.first + held;
  Vertex previous = tail;
  for (const ArcIndex a : graph.arcs_from(held)) {
    if (graph.head[a] != tail && graph.head[a] != previous) visit(graph.head[a], graph.weight[a]);
    previous = graph.head[a];
  }
}

/// Each link is compared with its opposite on the rank that holds its head.
std::vector<OneWayEntry> find_one_way_entries(const NetworkSlice& network, const Runs& runs, const Team& team,
                                              std::atomic<bool>& symmetric) {
  tbb::enumerable_thread_specific<std::vector<OneWayEntry>> found;
  const auto compare = [&](const Arc& link) {
    const Vertex head = link.head - network.first;
    const Distance back = network.held.graph.lightest(head, link.tail);
    if (back != link.weight && symmetric.load(std::memory_order_relaxed)) symmetric = false;
    if (back == kUnreachable) found.local().push_back(OneWayEntry{head} << 32 | link.tail);
  };
  tbb::enumerable_thread_specific<GrowingArray<Arc>> to_others;
  Chunks(runs.held()).for_each([&](std::size_t /*chunk*/, Share vertices) {
    GrowingArray<Arc>& mine = to_others.local();
    for (auto held = static_cast<Vertex>(vertices.begin); held < vertices.end; ++held) {
      for_each_link(network, held, [&](Vertex head, Distance weight) {
        const Arc link{network.first + held, head, weight};
        runs.holds(head) ? compare(link) : mine.push_back(link);
      });
    }
  });
  GrowingArray<Arc> links;
  for (GrowingArray<Arc>& some : to_others) {
    if (links.empty()) std::swap(links, some);
    links.append(std::exchange(some, {}));
  }
  links = send_to_owners(team, std::move(links), [&](const Arc& link) { return runs.owner(link.head); });
  for_each_index(links.size(), [&](std::size_t i) { compare(links[i]); });

  std::vector<OneWayEntry> entries;
  for (const std::vector<OneWayEntry>& some : found) entries.insert(entries.end(), some.begin(), some.end());
  tbb::parallel_sort(entries);
  return entries;
}

}  // namespace

SpreadGraph SpreadGraph::from_rows(const Team& team, Runs runs, const std::function<void(Share, Rows&)>& fill) {
  SpreadGraph graph{std::move(runs)};
  const Chunks chunks(graph.held());
  std::vector<Rows> rows(chunks.count());
  chunks.for_each([&](std::size_t chunk, Share nodes) {
    poll_interrupt();
    fill(nodes, rows[chunk]);
  });

  std::vector<ArcIndex> starts{0};
  for (const Rows& some : rows) starts.push_back(narrow<ArcIndex>(starts.back() + some.neighbour.size()));
  graph.first_edge.resize(graph.held() + std::size_t{1});
  graph.first_edge[0] = 0;
  graph.neighbour.resize(starts.back());
  if (std::ranges::any_of(rows, [](const Rows& some) { return !some.capacity.empty(); }))
    graph.capacity.resize(starts.back());
  chunks.for_each([&](std::size_t chunk, Share nodes) {
    const Rows some = std::move(rows[chunk]);
    for (std::size_t i = 0; i < nodes.size(); ++i) graph.first_edge[nodes.begin + i + 1] = starts[chunk] + some.ends[i];
    std::ranges::copy(some.neighbour, graph.neighbour.begin() + starts[chunk]);
    if (!some.capacity.empty()) std::ranges::copy(some.capacity, graph.capacity.begin() + starts[chunk]);
  });
  graph.halo = Halo(team, graph.runs, graph.neighbour);
  return graph;
}

NetworkShape shape_of(const NetworkSlice& network, const Team& team) {
  const Runs runs = Runs::even(team, network.vertex_count);
  std::atomic<bool> symmetric = true;
  const std::vector<OneWayEntry> entries = find_one_way_entries(network, runs, team, symmetric);
  SpreadGraph graph = SpreadGraph::from_rows(team, runs, [&](Share nodes, SpreadGraph::Rows& rows) {
    const std::vector<ArcIndex>& first_out = network.held.graph.first_out;
    auto entry = std::ranges::lower_bound(entries, nodes.begin << 32);
    rows.neighbour.reserve(first_out[nodes.end] - first_out[nodes.begin] +
                           (std::ranges::lower_bound(entries, nodes.end << 32) - entry));
    rows.ends.reserve(nodes.size());
    const auto add_entries_below = [&](OneWayEntry limit) {
      for (; entry != entries.end() && *entry < limit; ++entry) rows.neighbour.push_back(static_cast<Vertex>(*entry));
    };
    for (std::uint64_t held = nodes.begin; held < nodes.end; ++held) {
      for_each_link(network, static_cast<Vertex>(held), [&](Vertex head, Distance /*weight*/) {
        add_entries_below(held << 32 | head);
        rows.neighbour.push_back(head);
      });
      add_entries_below((held + 1) << 32);
      rows.end_row();
    }
  });
  return {std::move(graph), team.sum(symmetric ? 0 : 1) == 0};
}

}  // namespace byway::separators
