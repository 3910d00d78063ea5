#include "engine/graph/driving_rules.h"

#include <algorithm>

#include "engine/core/error.h"
#include "engine/core/sort.h"
#include "engine/parallel/delivery.h"
#include "engine/parallel/relayed_hash.h"

namespace byway {
namespace {

/// For each rule: `is_only`, the size of its path, and the path.
void pack_turn(const TurnRule& turn, std::vector<Vertex>& words) {
  words.insert(words.end(), {turn.is_only ? 1U : 0U, narrow<Vertex>(turn.path.size())});
  words.insert(words.end(), turn.path.begin(), turn.path.end());
}

std::vector<Vertex> packed_turns(std::span<const TurnRule> turns) {
  std::vector<Vertex> words;
  for (const TurnRule& turn : turns) pack_turn(turn, words);
  return words;
}

std::vector<TurnRule> unpacked_turns(const std::vector<Bytes>& messages) {
  std::vector<TurnRule> turns;
  for (const Bytes& message : messages) {
    for (std::span<const Vertex> words = view_as<Vertex>(message); !words.empty();) {
      const std::span<const Vertex> path = words.subspan(2, words[1]);
      turns.push_back({{path.begin(), path.end()}, words[0] != 0});
      words = words.subspan(2 + path.size());
    }
  }
  return turns;
}

template <class Rule, class OwnerOf>
void sort_plain_rules(std::vector<Rule>& rules, const Team& team, const OwnerOf& owner_of) {
  GrowingArray<Rule> items;
  items.append(rules);
  items = send_to_owners(team, std::move(items), owner_of);
  rules.assign(items.begin(), items.end());
  sort_distinct(rules);
}

}  // namespace

void sort_rules(DrivingRules& rules, Vertex vertex_count, const Team& team) {
  const Owners owners(vertex_count, team);
  if (team.size() > 1) {
    std::vector<std::vector<Vertex>> outgoing(team.size());
    for (const TurnRule& turn : rules.turns) pack_turn(turn, outgoing[owners(turn.path.front())]);
    rules.turns = unpacked_turns(team.exchange(outgoing));
  }
  sort_distinct(rules.turns);
  sort_plain_rules(rules.barriers, team, owners);
  sort_plain_rules(rules.zones, team, owners);
  sort_plain_rules(rules.destination_roads, team, [&](const VertexPair& pair) { return owners(pair.low); });
}

DrivingRules gather_rules(const DrivingRules& mine, const Team& team) {
  const std::vector<Vertex> words = packed_turns(mine.turns);
  return {unpacked_turns(team.all_gather_bytes(std::as_bytes(std::span(words)))), team.all_gather(mine.barriers),
          team.all_gather(mine.zones), team.all_gather(mine.destination_roads)};
}

std::uint64_t hash_rules(DrivingRules rules, Vertex vertex_count, const Team& team, std::uint64_t seed) {
  if (team.max(rules.empty() ? 0 : 1) == 0) return seed;
  sort_rules(rules, vertex_count, team);
  const auto cover = [&](const auto&... arrays) {
    ((seed = relayed_hash(team, std::as_bytes(std::span(arrays)), seed)), ...);
  };
  cover(packed_turns(rules.turns), rules.barriers, rules.zones, rules.destination_roads);
  return seed;
}

}  // namespace byway
