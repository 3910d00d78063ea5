// Folds chains and dead ends, in rounds. In each, the nodes with one or two links left that win a draw against their
// neighbours go: a dead end into its neighbour, and a node of a chain into a link between its two. The draw is a hash,
// so the result does not depend on the ranks, and a chain of n nodes takes about log n rounds.
#pragma once

#include <span>
#include <vector>

#include "engine/graph/network_slice.h"
#include "engine/parallel/delivery.h"

namespace byway::roads {

/// What joins a node to another: at first a segment, and later a chain.
struct Link {
  Vertex hop;                 ///< The first node along it. This never changes, and a node's links are sorted by it.
  Vertex other;               ///< The node at its far end.
  Vertex last;                ///< The node before `other`.
  std::uint8_t folded = 0;    ///< The nodes that it stands for, dead ends included.
  std::uint8_t segments = 1;  ///< Of its chain.
  bool is_for_destinations = false;
  bool is_live = true;
  Distance out = kUnreachable;
  Distance in = kUnreachable;
};

struct NodeFacts {
  bool is_barrier : 1 = false;
  bool is_zone : 1 = false;
  bool has_turn_rule : 1 = false;
  bool bans_turning_round : 1 = false;
  bool has_public_links : 1 = false;
  bool has_destination_links : 1 = false;
  bool is_kept : 1 = false;  ///< As a junction, whatever its links.
  bool is_folded : 1 = false;
};

/// Nodes are counted from the slice's first. A folded node keeps the links that it had last, to its *parents*.
class Contraction {
 public:
  /// Collective. Afterwards it needs the slice no more.
  Contraction(const NetworkSlice& network, const Team& team);

  /// Collective.
  void run();

  const Team& team() const { return team_; }
  const Owners& owners() const { return owners_; }
  Vertex first() const { return first_; }
  Vertex size() const { return static_cast<Vertex>(facts_.size()); }

  NodeFacts facts(Vertex node) const { return facts_[node]; }
  std::span<const Link> links(Vertex node) const {
    return {links_.data() + first_link_[node], links_.data() + first_link_[node + 1]};
  }

  /// Of a node that has at most two. The second may be null.
  std::array<const Link*, 2> live_links(Vertex node) const;

  /// The nodes that each round folded. All ranks have as many rounds.
  const std::vector<std::vector<Vertex>>& rounds() const { return rounds_; }

 private:
  /// To the parent `node`, whose link of `link.hop` becomes `link`.
  struct Notice {
    Vertex node;
    Link link;
  };

  void make_links(const NetworkSlice& network);
  void mark_rules(const DrivingRules& rules);
  Link* find_link(Vertex node, Vertex hop);

  template <class Mark>
  void tell_owners(std::span<const Vertex> nodes, const Mark& mark);

  bool is_mid_road(Vertex node) const { return links(node).size() == 2 && !facts_[node].is_barrier; }
  bool can_fold(Vertex node, bool only_mid_road) const;
  bool wins_draw(Vertex node) const;
  void fold(Vertex node, GrowingArray<Notice>& notices);
  void apply(const Notice& notice);
  void fold_all(bool only_mid_road);
  void keep_turning_places();

  Team team_;
  Owners owners_;
  Vertex first_;
  bool has_turn_rules_;
  std::vector<std::uint32_t> first_link_;
  GrowingArray<Link> links_;
  std::vector<NodeFacts> facts_;
  std::vector<std::uint32_t> live_count_;
  std::vector<std::uint8_t> hanging_;  ///< The nodes of the dead ends folded into each; stops at the most in a road.
  std::vector<std::vector<Vertex>> rounds_;
};

}  // namespace byway::roads
