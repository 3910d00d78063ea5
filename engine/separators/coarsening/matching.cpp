// Every node picks the neighbour that it is most tightly joined to. Two that pick each other pair up, and nodes that
// picked either of them join the pair while there is room. Each step reads only what the step before wrote, so the
// result cannot depend on the ranks or the threads.
//
// Two kinds of graph would hardly shrink that way. The many leaves of a star find no room, so they merge with each
// other. Nodes without any edge merge in the order of their numbers.
#include "engine/separators/coarsening/matching.h"

#include <bit>

#include "engine/core/random.h"

namespace byway::separators {
namespace {

/// Nodes that are turned away merge only if there are more than this. On roads they are few, and not adjacent.
constexpr std::size_t kFewTurnedAway = 8;

class Matching {
 public:
  Matching(const SpreadGraph& graph, Vertex aimed_size)
      : graph_(graph),
        aimed_size_(aimed_size),
        most_size_(kLargestClusterFactor * aimed_size),
        picked_slot_(graph.held()),
        pick_(graph.halo.slots()),
        leader_(graph.halo.slots()) {}

  Buffer<Vertex> run(const Team& team) && {
    for_each_node(graph_.halo.slots(), [&](Vertex slot) {
      leader_[slot] = slot < graph_.held() ? number(slot) : Halo::kNothing;
      if (slot < graph_.held()) pick(slot);
    });
    graph_.halo.pull(pick_);
    for_each_node(graph_.held(), [&](Vertex node) { admit(node); });
    graph_.halo.push(leader_);
    leader_.resize(graph_.held());
    merge_isolated(team);
    return std::move(leader_);
  }

 private:
  Vertex number(Vertex slot) const { return graph_.halo.index_of(slot); }

  /// The same from both ends, and unrelated to the order of the ids.
  static std::uint32_t hash_of_pair(Vertex one, Vertex other) {
    return static_cast<std::uint32_t>(Random(std::uint64_t{one + other} << 32 | (one ^ other)).next());
  }

  /// By capacity² / size; a neighbour that is too large to merge with comes last.
  void pick(Vertex node) {
    std::uint64_t best = 0;
    Vertex picked = kNoVertex;
    for (const ArcIndex edge : graph_.edges_of(node)) {
      const Vertex other = graph_.neighbour[edge];
      const auto capacity = static_cast<float>(graph_.capacity_of(edge));
      const float rating = capacity * capacity / static_cast<float>(graph_.size_of(other));
      const std::uint64_t fits = graph_.size_of(node) + graph_.size_of(other) <= most_size_ ? 1 : 0;
      const std::uint64_t key = fits << 63 | std::uint64_t{std::bit_cast<std::uint32_t>(rating)} << 32 |
                                hash_of_pair(number(node), number(other));
      picked = either(key > best, other, picked);
      best = std::max(best, key);
    }
    picked_slot_[node] = picked;
    pick_[node] = picked == kNoVertex ? kNoVertex : number(picked);
  }

  /// Decides for all that picked `node`. Each end of a pair gives away half of its room.
  void admit(Vertex node) {
    const Vertex partner = picked_slot_[node];
    if (partner == kNoVertex) return;
    const Vertex own = number(node);
    const Vertex pair_size = graph_.size_of(node) + graph_.size_of(partner);
    const bool is_paired = pick_[partner] == own && pair_size <= most_size_;
    if (!is_paired && graph_.edges_of(node).size() <= kFewTurnedAway) return;

    Vertex room = 0;
    Vertex leader = own;
    if (is_paired) {
      room = (most_size_ - pair_size) / 2;
      // Either end, so that no rank gathers the leaders.
      if ((hash_of_pair(own, pick_[node]) % 2 == 0) == (own < pick_[node])) leader = leader_[node] = pick_[node];
    }
    std::vector<Vertex> turned_away;
    for (const ArcIndex edge : graph_.edges_of(node)) {
      const Vertex other = graph_.neighbour[edge];
      if (pick_[other] != own || (is_paired && other == partner)) continue;
      if (graph_.size_of(other) <= room) {
        room -= graph_.size_of(other);
        leader_[other] = leader;
      } else if (graph_.edges_of(node).size() > kFewTurnedAway && graph_.size_of(other) < aimed_size_) {
        turned_away.push_back(other);
      }
    }
    if (turned_away.size() > kFewTurnedAway) merge_in_order(turned_away);
  }

  void merge_in_order(std::span<const Vertex> slots) {
    Vertex size = aimed_size_;
    Vertex leader = kNoVertex;
    for (const Vertex slot : slots) {
      if (size >= aimed_size_) {
        size = 0;
        leader = number(slot);
      }
      size += graph_.size_of(slot);
      leader_[slot] = leader;
    }
  }

  /// Laid end to end across all ranks, each of them that covers a multiple of the aimed size leads those that follow.
  void merge_isolated(const Team& team) {
    std::vector<Vertex> isolated;
    Vertex size = 0;
    for (Vertex node = 0; node < graph_.held(); ++node) {
      if (picked_slot_[node] != kNoVertex || graph_.size_of(node) >= aimed_size_) continue;
      isolated.push_back(node);
      size += graph_.size_of(node);
    }
    const Runs laid_out = Runs::of_counts(team, size);
    if (laid_out.total() == 0) return;
    Vertex position = laid_out.first();
    Vertex leader = kNoVertex;
    for (const Vertex node : isolated) {
      if ((aimed_size_ - position % aimed_size_) % aimed_size_ < graph_.size_of(node)) leader = number(node);
      leader_[node] = leader;
      position += graph_.size_of(node);
    }
    std::vector<Vertex> last_leaders = team.all_gather(std::vector{leader});
    last_leaders.resize(team.rank());
    std::erase(last_leaders, kNoVertex);
    for (const Vertex node : isolated) {
      if (leader_[node] == kNoVertex) leader_[node] = last_leaders.back();
    }
  }

  const SpreadGraph& graph_;
  Vertex aimed_size_;
  Vertex most_size_;
  Buffer<Vertex> picked_slot_;
  Buffer<Vertex> pick_;    ///< For each slot, the number of the node that it picked.
  Buffer<Vertex> leader_;  ///< For each slot. Only the node that a node picked writes there, or itself if it is paired.
};

}  // namespace

Buffer<Vertex> choose_leaders(const SpreadGraph& graph, Vertex aimed_size, const Team& team) {
  return Matching(graph, aimed_size).run(team);
}

}  // namespace byway::separators
