#include "engine/labels/roads/fold/turn_states.h"

#include "engine/core/error.h"
#include "engine/core/sort.h"
#include "engine/parallel/sums.h"

namespace byway::roads {
namespace {

bool ends_with(std::span<const Vertex> whole, std::span<const Vertex> end) {
  return end.size() <= whole.size() && std::ranges::equal(whole.last(end.size()), end);
}

/// Messages that are a plain value and a history.
template <class Value>
class HistoryMail {
 public:
  explicit HistoryMail(const Team& team) : team_(team), values_(team.size()), histories_(team.size()) {}

  void post(int rank, const Value& value, std::span<const Vertex> history) {
    values_[rank].push_back(value);
    histories_[rank].push_back(static_cast<Vertex>(history.size()));
    histories_[rank].insert(histories_[rank].end(), history.begin(), history.end());
  }

  /// Collective.
  template <class Receive>
  void deliver(const Receive& receive) const {
    const std::vector<Bytes> values = team_.exchange(values_);
    const std::vector<Bytes> histories = team_.exchange(histories_);
    for (int rank = 0; rank < team_.size(); ++rank) {
      std::span<const Vertex> rest = view_as<Vertex>(histories[rank]);
      for (const Value& value : view_as<Value>(values[rank])) {
        receive(value, rest.subspan(1, rest.front()));
        rest = rest.subspan(1 + rest.front());
      }
    }
  }

