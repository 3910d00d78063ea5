// A cluster belongs to the rank of its leader, and clusters are numbered in the order of their leaders. The members on
// other ranks send their edges there.
#include "engine/separators/coarsening/clustering.h"

#include <atomic>
#include <numeric>

#include "engine/parallel/groups.h"
#include "engine/separators/coarsening/matching.h"

namespace byway::separators {
namespace {

struct Contraction {
  Runs runs;                  ///< Of the clusters.
  Buffer<Vertex> cluster_of;  ///< For each slot of the finer graph.
};

Contraction number_clusters(const SpreadGraph& graph, Buffer<Vertex> leaders, const Team& team) {
  const Chunks chunks(graph.held());
  const auto leads = [&](std::size_t node) { return leaders[node] == graph.runs.first() + node ? 1U : 0U; };
  std::vector<Vertex> before(chunks.count() + 1);
  chunks.for_each([&](std::size_t chunk, Share nodes) {
    Vertex count = 0;
    for (std::size_t node = nodes.begin; node < nodes.end; ++node) count += leads(node);
    before[chunk + 1] = count;
  });
  std::inclusive_scan(before.begin(), before.end(), before.begin());
  Runs runs = Runs::of_counts(team, before.back());
  Buffer<Vertex> number(graph.held());
  chunks.for_each([&](std::size_t chunk, Share nodes) {
    Vertex next = runs.first() + before[chunk];
    for (std::size_t node = nodes.begin; node < nodes.end; ++node)
      number[node] = std::exchange(next, next + leads(node));
  });
  Halo::look_up(team, graph.runs, number, leaders);
  leaders.resize(graph.halo.slots());
  graph.halo.pull(leaders);
  return {std::move(runs), std::move(leaders)};
}

/// The members of this rank's clusters, in no fixed order: its own nodes, and guests from other ranks.
class Members {
 public:
  Members(const SpreadGraph& graph, const Contraction& contraction, const Team& team)
      : graph_(graph), cluster_of_(contraction.cluster_of), last_(contraction.runs.held()) {
    const Runs& runs = contraction.runs;
    if (team.size() > 1) invite_guests(runs, team);
    previous_.resize(graph.held() + guests_.size());
    for_each_node(runs.held(), [&](Vertex cluster) { last_[cluster] = kNoVertex; });
    for_each_node(narrow<Vertex>(previous_.size()), [&](Vertex member) {
      const Vertex cluster = member < graph.held() ? cluster_of_[member] : *guest(member);
      if (!runs.holds(cluster)) return;
      previous_[member] = std::atomic_ref(last_[cluster - runs.first()]).exchange(member, std::memory_order_relaxed);
    });
  }

  /// Calls `visit(cluster, capacity)` with each edge of a held cluster's members. Returns the cluster's size.
  template <class Visit>
  Vertex for_each_edge(std::size_t held_cluster, const Visit& visit) const {
    Vertex size = 0;
    for (Vertex member = last_[held_cluster]; member != kNoVertex; member = previous_[member]) {
      if (member < graph_.held()) {
        size += graph_.size_of(member);
        for_each_edge_of_node(member, visit);
        continue;
      }
      const Vertex* words = guest(member);
      size += words[1];
      for (std::size_t edge = 0; edge < words[2]; ++edge) visit(words[3 + 2 * edge], words[4 + 2 * edge]);
    }
    return size;
  }

 private:
  /// A guest is its cluster, its size, its degree, and the cluster and the capacity of each edge.
  void invite_guests(const Runs& runs, const Team& team) {
    std::vector<int> ranks(team.size());
    std::iota(ranks.begin(), ranks.end(), 0);
    Buffer<std::uint32_t> rank_of(graph_.held());
    for_each_node(graph_.held(), [&](Vertex node) {
      rank_of[node] = runs.holds(cluster_of_[node]) ? team.rank() : runs.owner(cluster_of_[node]);
    });
    const auto degree = [&](std::size_t node) { return graph_.first_edge[node + 1] - graph_.first_edge[node]; };
    arrived_ = Groups::send(
        team, ranks, rank_of,
        [&](std::size_t node) { return runs.holds(cluster_of_[node]) ? 0 : 3 + std::size_t{2} * degree(node); },
        [&](std::size_t node, Vertex* words) {
          *words++ = cluster_of_[node];
          *words++ = graph_.size_of(static_cast<Vertex>(node));
          *words++ = degree(node);
          for_each_edge_of_node(static_cast<Vertex>(node), [&](Vertex cluster, std::uint32_t capacity) {
            *words++ = cluster;
            *words++ = capacity;
          });
        });
    for (const Groups::Segment& segment : arrived_.segments(team.rank())) {
      for (Words rest = segment.words; !rest.empty(); rest = rest.subspan(3 + std::size_t{2} * rest[2]))
        guests_.push_back(rest.data());
    }
  }

