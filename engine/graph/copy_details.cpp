#include "engine/graph/copy_details.h"

namespace byway {
namespace {

std::vector<VertexPair> ends_of_edges(const Network& network) {
  std::vector<VertexPair> ends(network.edge_names.count, {kNoVertex, kNoVertex});
  const Graph& graph = network.graph;
  for (Vertex tail = 0; tail < graph.vertex_count(); ++tail) {
    for (const ArcIndex a : graph.arcs_from(tail))
      ends[network.arc_edge[a]] = {std::min(tail, graph.head[a]), std::max(tail, graph.head[a])};
  }
  return ends;
}

/// Puts the empty name first, unless it is there. Returns how far the others moved.
std::uint32_t add_empty_name(Names& names) {
  if (names.count == 0 || names.text_ends.front() == 0) return 0;
  names.text_ends.insert(names.text_ends.begin(), 0);
  ++names.count;
  return 1;
}

void copy_kinds_and_streets(const Network& from, Network& to) {
  const RoadDetails& known = from.details;
  RoadDetails& details = to.details;
  const Names& old_ids = known.are_by_way ? from.way_names : from.edge_names;
  const Names& ids = known.are_by_way ? to.way_names : to.edge_names;
  details.street_names = known.street_names;
  const std::uint32_t shift = add_empty_name(details.street_names);
  for (std::uint32_t i = 0; i < ids.count; ++i) {
    const std::optional<std::uint32_t> old = old_ids.find(ids.name(i));
    if (!known.kinds.empty()) details.kinds.push_back(old ? known.kinds[*old] : 0);
    if (!known.streets.empty()) details.streets.push_back(old ? known.streets[*old] + shift : 0);
  }
}

void copy_shapes(const Network& from, Network& to) {
  const std::vector<std::uint64_t> starts = from.details.shape_starts();
  const std::vector<VertexPair> old_ends = ends_of_edges(from);
  const std::vector<VertexPair> ends = ends_of_edges(to);
  const auto renumbered = [&](Vertex v) { return to.vertex_names.find(from.vertex_names.name(v)).value_or(kNoVertex); };
  std::vector<Point>& points = to.details.shape_points;
  to.details.shape_sizes.resize(ends.size());
  for (std::uint32_t edge = 0; edge < ends.size(); ++edge) {
    const std::optional<std::uint32_t> old = from.edge_names.find(to.edge_names.name(edge));
    if (!old || old_ends[*old].low == kNoVertex || ends[edge].low == kNoVertex) continue;
    const Vertex start = renumbered(old_ends[*old].low);
    const Vertex end = renumbered(old_ends[*old].high);
    if (ends[edge] != VertexPair{std::min(start, end), std::max(start, end)}) continue;
    const auto shape = std::span(from.details.shape_points).subspan(starts[*old], from.details.shape_sizes[*old]);
    points.insert(points.end(), shape.begin(), shape.end());
    if (start > end) std::reverse(points.end() - std::ssize(shape), points.end());
    to.details.shape_sizes[edge] = from.details.shape_sizes[*old];
  }
  if (points.empty()) to.details.shape_sizes.clear();
}

}  // namespace

void copy_details(const Network& from, Network& to) {
  to.is_map = from.is_map;
  to.details = {.are_by_way = from.details.are_by_way};
  if (!from.details.kinds.empty() || !from.details.streets.empty()) copy_kinds_and_streets(from, to);
  if (!from.details.shape_points.empty()) copy_shapes(from, to);
}

}  // namespace byway
