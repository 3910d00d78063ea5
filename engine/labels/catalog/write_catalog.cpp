#include "engine/labels/catalog/write_catalog.h"

#include <algorithm>

#include "engine/core/error.h"
#include "engine/labels/catalog/stored_map.h"
#include "engine/parallel/delivery.h"
#include "engine/parallel/sums.h"

namespace byway {
namespace {

/// Declares an array of every rank's rows, joined in rank order, and writes this rank's.
template <class Row>
void put_joined(const std::string& name, const std::vector<Row>& rows, const Team& team, ArraySink& sink) {
  const PrefixSum place = sum_before(team, rows.size());
  sink.declare(name, ArrayShape::of<Row>(place.total));
  sink.write(name, place.before, rows);
}

/// That, unless no rank has a row.
template <class Row>
void put_if_any(const std::string& name, const std::vector<Row>& rows, const Team& team, ArraySink& sink) {
  if (team.sum(rows.size()) > 0) put_joined(name, rows, team, sink);
}

/// `put_joined`, for a `VariableWidthArray`.
void put_joined_narrowed(const std::string& name, std::span<const std::uint64_t> values, const Team& team,
                         ArraySink& sink) {
  const PrefixSum place = sum_before(team, values.size());
  const std::uint32_t width = VariableWidthArray::width_for(team.max(values.empty() ? 0 : std::ranges::max(values)));
  sink.declare(name, {.rows = place.total, .element_bytes = width});
  sink.write_narrowed(name, width, place.before, values);
}

void write_names(const Names& run, std::uint32_t count, const std::string& what, const Team& team, ArraySink& sink) {
  sink.set(what + "_ids", count);
  if (run.kind == Names::Kind::kRange) {
    sink.set("first_" + what + "_id", first_id_of_whole(run, count, team));
  } else if (run.kind == Names::Kind::kNumbers) {
    put_joined("ids/" + what + "_number", run.numbers, team, sink);
  } else {
    put_joined("ids/" + what + "_text_end", text_ends_in_whole(run, team), team, sink);
    put_joined("ids/" + what + "_text", run.text, team, sink);
  }
}

/// Collective: for this rank's run of the ways.
std::vector<std::uint32_t> count_arcs_of_ways(const NetworkSlice& slice, const Team& team) {
  const Share mine = team.share_of(slice.way_count);
  std::vector<std::uint32_t> counts(mine.size());
  GrowingArray<std::uint32_t> elsewhere;
  for (const std::uint32_t way : slice.held.arc_way) {
    if (way - mine.begin < mine.size()) {
      ++counts[way - mine.begin];
    } else {
      elsewhere.push_back(way);
    }
  }
  for (const std::uint32_t way : send_to_owners(team, std::move(elsewhere), Owners(slice.way_count, team))) {
    ++counts[way - mine.begin];
  }
  return counts;
}

/// Collective: the runs that start among this rank's edges. An edge without arcs stays in the run before it.
std::vector<WayRun> find_way_runs(const NetworkSlice& slice, const Team& team) {
  constexpr std::uint32_t kNoWay = UINT32_MAX;
  const Network& held = slice.held;
  const Share mine = team.share_of(slice.edge_count);
  std::vector<std::uint32_t> ways(mine.size(), kNoWay);
  GrowingArray<WayRun> elsewhere;
  for (std::size_t a = 0; a < held.arc_way.size(); ++a) {
    if (held.arc_edge[a] - mine.begin < mine.size()) {
      ways[held.arc_edge[a] - mine.begin] = held.arc_way[a];
    } else {
      elsewhere.push_back({held.arc_edge[a], held.arc_way[a]});
    }
  }
  const Owners owners(slice.edge_count, team);
  elsewhere = send_to_owners(team, std::move(elsewhere), [&](const WayRun& run) { return owners(run.first_edge); });
  for (const WayRun& run : elsewhere) ways[run.first_edge - mine.begin] = run.way;

  std::vector<WayRun> runs;
  for (std::size_t i = 0; i < ways.size(); ++i) {
    if (ways[i] != kNoWay && (runs.empty() || runs.back().way != ways[i]))
      runs.push_back({static_cast<std::uint32_t>(mine.begin + i), ways[i]});
  }
  std::vector<std::uint32_t> last_ways = gather_values(team, runs.empty() ? kNoWay : runs.back().way);
  last_ways.resize(team.rank());
  std::erase(last_ways, kNoWay);
  if (!runs.empty() && !last_ways.empty() && last_ways.back() == runs.front().way) runs.erase(runs.begin());
  return runs;
}

void write_details(const RoadDetails& details, const Team& team, ArraySink& sink) {
  sink.set("details_by", details.are_by_way ? "way" : "edge");
  put_if_any(map_arrays::kKinds, details.kinds, team, sink);
  if (team.sum(details.streets.size()) > 0) {
    write_names(details.street_names, narrow<std::uint32_t>(team.sum(details.street_names.count)), "street", team,
                sink);
    put_joined_narrowed(map_arrays::kStreets,
                        std::vector<std::uint64_t>(details.streets.begin(), details.streets.end()), team, sink);
  }
  const PrefixSum place = sum_before(team, details.shape_points.size());
  if (place.total == 0) return;
  std::vector<std::uint64_t> starts = details.shape_starts();
  for (std::uint64_t& start : starts) start += place.before;
  put_joined_narrowed(map_arrays::kShapeEnds, std::span(starts).subspan(1), team, sink);
  put_joined(map_arrays::kShapes, details.shape_points, team, sink);
}

void write_rules(DrivingRules rules, Vertex vertex_count, const Team& team, ArraySink& sink) {
  if (team.max(rules.empty() ? 0 : 1) == 0) return;
  sort_rules(rules, vertex_count, team);
  std::vector<StoredTurn> turns;
  std::vector<Vertex> paths;
  for (const TurnRule& turn : rules.turns) {
    turns.push_back({narrow<std::uint32_t>(turn.path.size()), turn.is_only ? 1U : 0U});
    paths.insert(paths.end(), turn.path.begin(), turn.path.end());
  }
  put_if_any(map_arrays::kTurns, turns, team, sink);
  put_if_any(map_arrays::kTurnVertices, paths, team, sink);
  put_if_any(map_arrays::kBarriers, rules.barriers, team, sink);
  put_if_any(map_arrays::kZones, rules.zones, team, sink);
  put_if_any(map_arrays::kDestinationRoads, rules.destination_roads, team, sink);
}

std::uint64_t bytes_of(const Names& names) {
  return 8 * (names.numbers.size() + names.text_ends.size()) + names.text.size();
}

std::uint64_t bytes_of(const RoadDetails& details) {
  return details.kinds.size() + 4 * (details.streets.size() + details.shape_sizes.size()) +
         8 * details.shape_points.size() + bytes_of(details.street_names);
}

std::uint64_t bytes_of(const DrivingRules& rules) {
  std::uint64_t bytes = 4 * (rules.barriers.size() + rules.zones.size()) + 8 * rules.destination_roads.size();
  for (const TurnRule& turn : rules.turns) bytes += sizeof(StoredTurn) + 4 * turn.path.size();
  return bytes;
}

/// Without the offset that closes the last row.
std::uint64_t bytes_of(const Network& network, std::uint64_t width) {
  const std::uint64_t for_each_arc = 8 + width + (network.arc_way.empty() || network.is_map ? 0 : 4);
  const std::uint64_t for_each_way = network.is_map ? 4 + sizeof(WayRun) : 0;
  return std::uint64_t{4} * network.graph.vertex_count() + for_each_arc * network.graph.arc_count() +
         8 * network.coordinates.size() + bytes_of(network.vertex_names) + bytes_of(network.edge_names) +
         bytes_of(network.way_names) + for_each_way * network.way_names.count + bytes_of(network.details) +
         bytes_of(network.rules);
}

}  // namespace

void write_names_and_units(const NetworkSlice& slice, const Team& team, ArraySink& sink) {
  const Network& held = slice.held;
  write_names(held.vertex_names, slice.vertex_count, "vertex", team, sink);
  write_names(held.edge_names, slice.edge_count, "edge", team, sink);
  write_names(held.way_names, slice.way_count, "way", team, sink);
  if (slice.way_count > 0 && slice.arc_count > 0) {
    put_joined("ids/way_arc_count", count_arcs_of_ways(slice, team), team, sink);
    if (held.is_map) put_joined(map_arrays::kWayRuns, find_way_runs(slice, team), team, sink);
  }
  if (held.is_map) write_details(held.details, team, sink);
  write_rules(held.rules, slice.vertex_count, team, sink);
  sink.set("weight_decimals", held.units.weight_decimals);
  sink.set("weight_name", held.units.weight_name);
  if (!slice.has_coordinates) return;
  put_joined("ids/coordinates", held.coordinates, team, sink);
  sink.set("coordinate_decimals", held.units.coordinate_decimals);
  sink.set("geographic", int{held.units.geographic});
}

void write_names_and_units(const Network& network, const Team& team, ArraySink& sink) {
  write_names_and_units(NetworkSlice::of(network, team), team, sink);
}

void write_graph(const NetworkSlice& slice, const Team& team, ArraySink& sink) {
  const Network& held = slice.held;
  put_joined("graph/first_out", offsets_in_whole(held.graph, team), team, sink);
  put_joined("graph/head", held.graph.head, team, sink);
  put_joined("graph/edge", held.arc_edge, team, sink);
  if (!held.is_map) put_if_any("graph/way", held.arc_way, team, sink);
  put_joined_narrowed("graph/weight", held.graph.weight, team, sink);
}

void write_graph(const Network& network, const Team& team, ArraySink& sink) {
  const Graph& graph = network.graph;
  sink.put(team, "graph/first_out", graph.first_out);
  sink.put(team, "graph/head", graph.head);
  sink.put(team, "graph/edge", network.arc_edge);
  if (!network.arc_way.empty() && !network.is_map) sink.put(team, "graph/way", network.arc_way);
  sink.put_narrowed(team, "graph/weight", graph.weight);
}

std::uint32_t weight_width(const Graph& graph) {
  return VariableWidthArray::width_for(graph.weight.empty() ? 0 : std::ranges::max(graph.weight));
}

std::uint64_t catalog_bytes(const Network& network) { return 4 + bytes_of(network, weight_width(network.graph)); }

std::uint64_t catalog_bytes(const NetworkSlice& slice, const Team& team) {
  return 4 + team.sum(bytes_of(slice.held, team.max(weight_width(slice.held.graph))));
}

}  // namespace byway
