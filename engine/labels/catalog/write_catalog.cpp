#include "engine/labels/catalog/write_catalog.h"

#include <algorithm>

namespace byway {
namespace {

void write_names(const Names& names, const std::string& what, const Team& team, ArraySink& sink) {
  sink.set(what + "_ids", names.count);
  if (names.kind == Names::Kind::kRange) {
    sink.set("first_" + what + "_id", names.first);
  } else if (names.kind == Names::Kind::kNumbers) {
    sink.put(team, "ids/" + what + "_number", names.numbers);
  } else {
    sink.put(team, "ids/" + what + "_text_end", names.text_ends);
    sink.put(team, "ids/" + what + "_text", names.text);
  }
}

std::uint64_t bytes_of(const Names& names) {
  return 8 * (names.numbers.size() + names.text_ends.size()) + names.text.size();
}

}  // namespace

void write_names_and_units(const Network& network, const Team& team, ArraySink& sink) {
  write_names(network.vertex_names, "vertex", team, sink);
  write_names(network.edge_names, "edge", team, sink);
  write_names(network.way_names, "way", team, sink);
  if (!network.arc_way.empty()) {
    std::vector<std::uint32_t> arc_counts(network.way_names.count);
    for (const std::uint32_t way : network.arc_way) ++arc_counts[way];
    sink.put(team, "ids/way_arc_count", arc_counts);
  }
  sink.set("weight_decimals", network.units.weight_decimals);
  sink.set("weight_name", network.units.weight_name);
  if (network.coordinates.empty()) return;
  sink.put(team, "ids/coordinates", network.coordinates);
  sink.set("coordinate_decimals", network.units.coordinate_decimals);
  sink.set("geographic", int{network.units.geographic});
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

std::uint64_t catalog_bytes(const Network& network) {
  const std::uint64_t for_each_arc = 8 + weight_width(network.graph) + (network.arc_way.empty() ? 0 : 4);
  return 4 * network.graph.first_out.size() + for_each_arc * network.graph.arc_count() +
         8 * network.coordinates.size() + bytes_of(network.vertex_names) + bytes_of(network.edge_names) +
         bytes_of(network.way_names);
}

}  // namespace byway
