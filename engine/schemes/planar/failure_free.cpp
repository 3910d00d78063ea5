#include "engine/schemes/planar/failure_free.h"

namespace byway::planar {
namespace {

/// A connection of the source or the target.
struct Approach {
  Portal portal = 0;
  std::uint64_t tail = kNoPlace;
  Distance depth = 0;
  Distance length = 0;
};

struct Meeting {
  Distance length = kUnreachable;
  std::array<Membership, 2> members{};
  std::array<Approach, 2> approaches{};
};

/// Merges two covers. As neither has a dominated connection, the best pair are neighbours in the merged order.
void meet_in_region(const LabelReader& labels, const std::array<Membership, 2>& members, Meeting& best) {
  const Place first_place = labels.region(members[0].region).first_place;
  const std::array covers{labels.connections(members[0].slot), labels.connections(members[1].slot)};
  std::array<std::size_t, 2> next{};
  std::array<Approach, 2> last{};
  const auto next_portal = [&](int side) {
    return next[side] < covers[side].rows.count ? covers[side].portal[next[side]] : kNoPlace;
  };
  for (std::size_t left = covers[0].rows.count + covers[1].rows.count; left > 0; --left) {
    const int side = next_portal(0) <= next_portal(1) ? 0 : 1;
    const auto portal = static_cast<Portal>(next_portal(side));
    const Position& position = labels.position(first_place + portal);
    last[side] = {portal, position.tail, position.depth, covers[side].length[next[side]++]};
    if (last[0].tail != last[1].tail) continue;
    const Distance length = length_through(last[0], last[1].depth) + last[1].length;
    if (length < best.length) best = {length, members, last};
  }
}

Meeting meet(const LabelReader& labels, Place source, Place target) {
  const std::span<const Membership> of_source = labels.memberships(source);
  const std::span<const Membership> of_target = labels.memberships(target);
  Meeting best;
  const std::size_t depth = std::min(of_source.size(), of_target.size());
  for (std::size_t level = 0; level < depth && of_source[level].region == of_target[level].region; ++level) {
    meet_in_region(labels, {of_source[level], of_target[level]}, best);
  }
  return best;
}

}  // namespace

Distance failure_free_distance(const LabelReader& labels, Place source, Place target) {
  return source == target ? 0 : meet(labels, source, target).length;
}

bool may_lie_within(const LabelReader& labels, Place source, Place place, Place target, Distance length) {
  return add(failure_free_distance(labels, source, place), failure_free_distance(labels, place, target)) <=
         labels.tolerances().cover.stretch(length);
}

Plan failure_free_plan(const LabelReader& labels, Place source, Place target) {
  if (source == target) return {0, {}};
  const auto [length, members, approaches] = meet(labels, source, target);
  if (length == kUnreachable) return {};
  const Place first_place = labels.region(members[0].region).first_place;
  const Place entry = first_place + approaches[0].portal;
  const Place exit = first_place + approaches[1].portal;
  return {length,
          {{StepKind::kToPortal, source, entry, approaches[0].length, members[0], approaches[0].portal},
           {StepKind::kAlongTail, entry, exit, length - approaches[0].length - approaches[1].length},
           {StepKind::kFromPortal, exit, target, approaches[1].length, members[1], approaches[1].portal}}};
}

}  // namespace byway::planar
