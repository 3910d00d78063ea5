#include "engine/labels/roads/query/trip_end.h"

#include "engine/core/sort.h"

namespace byway::roads {

Anchors::Anchors(const Spot& spot, Role role, const Changes& changes) {
  const Beyond& beyond = spot.beyond;
  if (!beyond.is_set()) {
    if (!changes.closes(spot.vertex)) anchors_[count_++] = {spot.vertex};
    return;
  }
  for (const bool is_onward : {true, false}) {
    const ArcIndex arc = is_onward ? beyond.onward : beyond.back;
    const Vertex tail = is_onward ? spot.vertex : beyond.next;
    const Vertex head = is_onward ? beyond.next : spot.vertex;
    const Distance weight = arc == kNoArc ? kUnreachable : changes.arc_weight(tail, arc);
    if (weight == kUnreachable) continue;
    const Distance position = is_onward ? beyond.near_part(weight) : weight - beyond.near_part(weight);
    const std::uint64_t share = is_onward ? beyond.share : (std::uint64_t{1} << Beyond::kShareBits) - beyond.share;
    Anchor& anchor = anchors_[count_++];
    anchor = role == Role::kSource ? Anchor{head, weight - position, tail, arc, share, position}
                                   : Anchor{tail, position, head, arc, share, position};
    if (head == tail) anchor.neighbour = kNoVertex;
  }
}

std::array<Distance, 2> TripEnds::offsets_now(Vertex node, Role role, const Changes& changes) {
  if (!changes.touches(view_.road_index(node))) {
    if (const auto stored = view_.offsets(node, role == Role::kSource)) return *stored;
  }
  if (role == Role::kSource) {
    search_.start_at(node, changes);
    return {search_.to_end(0), search_.to_end(1)};
  }
  const Road& road = view_.road_of(node);
  std::array<Distance, 2> offsets{kUnreachable, kUnreachable};
  for (int end = 0; end < road.end_count(); ++end) {
    search_.enter(road, end, changes);
    offsets[end] = search_.to_node(node);
  }
  return offsets;
}

void TripEnds::append_terminals(const Anchors& anchors, Role role, const Changes& changes,
                                std::vector<Terminal>& terminals) {
  const auto before = static_cast<std::ptrdiff_t>(terminals.size());
  for_each_terminal(anchors, role, changes, [&](Terminal terminal, const Anchor& /*anchor*/, int /*end*/) {
    const auto known =
        std::ranges::find(terminals.begin() + before, terminals.end(), terminal.vertex, &Terminal::vertex);
    if (known == terminals.end()) return terminals.push_back(terminal);
    known->offset = std::min(known->offset, terminal.offset);
  });
}

LocalTrip TripEnds::local_trip(const Anchors& source, const Anchors& target, const Changes& changes) {
  LocalTrip best;
  const auto offer = [&](const LocalTrip& trip) { best = trip.distance < best.distance ? trip : best; };
  for (const Anchor& first : source) {
    for (const Anchor& last : target) {
      if (first.arc != kNoArc && first.arc == last.arc && first.share <= last.share)
        offer({last.position - std::min(first.position, last.position)});
    }
  }
  for (const Anchor& first : source) {
    if (view_.is_junction(first.node)) continue;
    bool has_searched = false;
    for (const Anchor& last : target) {
      if (view_.is_junction(last.node) || view_.road_index(last.node) != view_.road_index(first.node)) continue;
      if (!std::exchange(has_searched, true)) search_.start_at(first.node, changes);
      offer({add(search_.to_node(last.node), first.offset + last.offset), first.node, last.node});
    }
  }
  return best;
}

void NearbyEnds::add(const Anchors& anchors, std::uint32_t index) {
  for_each_key(anchors, [&](std::uint64_t key) { entries_.emplace_back(key, index); });
}

void NearbyEnds::sort() { sort_distinct(entries_); }

}  // namespace byway::roads
