#include "engine/labels/catalog/write_catalog.h"

#include <algorithm>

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

std::uint64_t bytes_of(const Names& names) {
  return 8 * (names.numbers.size() + names.text_ends.size()) + names.text.size();
}

/// Without the offset that closes the last row.
std::uint64_t bytes_of(const Network& network, std::uint64_t width) {
  const std::uint64_t for_each_arc = 8 + width + (network.arc_way.empty() ? 0 : 4);
  return std::uint64_t{4} * network.graph.vertex_count() + for_each_arc * network.graph.arc_count() +
         8 * network.coordinates.size() + bytes_of(network.vertex_names) + bytes_of(network.edge_names) +
         bytes_of(network.way_names);
}

}  // namespace

void write_names_and_units(const NetworkSlice& slice, const Team& team, ArraySink& sink) {
  const Network& held = slice.held;
  write_names(held.vertex_names, slice.vertex_count, "vertex", team, sink);
  write_names(held.edge_names, slice.edge_count, "edge", team, sink);
  write_names(held.way_names, slice.way_count, "way", team, sink);
  if (slice.way_count > 0 && slice.arc_count > 0) {
    put_joined("ids/way_arc_count", count_arcs_of_ways(slice, team), team, sink);
  }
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

void write_graph(const Network& network, const Team& team, ArraySink& sink) {
  const Graph& graph = network.graph;
  sink.put(team, "graph/first_out", graph.first_out);
  sink.put(team, "graph/head", graph.head);
  sink.put(team, "graph/edge", network.arc_edge);
  if (!network.arc_way.empty()) sink.put(team, "graph/way", network.arc_way);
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
