#include "io/readers/osm/current_turns.h"

#include <tuple>

#include "engine/parallel/distributed_sort.h"

namespace byway::io {
namespace {

using RelationParts = std::span<const OsmRelationPart>;

/// Of all copies of one relation, the parts of the one that holds. Nothing if that cannot be told.
std::optional<RelationParts> current_copy(RelationParts copies) {
  const std::uint32_t newest = copies.back().version;
  std::optional<RelationParts> current;
  for (std::size_t begin = 0, end = 0; begin < copies.size(); begin = end) {
    for (++end; end < copies.size() && copies[end].position > 0;) ++end;
    if (copies[begin].version > 0 && copies[begin].version < newest) continue;
    if (current && current->front().content != copies[begin].content) return std::nullopt;
    current = copies.subspan(begin, end - begin);
  }
  return current;
}

std::optional<Restriction> well_formed(RelationParts parts) {
  using MemberRole = OsmMember::Role;
  Restriction rule{parts.front().turn, parts.front().is_conditional};
  for (const OsmRelationPart& part : parts.subspan(1)) {
    const MemberRole role = part.member.role;
    if (role == MemberRole::kMisfit) return std::nullopt;
    auto& ids = role == MemberRole::kFrom      ? rule.from
                : role == MemberRole::kTo      ? rule.to
                : role == MemberRole::kViaNode ? rule.via_nodes
                                               : rule.via_ways;
    if (std::ranges::count(ids, part.member.id) == 0) ids.push_back(part.member.id);
  }
  const auto are_enough = [](const std::vector<std::int64_t>& ways, bool may_be_several) {
    return ways.size() == 1 || (may_be_several && !ways.empty());
  };
  const bool is_sound = are_enough(rule.from, rule.turn == CarTurn::kBannedFromAny) &&
                        are_enough(rule.to, rule.turn == CarTurn::kBannedToAny) &&
                        rule.via_nodes.size() == (rule.via_ways.empty() ? 1U : 0U);
  return is_sound && rule.turn != CarTurn::kUnknown ? std::optional(std::move(rule)) : std::nullopt;
}

void judge_relation(RelationParts copies, std::vector<Restriction>& rules, TurnCounts& counts) {
  const std::optional<RelationParts> parts = current_copy(copies);
  const CarTurn turn = parts ? parts->front().turn : std::ranges::max(copies, {}, &OsmRelationPart::turn).turn;
  if (turn == CarTurn::kNoRestriction) return;
  if (turn == CarTurn::kNotForCars || turn == CarTurn::kAtTimes) {
    ++counts.of[turn == CarTurn::kAtTimes ? TurnCounts::kAtTimes : TurnCounts::kNotForCars];
  } else if (std::optional<Restriction> rule = parts ? well_formed(*parts) : std::nullopt) {
    rules.push_back(std::move(*rule));
  } else {
    ++counts.of[TurnCounts::kBroken];
  }
}

}  // namespace

std::vector<Restriction> settle_restrictions(const Team& team, GrowingArray<OsmRelationPart> parts,
                                             TurnCounts& counts) {
  parts = send_to_owners(team, std::move(parts), [&](const OsmRelationPart& part) {
    return Random(static_cast<std::uint64_t>(part.id)).below(team.size());
  });
  const auto key = [](const OsmRelationPart& part) {
    return std::tuple(part.id, part.version, part.content, part.position);
  };
  std::ranges::sort(parts, {}, key);
  parts.resize(std::ranges::unique(parts, {}, key).begin() - parts.begin());
  std::vector<Restriction> rules;
  for (const OsmRelationPart* begin = parts.begin(); begin != parts.end();) {
    const OsmRelationPart* end = begin + 1;
    while (end != parts.end() && end->id == begin->id) ++end;
    judge_relation({begin, end}, rules, counts);
    begin = end;
  }
  return rules;
}

}  // namespace byway::io
