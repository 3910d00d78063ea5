// The questions of `RoadDecoder` that have many ends. The scheme answers them for the ends' terminals.
#include "engine/labels/roads/query/road_decoder.h"

namespace byway::roads {
namespace {

Role role_of_facility(Heading heading) { return heading == Heading::kFromFacility ? Role::kSource : Role::kTarget; }
Role role_of_place(Heading heading) { return heading == Heading::kFromFacility ? Role::kTarget : Role::kSource; }

}  // namespace

RoadDecoder::Columns RoadDecoder::columns_of(std::span<const Spot> spots, Role role) {
  Columns columns{.starts = {0}};
  for (const Spot& spot : spots) {
    ends_.append_terminals(Anchors(spot, role, shared_), role, shared_, columns.terminals);
    columns.starts.push_back(columns.terminals.size());
  }
  // Few terminals are quicker sorted, and many are quicker looked up.
  if (columns.terminals.size() < view_.state_count() / 16) {
    std::vector<Terminal*> order;
    order.reserve(columns.terminals.size());
    for (Terminal& terminal : columns.terminals) order.push_back(&terminal);
    std::ranges::sort(order, {}, &Terminal::vertex);
    for (Terminal* terminal : order) {
      if (columns.states.empty() || columns.states.back().vertex != terminal->vertex)
        columns.states.emplace_back(terminal->vertex);
      terminal->vertex = static_cast<Vertex>(columns.states.size() - 1);
    }
    return columns;
  }
  std::vector<Vertex> column(view_.state_count(), kNoVertex);
  for (Terminal& terminal : columns.terminals) {
    if (column[terminal.vertex] == kNoVertex) {
      column[terminal.vertex] = static_cast<Vertex>(columns.states.size());
      columns.states.emplace_back(terminal.vertex);
    }
    terminal.vertex = column[terminal.vertex];
  }
  return columns;
}

void RoadDecoder::set_targets(std::span<const Spot> targets) {
  Decoder::set_targets(targets);
  columns_ = columns_of(targets, Role::kTarget);
  if (!columns_.states.empty()) states_->set_targets(columns_.states);
  near_targets_.clear();
  for (std::uint32_t i = 0; i < targets.size(); ++i) near_targets_.add(Anchors(targets[i], Role::kTarget, shared_), i);
  near_targets_.sort();
}

void RoadDecoder::distances_from(const Spot& source, std::span<Distance> results) {
  const Anchors anchors(source, Role::kSource, shared_);
  terminals_.clear();
  if (!columns_.states.empty()) ends_.append_terminals(anchors, Role::kSource, shared_, terminals_);
  row_.resize(columns_.states.size());
  least_.assign(row_.size(), kUnreachable);
  for (const Terminal& terminal : terminals_) {
    states_->distances_from(terminal.vertex, row_);
    for (std::size_t i = 0; i < row_.size(); ++i) least_[i] = std::min(least_[i], row_[i] + terminal.offset);
  }
  for (std::size_t i = 0; i < targets_.size(); ++i) {
    Distance best = kUnreachable;
    for (std::size_t j = columns_.starts[i]; j < columns_.starts[i + 1]; ++j)
      best = std::min(best, least_[columns_.terminals[j].vertex] + columns_.terminals[j].offset);
    results[i] = best;
  }
  near_targets_.for_each_near(anchors, [&](std::uint32_t i) {
    const Anchors target(targets_[i], Role::kTarget, shared_);
    results[i] = std::min(results[i], ends_.local_trip(anchors, target, shared_).distance);
  });
}

RoadDecoder::Seeds RoadDecoder::seeds_of(std::span<const Facility> facilities, Heading heading) {
  Seeds seeds{.nearby = NearbyEnds(view_)};
  for (std::uint32_t f = 0; f < facilities.size(); ++f) {
    const Anchors anchors(facilities[f].spot, role_of_facility(heading), shared_);
    seeds.nearby.add(anchors, f);
    terminals_.clear();
    ends_.append_terminals(anchors, role_of_facility(heading), shared_, terminals_);
    for (const Terminal& terminal : terminals_) {
      seeds.of_states.push_back({terminal.vertex, terminal.offset + facilities[f].offset});
      seeds.facility.push_back(f);
    }
  }
  seeds.nearby.sort();
  return seeds;
}

Nearest RoadDecoder::nearest_of(const Anchors& place, std::span<const Terminal> terminals,
                                std::span<const Nearest> of_states, const Seeds& seeds,
                                std::span<const Facility> facilities, Heading heading) {
  Nearest best;
  for (const Terminal& terminal : terminals) {
    const Nearest& nearest = of_states[terminal.vertex];
    if (nearest.distance != kUnreachable)
      best = std::min(best, {nearest.distance + terminal.offset, seeds.facility[nearest.facility]});
  }
  seeds.nearby.for_each_near(place, [&](std::uint32_t f) {
    const Anchors facility(facilities[f].spot, role_of_facility(heading), shared_);
    const LocalTrip trip = heading == Heading::kFromFacility ? ends_.local_trip(facility, place, shared_)
                                                             : ends_.local_trip(place, facility, shared_);
    if (trip.distance != kUnreachable) best = std::min(best, {trip.distance + facilities[f].offset, f});
  });
  return best;
}

void RoadDecoder::sweep(std::span<const Facility> facilities, Heading heading, std::span<Nearest> results) {
  const Seeds seeds = seeds_of(facilities, heading);
  std::vector<Nearest> of_states(view_.state_count());
  states_->sweep(seeds.of_states, heading, of_states);
  for (Vertex node = 0; node < results.size(); ++node) {
    const Anchors place(node, role_of_place(heading), shared_);
    terminals_.clear();
    ends_.append_terminals(place, role_of_place(heading), shared_, terminals_);
    results[node] = nearest_of(place, terminals_, of_states, seeds, facilities, heading);
  }
}

void RoadDecoder::find_nearest(std::span<const Facility> facilities, Heading heading, std::span<const Spot> places,
                               std::span<Nearest> results) {
  const Seeds seeds = seeds_of(facilities, heading);
  const Columns columns = columns_of(places, role_of_place(heading));
  std::vector<Nearest> of_states(columns.states.size());
  states_->find_nearest(seeds.of_states, heading, columns.states, of_states);
  for (std::size_t i = 0; i < places.size(); ++i) {
    results[i] =
        nearest_of(Anchors(places[i], role_of_place(heading), shared_),
                   std::span(columns.terminals).subspan(columns.starts[i], columns.starts[i + 1] - columns.starts[i]),
                   of_states, seeds, facilities, heading);
  }
}

}  // namespace byway::roads
