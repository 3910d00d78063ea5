#include "engine/labels/roads/fold/contraction.h"

#include "engine/labels/roads/format.h"
#include "engine/parallel/counting_sort.h"
#include "engine/parallel/interrupt.h"

namespace byway::roads {

Contraction::Contraction(const NetworkSlice& network, const Team& team)
    : team_(team),
      owners_(network.vertex_count, team),
      first_(network.first),
      has_turn_rules_(team.max(network.held.rules.turns.size()) > 0),
      facts_(network.held.graph.vertex_count()),
      live_count_(size()),
      hanging_(size()) {
  make_links(network);
  mark_rules(network.held.rules);
}

void Contraction::make_links(const NetworkSlice& network) {
  const Graph& graph = network.held.graph;
  const auto for_each_lightest = [&](Vertex node, const auto& visit) {
    for (const ArcIndex a : graph.arcs_from(node)) {
      const bool is_parallel = a > graph.first_out[node] && graph.head[a - 1] == graph.head[a];
      if (!is_parallel && graph.head[a] != first_ + node) visit(graph.head[a], graph.weight[a]);
    }
  };
  GrowingArray<Arc> arcs;
  for (Vertex node = 0; node < size(); ++node)
    for_each_lightest(node, [&](Vertex head, Distance weight) { arcs.push_back({first_ + node, head, weight}); });
  arcs = send_to_owners(team_, std::move(arcs), [&](const Arc& arc) { return owners_(arc.head); });
  GrowingArray<std::uint32_t> order(arcs.size());
  const std::vector<std::uint32_t> first_entering = counting_sort(
      arcs.size(), size(), [&](std::size_t i) { return arcs[i].head - first_; },
      [&](std::size_t i, std::uint32_t at) { order[at] = static_cast<std::uint32_t>(i); });

  first_link_.reserve(std::size_t{size()} + 1);
  first_link_.push_back(0);
  for (Vertex node = 0; node < size(); ++node) {
    std::uint32_t* entering = order.data() + first_entering[node];
    std::uint32_t* const end = order.data() + first_entering[node + 1];
    std::sort(entering, end, [&](std::uint32_t a, std::uint32_t b) { return arcs[a].tail < arcs[b].tail; });
    const auto add_link = [&](Vertex other, Distance out) {
      const Distance in = entering != end && arcs[*entering].tail == other ? arcs[*entering++].weight : kUnreachable;
      links_.push_back({.hop = other, .other = other, .last = first_ + node, .out = out, .in = in});
    };
    for_each_lightest(node, [&](Vertex head, Distance weight) {
      while (entering != end && arcs[*entering].tail < head) add_link(arcs[*entering].tail, kUnreachable);
      add_link(head, weight);
    });
    while (entering != end) add_link(arcs[*entering].tail, kUnreachable);
    first_link_.push_back(narrow<std::uint32_t>(links_.size()));
    live_count_[node] = first_link_[node + 1] - first_link_[node];
  }
}

template <class Mark>
void Contraction::tell_owners(std::span<const Vertex> nodes, const Mark& mark) {
  GrowingArray<Vertex> named;
  named.append_bytes(std::as_bytes(nodes));
  for (const Vertex node : send_to_owners(team_, std::move(named), owners_)) {
    mark(facts_[node - first_]);
    facts_[node - first_].is_kept = true;
  }
}

void Contraction::mark_rules(const DrivingRules& rules) {
  std::vector<Vertex> passed;
  for (const TurnRule& rule : rules.turns) passed.insert(passed.end(), rule.path.begin() + 1, rule.path.end() - 1);
  tell_owners(passed, [](NodeFacts& facts) { facts.has_turn_rule = true; });
  tell_owners(rules.barriers, [](NodeFacts& facts) { facts.is_barrier = true; });
  tell_owners(rules.zones, [](NodeFacts& facts) { facts.is_zone = true; });

  GrowingArray<Arc> segments;
  for (const VertexPair& pair : rules.destination_roads) {
    segments.push_back({pair.low, pair.high, 0});
    segments.push_back({pair.high, pair.low, 0});
  }
  for (const Arc& arc : send_to_owners(team_, std::move(segments), [&](const Arc& a) { return owners_(a.tail); })) {
    if (Link* link = find_link(arc.tail - first_, arc.head)) link->is_for_destinations = true;
  }
  for_each_index(size(), [&](std::size_t node) {
    NodeFacts& facts = facts_[node];
    for (const Link& link : links(static_cast<Vertex>(node))) {
      facts.has_destination_links |= link.is_for_destinations;
      facts.has_public_links |= !link.is_for_destinations;
    }
    // So a road is public all along, or not at all.
    facts.is_kept |= facts.has_destination_links && facts.has_public_links;
  });
}

Link* Contraction::find_link(Vertex node, Vertex hop) {
  Link* const end = links_.data() + first_link_[node + 1];
  Link* const found = std::ranges::lower_bound(links_.data() + first_link_[node], end, hop, {}, &Link::hop);
  return found != end && found->hop == hop ? found : nullptr;
}

std::array<const Link*, 2> Contraction::live_links(Vertex node) const {
  std::array<const Link*, 2> live{};
  for (const Link& link : links(node)) {
    if (link.is_live) live[live[0] == nullptr ? 0 : 1] = &link;
  }
  return live;
}

bool Contraction::can_fold(Vertex node, bool only_mid_road) const {
  if (facts_[node].is_folded || facts_[node].is_kept || live_count_[node] == 0 || live_count_[node] > 2) return false;
  if (only_mid_road && !is_mid_road(node)) return false;
  const auto [one, two] = live_links(node);
  return 1U + hanging_[node] + one->folded + (two == nullptr ? 0 : two->folded) <= kMostNodesInRoad;
}

bool Contraction::wins_draw(Vertex node) const {
  const auto lot = [&](Vertex v) { return Random(std::uint64_t{rounds_.size()} << 32 | v).next(); };
  const std::uint64_t mine = lot(first_ + node);
  return std::ranges::all_of(live_links(node),
                             [&](const Link* link) { return link == nullptr || mine < lot(link->other); });
}

void Contraction::fold(Vertex node, GrowingArray<Notice>& notices) {
  facts_[node].is_folded = true;
  const std::array<const Link*, 2> live = live_links(node);
  const auto folded =
      static_cast<std::uint8_t>(1 + hanging_[node] + live[0]->folded + (live[1] == nullptr ? 0 : live[1]->folded));
  if (live[1] == nullptr) {
    notices.push_back({live[0]->other, {.hop = live[0]->last, .other = kNoVertex, .folded = folded}});
    return;
  }
  for (int side = 0; side < 2; ++side) {
    const Link& near = *live[side];
    const Link& far = *live[1 - side];
    notices.push_back({near.other,
                       {near.last, far.other, far.last, folded, static_cast<std::uint8_t>(near.segments + far.segments),
                        near.is_for_destinations, true, add(near.in, far.out), add(far.in, near.out)}});
  }
}

void Contraction::apply(const Notice& notice) {
  const Vertex node = notice.node - first_;
  Link& link = *find_link(node, notice.link.hop);
  // Only at a split junction does a loop lead anywhere.
  const bool is_idle_loop = notice.link.other == notice.node && !facts_[node].is_kept;
  if (notice.link.other != kNoVertex && !is_idle_loop) {
    link = notice.link;
    return;
  }
  link.is_live = false;
  --live_count_[node];
  if (!is_idle_loop || notice.link.hop < notice.link.last)
    hanging_[node] = static_cast<std::uint8_t>(std::min(kMostNodesInRoad, 0U + hanging_[node] + notice.link.folded));
}

void Contraction::fold_all(bool only_mid_road) {
  std::vector<Vertex> waiting(size());
  std::iota(waiting.begin(), waiting.end(), Vertex{0});
  std::vector<bool> is_waiting(size(), true);
  do {
    poll_interrupt();
    GrowingArray<Notice> notices;
    std::vector<Vertex> gone;
    std::erase_if(waiting, [&](Vertex node) {
      if (can_fold(node, only_mid_road)) {
        if (!wins_draw(node)) return false;
        fold(node, notices);
        gone.push_back(node);
      }
      is_waiting[node] = false;
      return true;
    });
    gone.shrink_to_fit();
    rounds_.push_back(std::move(gone));
    for (const Notice& notice :
         send_to_owners(team_, std::move(notices), [&](const Notice& sent) { return owners_(sent.node); })) {
      apply(notice);
      const Vertex node = notice.node - first_;
      if (is_waiting[node] || live_count_[node] > 2) continue;
      is_waiting[node] = true;
      waiting.push_back(node);
    }
  } while (team_.max(waiting.size()) > 0);
}

// Turning round helps only to come back to a junction whose turns are limited. So the first place beyond it where a
// car may turn round stays a junction, and no trip needs to turn round inside a road.
void Contraction::keep_turning_places() {
  std::vector<Vertex> beyond;
  for (Vertex node = 0; node < size(); ++node) {
    NodeFacts& facts = facts_[node];
    if (facts.is_folded) continue;
    facts.bans_turning_round = is_mid_road(node);
    if (!facts.bans_turning_round && !facts.has_turn_rule) continue;
    facts.is_kept = true;
    for (const Link& link : links(node)) beyond.push_back(link.other);
  }
  tell_owners(beyond, [](NodeFacts& /*facts*/) {});
}

void Contraction::run() {
  if (has_turn_rules_) {
    fold_all(true);
    keep_turning_places();
  }
  fold_all(false);
  live_count_ = std::vector<std::uint32_t>();
  hanging_ = std::vector<std::uint8_t>();
}

}  // namespace byway::roads
