#include "engine/labels/roads/fold/placement.h"

namespace byway::roads {
namespace {

using Parents = std::array<const Link*, 2>;

/// A junction, as a place on the road that reaches it by `link`.
Placement end_of(const Road& road, const Link& link) {
  const int end = road.junction[0] == link.other && road.hop[0] == link.last ? 0 : 1;
  Placement place{.step = end == 0 ? Step{kFirstOnChain - 1} : std::numeric_limits<Step>::max(),
                  .to_end = {kUnreachable, kUnreachable}};
  place.to_end[end] = 0;
  place.from_end = place.to_end;
  return place;
}

Placement place_between(Vertex node, Parents links, std::array<Placement, 2> parents) {
  const int count = links[1] == nullptr ? 1 : 2;
  Placement place{.root = node,
                  .step = kOffChain,
                  .road = {{links[0]->other, count == 1 ? kNoVertex : links[1]->other},
                           {links[0]->last, count == 1 ? kNoVertex : links[1]->last}},
                  .to_end = {kUnreachable, kUnreachable},
                  .from_end = {kUnreachable, kUnreachable}};
  bool is_on_chain = count == 2;
  for (int i = 0; i < count; ++i) {
    if (parents[i].root == kNoVertex) continue;
    place.root = parents[i].root;
    place.road = parents[i].road;
    is_on_chain = is_on_chain && parents[i].step >= kFirstOnChain && links[0]->other != links[1]->other;
  }
  for (int i = 0; i < count; ++i) {
    if (parents[i].root == kNoVertex) parents[i] = end_of(place.road, *links[i]);
    for (int end = 0; end < 2; ++end) {
      place.to_end[end] = std::min(place.to_end[end], add(links[i]->out, parents[i].to_end[end]));
      place.from_end[end] = std::min(place.from_end[end], add(parents[i].from_end[end], links[i]->in));
    }
  }
  if (is_on_chain) {
    const int lower = parents[0].step < parents[1].step ? 0 : 1;
    place.step = static_cast<Step>(parents[lower].step + links[lower]->segments);
  }
  return place;
}

}  // namespace

GrowingArray<Placement> place_nodes(const Contraction& contraction) {
  constexpr std::size_t kNodesAtOnce = 1 << 14;
  const Team& team = contraction.team();
  const Vertex first = contraction.first();
  GrowingArray<Placement> places(contraction.size());
  for_each_index(places.size(), [&](std::size_t node) { places[node] = {}; });
  std::vector<std::array<Placement, 2>> parents;
  for (const std::vector<Vertex>& round : contraction.rounds() | std::views::reverse) {
    const std::uint64_t longest = team.max(round.size());
    for (std::size_t begin = 0; begin < longest; begin += kNodesAtOnce) {
      const std::span<const Vertex> rest = std::span(round).subspan(std::min(begin, round.size()));
      const std::span<const Vertex> nodes = rest.first(std::min(rest.size(), kNodesAtOnce));
      parents.resize(nodes.size());
      ask_owners(
          team, 2 * nodes.size(),
          [&](std::size_t i) {
            const Parents links = contraction.live_links(nodes[i / 2]);
            return (links[i % 2] == nullptr ? links[0] : links[i % 2])->other;
          },
          contraction.owners(), [&](Vertex parent) { return places[parent - first]; },
          [&](std::size_t i, const Placement& place) { parents[i / 2][i % 2] = place; });
      for_each_index(nodes.size(), [&](std::size_t i) {
        places[nodes[i]] = place_between(first + nodes[i], contraction.live_links(nodes[i]), parents[i]);
      });
    }
  }
  return places;
}

}  // namespace byway::roads
