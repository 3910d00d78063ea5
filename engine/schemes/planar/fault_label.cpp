#include "engine/schemes/planar/fault_label.h"

#include <bit>

#include "engine/core/sort.h"

namespace byway::planar {
namespace {

/// The last place before `end` that is `from` or less than `reach` beyond it. Gallops, and so reads few positions.
Place last_within(const LabelReader& labels, Place from, Place end, Distance reach) {
  const Distance limit = labels.position(from).depth + reach;
  const auto can_advance = [&](Place step) { return step < end - from && labels.position(from + step).depth < limit; };
  Place step = 1;
  for (; can_advance(step); step *= 2) from += step;
  for (step /= 2; step > 0; step /= 2) {
    if (can_advance(step)) from += step;
  }
  return from;
}

void append_net(const LabelReader& labels, const TailDistance& to_tail, Place begin, Place end,
                std::vector<NetPoint>& points) {
  const auto last_in_reach = [&](Place from) {
    return last_within(labels, from, end, labels.tolerances().net.of(to_tail.at(labels.position(from).depth)));
  };
  std::uint32_t count = 0;
  for (Place uncovered = begin; uncovered < end; ++count) {
    const Place point = last_in_reach(uncovered);
    points.push_back({point, std::min(std::countr_zero(count) / 2, NetPoint::kCoarsest)});
    uncovered = last_in_reach(point) + 1;
  }
}

/// Appends the places of the slot's portals on tails.
void read_edge_set(const LabelReader& labels, const Region& region, Slot slot, std::vector<Place>& places) {
  const Connections connections = labels.connections(slot);
  if (labels.has_spans()) labels.addresses(connections);
  for (std::size_t index = 0; index < connections.rows.count; ++index) {
    const auto portal = static_cast<Portal>(connections.portal[index]);
    if (portal < region.first_apex_portal()) places.push_back(region.first_place + portal);
  }
}

void read_sheet(const LabelReader& labels, const Region& region, std::vector<Place>& places) {
  Slot slot = region.first_apex_slot;
  for (const Place apex : labels.apices(region)) {
    places.push_back(apex);
    read_edge_set(labels, region, slot++, places);
  }
  for (const Link& link : labels.links(region)) {
    places.push_back(static_cast<Place>(link.from));
    places.push_back(static_cast<Place>(link.to));
  }
}

}  // namespace

void append_net_points(const LabelReader& labels, Place fault, std::vector<NetPoint>& points) {
  for (const Membership& membership : labels.memberships(fault)) {
    const Region& region = labels.region(membership.region);
    const std::array<TailDistance, 2> to_tails = labels.tail_distances(membership);
    for (int side = 0; side < 2; ++side) {
      if (to_tails[side].connections.empty()) continue;
      append_net(labels, to_tails[side], region.first_place + region.tail_begin(side),
                 region.first_place + region.tail_end(side), points);
    }
  }
}

void append_sheets(const LabelReader& labels, Place place, std::vector<RegionIndex>& sheets) {
  // Each region of the place is a root, whose sheet comes first, or a child of another one.
  const std::span<const Membership> memberships = labels.memberships(place);
  if (!memberships.empty()) sheets.push_back(memberships.front().region);
  for (const Membership& membership : memberships) {
    for (const RegionIndex child : labels.region(membership.region).children) {
      if (child != kNoRegion) sheets.push_back(child);
    }
  }
}

LabelExtent add_fault_label(const LabelReader& labels, Vertex vertex, Pieces& pieces) {
  const LabelReader recorder = labels.recording_to(pieces);
  const Place fault = recorder.place_of(vertex);
  std::vector<NetPoint> points{{fault, 0}};
  append_net_points(recorder, fault, points);

  if (labels.has_spans()) {
    for (const Membership& membership : recorder.memberships(fault)) recorder.relays(membership.slot);
  }

  LabelExtent extent;
  std::vector<Place> places;
  std::vector<RegionIndex>& sheets = extent.sheets;
  for (const NetPoint& point : points) {
    places.push_back(point.place);
    append_sheets(labels, point.place, sheets);
    for (const Membership& membership : recorder.memberships(point.place)) {
      read_edge_set(recorder, labels.region(membership.region), membership.slot, places);
      extent.slots.push_back(membership.slot);
    }
  }
  sort_distinct(sheets);
  for (const RegionIndex sheet : sheets) read_sheet(recorder, recorder.region(sheet), places);
  sort_distinct(places);
  for (const Place place : places) recorder.position(place);
  return extent;
}

}  // namespace byway::planar
