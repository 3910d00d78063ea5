#include "io/readers/osm/osm_driving.h"

#include "engine/core/sort.h"
#include "io/readers/ids/numeric_ids.h"
#include "io/readers/osm/turn_paths.h"
#include "io/readers/street_names.h"

namespace byway::io {
namespace {

/// Collective: for each way of this rank's run, `fact_of(i)` from the rank that has it as its road i.
template <class FactOf>
auto file_by_way(const NumberedRoads& roads, const FactOf& fact_of) {
  struct Filed {
    std::uint32_t way;
    std::invoke_result_t<FactOf, std::size_t> fact;
  };
  const PrefixSum place = sum_before(roads.team, roads.way_names.count);
  const Owners owners(place.total, roads.team);
  std::vector<decltype(Filed::fact)> facts(roads.way_names.count);
  ask_owners(
      roads.team, roads.numbers.size(),
      [&](std::size_t i) {
        return Filed{roads.numbers[i].way, fact_of(i)};
      },
      [&](const Filed& filed) { return owners(filed.way); },
      [&](const Filed& filed) {
        facts[filed.way - place.before] = filed.fact;
        return '\0';
      },
      [](std::size_t, char) {});
  return facts;
}

/// Where a way's stops are.
struct WayHolder {
  std::uint64_t first_stop;
  std::uint32_t stop_count;  ///< 0 for a way that is not in the network.
  int rank;
  bool goes_forward;
  bool goes_backward;
};

std::map<std::int64_t, MemberWay> fetch_ways(const NumberedRoads& roads, const std::vector<std::int64_t>& ids) {
  const Team& team = roads.team;
  const std::vector<WayHolder> filed = file_by_way(roads, [&](std::size_t i) {
    const CurrentWays::Road& road = roads.ways.roads[i];
    return WayHolder{road.first_node, road.node_count, team.rank(), road.car.forward_speed > 0,
                     road.car.backward_speed > 0};
  });
  const NumberFinder finder(team, roads.way_names);
  std::vector<WayHolder> holders(ids.size());
  ask_owners(
      team, ids.size(), [&](std::size_t i) { return ids[i]; }, [&](std::int64_t id) { return finder.owner(id); },
      [&](std::int64_t id) { return finder.find_here(id) == kNoSuchId ? WayHolder{} : filed[finder.find_here(id)]; },
      [&](std::size_t i, const WayHolder& holder) { holders[i] = holder; });

  struct WantedStop {
    std::uint64_t stop;
    std::int64_t rank;
  };
  std::vector<WantedStop> wanted;
  for (const WayHolder& holder : holders) {
    for (std::uint32_t i = 0; i < holder.stop_count; ++i) wanted.push_back({holder.first_stop + i, holder.rank});
  }
  std::vector<Vertex> vertices(wanted.size());
  ask_owners(
      team, wanted.size(), [&](std::size_t i) { return wanted[i]; },
      [](const WantedStop& stop) { return static_cast<int>(stop.rank); },
      [&](const WantedStop& stop) { return roads.stops[stop.stop].vertex; },
      [&](std::size_t i, Vertex v) { vertices[i] = v; });

  std::map<std::int64_t, MemberWay> ways;
  auto next = vertices.begin();
  for (std::size_t i = 0; i < ids.size(); next += holders[i++].stop_count) {
    if (holders[i].stop_count == 0) continue;
    ways[ids[i]] = {
        {next, std::unique(next, next + holders[i].stop_count)}, holders[i].goes_forward, holders[i].goes_backward};
  }
  return ways;
}

/// Calls `visit` with each run of sorted `items` that have the same tail and head.
template <class Visit>
void for_each_pair(GrowingArray<DestinationArcs>& items, const Visit& visit) {
  const auto ends_of = [](const DestinationArcs& arcs) { return std::pair(arcs.tail, arcs.head); };
  std::ranges::sort(items, {}, ends_of);
  for (std::size_t begin = 0, end = 0; begin < items.size(); begin = end) {
    DestinationArcs sum{items[begin].tail, items[begin].head, 0};
    for (; end < items.size() && ends_of(items[end]) == ends_of(sum); ++end) sum.count += items[end].count;
    visit(sum);
  }
}

}  // namespace

RoadDetails NumberedRoads::details() const {
  std::vector<std::uint32_t> streets(numbers.size());
  for (std::size_t i = 0; i < streets.size(); ++i) streets[i] = ways.roads[i].street;
  RoadDetails found{.are_by_way = true, .street_names = number_streets(team, ways.streets, streets)};
  found.streets = file_by_way(*this, [&](std::size_t i) { return streets[i]; });
  found.kinds = file_by_way(*this, [&](std::size_t i) { return ways.roads[i].kind; });
  drop_empty_details(team, found);
  return found;
}

std::vector<TurnRule> NumberedRoads::trace(const std::vector<Restriction>& rules, const Names& vertex_names,
                                           TurnCounts& counts) const {
  std::vector<std::int64_t> way_ids;
  std::vector<std::int64_t> node_ids;
  for (const Restriction& rule : rules) {
    for (const auto* ids : {&rule.from, &rule.via_ways, &rule.to})
      way_ids.insert(way_ids.end(), ids->begin(), ids->end());
    node_ids.insert(node_ids.end(), rule.via_nodes.begin(), rule.via_nodes.end());
  }
  sort_distinct(way_ids);
  Members members{.ways = fetch_ways(*this, way_ids)};
  std::vector<std::int64_t> vertices = node_ids;
  NumberFinder(team, vertex_names).replace_by_indexes(vertices);
  for (std::size_t i = 0; i < node_ids.size(); ++i) {
    if (vertices[i] != kNoSuchId) members.nodes[node_ids[i]] = static_cast<Vertex>(vertices[i]);
  }
  std::vector<TurnRule> turns;
  for (const Restriction& rule : rules) {
    const TurnCounts::Kind outcome = trace_restriction(rule, members, turns);
    ++counts.of[outcome];
    counts.of[TurnCounts::kLiftedAtTimes] += outcome == TurnCounts::kObeyed && rule.is_conditional;
  }
  return turns;
}

DestinationRoads find_destination_roads(const Team& team, GrowingArray<DestinationArcs> arcs,
                                        const NetworkSlice& slice) {
  const Owners owners(slice.vertex_count, team);
  const auto owner_of = [&](const DestinationArcs& some) { return owners(some.tail); };
  const Graph& graph = slice.held.graph;
  arcs = send_to_owners(team, std::move(arcs), owner_of);
  GrowingArray<DestinationArcs> through_arcs;
  for_each_pair(arcs, [&](const DestinationArcs& some) {
    const auto all = std::ranges::count_if(graph.arcs_from(some.tail - slice.first),
                                           [&](ArcIndex a) { return graph.head[a] == some.head; });
    through_arcs.push_back(
        {std::min(some.tail, some.head), std::max(some.tail, some.head), static_cast<std::uint32_t>(all) - some.count});
  });
  through_arcs = send_to_owners(team, std::move(through_arcs), owner_of);
  DestinationRoads roads;
  for_each_pair(through_arcs, [&](const DestinationArcs& through) {
    if (through.count == 0) roads.pairs.push_back({through.tail, through.head});
    roads.mixed += through.count > 0;
  });
  roads.mixed = team.sum(roads.mixed);
  return roads;
}

}  // namespace byway::io