 private:
  const Team& team_;
  std::vector<std::vector<Value>> values_;
  std::vector<std::vector<Vertex>> histories_;
};

}  // namespace

TurnStates::TurnStates(const Contraction& contraction, const std::vector<TurnRule>& rules)
    : contraction_(contraction), first_state_(contraction.size()) {
  hand_out(rules);
  std::uint64_t count = 0;
  for (Vertex node = 0; node < contraction.size(); ++node) {
    const NodeFacts facts = contraction.facts(node);
    if (facts.is_folded) continue;
    first_state_[node] = StateIndex(narrow<std::uint32_t>(count));
    const bool splits = facts.has_turn_rule || facts.is_barrier || facts.is_zone || facts.bans_turning_round ||
                        facts.has_destination_links;
    if (splits) split(node);
    count += splits ? splits_.at(node).state_count() : 1;
  }
  const PrefixSum place = sum_before(contraction.team(), count);
  state_count_ = narrow<std::uint32_t>(place.total);
  for (StateIndex& state : first_state_) state = state + static_cast<std::uint32_t>(place.before);
}

void TurnStates::hand_out(const std::vector<TurnRule>& rules) {
  struct Said {
    Vertex node;
    Demand::Kind kind;
    Vertex next;
  };
  HistoryMail<Said> mail(contraction_.team());
  for (const TurnRule& rule : rules) {
    for (std::size_t i = 1; i + 1 < rule.path.size(); ++i) {
      const Demand::Kind ban = i + 2 == rule.path.size() ? Demand::kNotNext : Demand::kNothingYet;
      mail.post(contraction_.owners()(rule.path[i]),
                {rule.path[i], rule.is_only ? Demand::kOnlyNext : ban, rule.path[i + 1]},
                std::span(rule.path).first(i));
    }
  }
  mail.deliver([&](const Said& said, std::span<const Vertex> history) {
    splits_[said.node - contraction_.first()].demands.push_back(
        {{history.begin(), history.end()}, said.kind, said.next});
  });
}

void TurnStates::split(Vertex node) {
  Split& split = splits_[node];
  const NodeFacts facts = split.facts = contraction_.facts(node);
  split.histories.emplace_back();
  if (facts.is_zone) {
    // All ways in are alike, as none leads on.
    split.histories.push_back({kNoVertex});
  } else {
    for (const Demand& demand : split.demands) split.histories.push_back(demand.history);
    for (const Link& link : contraction_.links(node)) {
      // One who cannot go back need not be told so.
      const bool matters =
          facts.is_barrier || (facts.bans_turning_round && (link.hop != link.other || link.out != kUnreachable));
      if (matters) split.histories.push_back({link.hop});
    }
    sort_distinct(split.histories);
  }
  if (facts.has_destination_links) split.stretches.push_back(Stretch::kFirst);
  if (facts.has_public_links || !facts.has_destination_links) split.stretches.push_back(Stretch::kPublic);
  if (facts.has_destination_links) split.stretches.push_back(Stretch::kLast);
}

bool TurnStates::Split::may_leave(std::uint32_t state, const Link& link) const {
  if (stretch(state) == Stretch::kLast && !link.is_for_destinations) return false;
  const History& past = history(state);
  if (past.empty()) return true;
  const bool turns_round = link.hop == past.back();
  if (facts.is_zone || (turns_round ? facts.bans_turning_round : facts.is_barrier)) return false;
  return std::ranges::none_of(demands, [&](const Demand& demand) {
    if (demand.kind == Demand::kNothingYet || !ends_with(past, demand.history)) return false;
    if (demand.kind == Demand::kNotNext) return demand.next == link.hop;
    return std::ranges::none_of(demands, [&](const Demand& other) {
      return other.kind == Demand::kOnlyNext && other.next == link.hop && other.history == demand.history;
    });
  });
}

std::uint32_t TurnStates::Split::arrival(std::span<const Vertex> way_in, Stretch stretch) const {
  std::size_t longest = facts.is_zone ? 1 : 0;
  for (std::size_t i = 1; i < histories.size() && !facts.is_zone; ++i) {
    if (histories[i].size() > histories[longest].size() && ends_with(way_in, histories[i])) longest = i;
  }
  return static_cast<std::uint32_t>(longest * stretches.size() +
                                    (std::ranges::find(stretches, stretch) - stretches.begin()));
}

TurnStates::Stretch TurnStates::stretch_on(const Link& link, Stretch before) {
  if (!link.is_for_destinations) return Stretch::kPublic;
  return before == Stretch::kFirst ? Stretch::kFirst : Stretch::kLast;
}

void TurnStates::append_gates(Vertex node, std::vector<Gate>& gates) const {
  const Split& split = splits_.at(node);
  const std::uint32_t first = first_state_[node].value;
  const std::size_t header = gates.size();
  gates.push_back({0, split.state_count(), first});
  for (const Link& link : contraction_.links(node)) {
    gates.push_back(
        {link.hop, Gate::kArrive, first + split.arrival({&link.hop, 1}, stretch_on(link, Stretch::kFirst))});
    for (std::uint32_t state = 0; state < split.state_count(); ++state) {
      if (split.may_leave(state, link)) gates.push_back({link.hop, Gate::kLeave, first + state});
    }
  }
  gates[header].hop = narrow<Vertex>(gates.size() - header - 1);
}

NetworkSlice TurnStates::graph(Vertex node_count) const {
  const Team& team = contraction_.team();
  const Vertex first = contraction_.first();

  // A head is at first a node. Only the owner of a split one can tell the state, from the way in.
  struct Start {
    Vertex node;
    const Link* link;
  };
  GrowingArray<Start> starts;
  for (Vertex node = 0; node < contraction_.size(); ++node) {
    if (contraction_.facts(node).is_folded) continue;
    for (const Link& link : contraction_.links(node)) {
      if (link.is_live && link.out != kUnreachable) starts.push_back({node, &link});
    }
  }
  GrowingArray<Vertex> plain_heads(starts.size());
  ask_owners(
      team, starts.size(), [&](std::size_t i) { return starts[i].link->other; }, contraction_.owners(),
      [&](Vertex head) { return is_split(head - first) ? kNoVertex : first_state_[head - first].value; },
      [&](std::size_t i, Vertex state) { plain_heads[i] = state; });

  struct Arriving {
    InputArc arc;
    Stretch stretch;
  };
  HistoryMail<Arriving> mail(team);
  GrowingArray<InputArc> arcs;
  const Split plain{.histories = {{}}, .stretches = {Stretch::kPublic}};
  History way_in;
  for (std::size_t i = 0; i < starts.size(); ++i) {
    const Link& link = *starts[i].link;
    const auto found = splits_.find(starts[i].node);
    const Split& split = found == splits_.end() ? plain : found->second;
    for (std::uint32_t state = 0; state < split.state_count(); ++state) {
      if (!split.may_leave(state, link)) continue;
      const Vertex tail = first_state_[starts[i].node].value + state;
      if (plain_heads[i] != kNoVertex) {
        arcs.push_back({tail, plain_heads[i], link.out, link.hop});
        continue;
      }
      // A rule passes only junctions, so none reaches across a chain.
      way_in = link.folded == 0 ? split.history(state) : History();
      way_in.push_back(link.last);
      mail.post(contraction_.owners()(link.other),
                {{tail, link.other, link.out, link.hop}, stretch_on(link, split.stretch(state))}, way_in);
    }
  }
  starts = {};
  mail.deliver([&](Arriving arriving, std::span<const Vertex> history) {
    const Vertex head = arriving.arc.head - first;
    arriving.arc.head = first_state_[head].value + splits_.at(head).arrival(history, arriving.stretch);
    arcs.push_back(arriving.arc);
  });
  return NetworkSlice::from_arcs(team, std::move(arcs), run_of_range(0, state_count_, team),
                                 run_of_range(0, node_count, team));
}

}  // namespace byway::roads