  const Vertex* guest(Vertex member) const { return guests_[member - graph_.held()]; }

  template <class Visit>
  void for_each_edge_of_node(Vertex node, const Visit& visit) const {
    for (const ArcIndex edge : graph_.edges_of(node))
      visit(cluster_of_[graph_.neighbour[edge]], graph_.capacity_of(edge));
  }

  const SpreadGraph& graph_;
  const Buffer<Vertex>& cluster_of_;
  Groups arrived_;
  std::vector<const Vertex*> guests_;
  Buffer<Vertex> last_;      ///< For each held cluster, the head of a list of its members.
  Buffer<Vertex> previous_;  ///< For each member, the next in that list.
};

SpreadGraph contract(const SpreadGraph& graph, const Contraction& contraction, const Team& team) {
  const Members members(graph, contraction, team);
  Buffer<Vertex> sizes(contraction.runs.held());
  SpreadGraph coarse = SpreadGraph::from_rows(team, contraction.runs, [&](Share clusters, SpreadGraph::Rows& rows) {
    std::vector<std::uint64_t> edges;
    for (std::size_t cluster = clusters.begin; cluster < clusters.end; ++cluster) {
      edges.clear();
      sizes[cluster] = members.for_each_edge(cluster, [&](Vertex other, std::uint32_t capacity) {
        if (other != contraction.runs.first() + cluster) edges.push_back(std::uint64_t{other} << 32 | capacity);
      });
      std::sort(edges.begin(), edges.end());
      Vertex previous = kNoVertex;
      for (const std::uint64_t edge : edges) {
        const auto other = static_cast<Vertex>(edge >> 32);
        if (std::exchange(previous, other) == other) {
          rows.capacity.back() += static_cast<std::uint32_t>(edge);
        } else {
          rows.neighbour.push_back(other);
          rows.capacity.push_back(static_cast<std::uint32_t>(edge));
        }
      }
      rows.end_row();
    }
  });
  coarse.size = std::move(sizes);
  coarse.size.resize(coarse.halo.slots());
  coarse.halo.pull(coarse.size);
  return coarse;
}

CoarseGraph gather(const SpreadGraph& graph, const Team& team) {
  // Each node is its size, its degree, and the neighbour and the capacity of each edge.
  std::vector<Vertex> words;
  for (Vertex node = 0; node < graph.held(); ++node) {
    words.insert(words.end(), {graph.size_of(node), static_cast<Vertex>(graph.edges_of(node).size())});
    for (const ArcIndex edge : graph.edges_of(node))
      words.insert(words.end(), {graph.halo.index_of(graph.neighbour[edge]), graph.capacity_of(edge)});
  }
  words = team.all_gather(words);
  CoarseGraph coarse;
  for (auto word = words.begin(); word != words.end();) {
    coarse.shape.names.push_back(coarse.shape.size());
    coarse.size.push_back(*word++);
    for (Vertex degree = *word++; degree > 0; --degree) {
      coarse.shape.neighbour.push_back(*word++);
      coarse.capacity.push_back(*word++);
    }
    coarse.shape.first_neighbour.push_back(narrow<ArcIndex>(coarse.capacity.size()));
  }
  return coarse;
}

}  // namespace

Clustering cluster(const SpreadGraph& graph, Vertex aimed_size, const Team& team) {
  std::vector<Contraction> rounds;
  SpreadGraph coarse;
  for (bool is_shrinking = true; is_shrinking;) {
    const SpreadGraph& finer = rounds.empty() ? graph : coarse;
    Contraction& round = rounds.emplace_back(number_clusters(finer, choose_leaders(finer, aimed_size, team), team));
    const Vertex held = finer.held();
    const Vertex left = round.runs.total();
    is_shrinking = left > graph.runs.total() / aimed_size && left < finer.runs.total() - finer.runs.total() / 32;
    coarse = contract(finer, round, team);
    round.cluster_of.resize(held);
  }
  for (; rounds.size() > 1; rounds.pop_back()) {
    Contraction& earlier = rounds[rounds.size() - 2];
    Halo::look_up(team, earlier.runs, rounds.back().cluster_of, earlier.cluster_of);
  }
  return {gather(coarse, team), std::move(rounds.front().cluster_of)};
}

}  // namespace byway::separators
