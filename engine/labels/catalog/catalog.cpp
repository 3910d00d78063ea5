#include "engine/labels/catalog/catalog.h"

#include <numeric>

#include "engine/core/error.h"
#include "engine/labels/row_range.h"

namespace byway {
namespace {

template <class Row>
Array<Row> if_present(const ArraySet& arrays, std::string_view name) {
  return arrays.has(name) ? arrays.get<Row>(name) : Array<Row>();
}

std::uint32_t checked_group(std::uint32_t group, const StoredNames& names) {
  if (group >= names.count()) throw DamagedLabels("the labels are damaged: an arc has an unknown edge or way");
  return group;
}

}  // namespace

Catalog::Catalog(const ArraySet& arrays)
    : arrays_(arrays),
      vertex_names_(arrays, "vertex"),
      units_{narrow<int>(arrays.integer("weight_decimals")), arrays.text("weight_name")},
      renumbered_(arrays.has("ids/vertex")),
      is_part_(arrays.has(kHeldVertices)),
      is_folded_(arrays.has("roads/place")),
      first_out_(arrays.get<ArcIndex>("graph/first_out")),
      head_(arrays.get<Vertex>("graph/head")),
      weight_(arrays.stored("graph/weight")),
      coordinates_(if_present<Point>(arrays, "ids/coordinates")),
      map_(arrays),
      edges_{{arrays, "edge"}, arrays.get<std::uint32_t>("graph/edge")},
      ways_{{arrays, "way"}, if_present<std::uint32_t>(arrays, "graph/way")} {
  constexpr int kMostDecimals = 18;
  if (renumbered_) {
    vertex_of_index_ = arrays.get<Vertex>("ids/vertex");
    id_index_ = arrays.get<std::uint32_t>("graph/id_index");
  }
  if (has_ways()) way_arc_count_ = arrays.get<std::uint32_t>("ids/way_arc_count");
  if (has_coordinates()) {
    units_.coordinate_decimals = narrow<int>(arrays.integer("coordinate_decimals"));
    units_.geographic = arrays.integer("geographic") != 0;
  }
  if (arrays.integer("vertices") != vertex_count() || first_out_.size() != vertex_count() + std::uint64_t{1} ||
      units_.weight_decimals < 0 || units_.weight_decimals > kMostDecimals) {
    throw DamagedLabels("the labels are damaged: their properties disagree with their arrays");
  }
  held_vertices_ = if_present<Vertex>(arrays, kHeldVertices).all();
  for (const Vertex v : held_vertices_) held_[name(checked(v))] = v;
}

void Catalog::report_bad_vertex() {
  throw DamagedLabels("the labels are damaged: they name a vertex that does not exist");
}

bool Catalog::has_vertex(const UserId& id) const {
  return is_part_ ? held_.contains(vertex_names_.spelling(id)) : vertex_names_.find(id).has_value();
}

Vertex Catalog::held_vertex(const UserId& id) const {
  if (!is_part_) throw QueryError("there is no vertex {}", id.text);
  const auto found = held_.find(vertex_names_.spelling(id));
  if (found == held_.end())
    throw QueryError("the label of vertex {} is missing: export it, and add it with --with", id.text);
  return found->second;
}

StoredArcs Catalog::arcs_from(Vertex tail) const {
  const RowRange arcs = rows_of(first_out_, tail);
  return {static_cast<ArcIndex>(arcs.begin), head_.slice(arcs.begin, arcs.count),
          weight_.slice(arcs.begin, arcs.count)};
}

std::uint32_t Catalog::group_of(const Grouping& grouping, ArcIndex arc) const {
  const bool is_in_runs = grouping.group_of_arc.size() == 0;
  return checked_group(is_in_runs ? map_.way_of_edge(edge_of(arc)) : grouping.group_of_arc[arc], grouping.names);
}

std::uint32_t Catalog::way_of(ArcIndex arc) const { return group_of(ways_, arc); }
std::string Catalog::edge_id(ArcIndex arc) const { return edges_.names.name(group_of(edges_, arc)); }
std::string Catalog::way_id(ArcIndex arc) const { return has_ways() ? ways_.names.name(way_of(arc)) : ""; }

RoadKind Catalog::kind_of(ArcIndex arc) const {
  const std::uint8_t kind = map_.is_map() ? map_.kind(row_of_details(arc)) : 0;
  return {(kind & RoadDetails::kBridge) != 0, (kind & RoadDetails::kTunnel) != 0, (kind & RoadDetails::kFerry) != 0};
}

std::string_view Catalog::street_name(ArcIndex arc) const {
  return map_.is_map() ? map_.street(row_of_details(arc)) : std::string_view();
}

void Catalog::append_shape(StoredArc arc, std::vector<Point>& points) const {
  if (!map_.has_shapes()) return;
  const std::span<const Point> shape = map_.shape(edge_of(arc.index));
  if (shape.empty()) return;
  bool is_as_stored = id_index(arc.tail).value <= id_index(head(arc.index)).value;
  if (head(arc.index) == arc.tail) {
    // Of a loop's two arcs, the first follows the shape.
    for (ArcIndex other = first_out_[arc.tail]; other < arc.index; ++other)
      is_as_stored = is_as_stored && edge_of(other) != edge_of(arc.index);
  }
  if (is_as_stored) {
    points.insert(points.end(), shape.begin(), shape.end());
  } else {
    points.insert(points.end(), shape.rbegin(), shape.rend());
  }
}

void Catalog::index(Grouping& grouping) const {
  const auto arcs_of_vertex = [&](Vertex v) {
    return std::views::iota(first_out_[v], std::max(first_out_[v], first_out_[v + 1]));
  };
  for (const Vertex v : held_vertices_) {
    for (const ArcIndex a : arcs_of_vertex(v))
      grouping.held[grouping.names.name(group_of(grouping, a))].push_back({v, a});
  }
  if (is_part_) return;
  if (!std::ranges::is_sorted(first_out_.all()))
    throw DamagedLabels("the labels are damaged: their arcs are out of order");
  // Sized by the arcs, since no array vouches for the count of ids that are a range.
  std::vector<std::uint32_t> from_runs(grouping.group_of_arc.size() == 0 ? head_.size() : 0);
  for (ArcIndex a = 0; a < from_runs.size(); ++a) from_runs[a] = way_of(a);
  const std::span<const std::uint32_t> groups = from_runs.empty() ? grouping.group_of_arc.all() : from_runs;
  if (groups.empty() || groups.size() < first_out_[vertex_count()])
    throw DamagedLabels("the labels are damaged: an arc has no edge or way");
  grouping.first.assign(std::size_t{checked_group(std::ranges::max(groups), grouping.names)} + 2, 0);
  for (const std::uint32_t group : groups) ++grouping.first[group];
  std::inclusive_scan(grouping.first.begin(), grouping.first.end(), grouping.first.begin());
  grouping.arcs.resize(groups.size());
  for (Vertex v = 0; v < vertex_count(); ++v) {
    for (const ArcIndex a : arcs_of_vertex(v)) grouping.arcs[--grouping.first[groups[a]]] = {v, a};
  }
}

std::span<const StoredArc> Catalog::arcs_of(Grouping& grouping, std::string_view kind, const UserId& id) const {
  if (&grouping == &ways_ ? !has_ways() : grouping.group_of_arc.size() == 0)
    throw QueryError("there is no {} {}: the graph has no {}s", kind, id.text, kind);
  std::call_once(grouping.indexed, [&] { index(grouping); });
  if (is_part_) {
    const auto found = grouping.held.find(grouping.names.spelling(id));
    if (found == grouping.held.end())
      throw QueryError("the labels of the vertices of {} {} are missing", kind, id.text);
    for (const StoredArc& arc : found->second) {
      if (!std::ranges::binary_search(held_vertices_, head(arc.index)))
        throw QueryError("the label of a vertex of {} {} is missing", kind, id.text);
    }
    return found->second;
  }
  const std::optional<std::uint32_t> group = grouping.names.find(id);
  if (!group || *group >= grouping.first.size() - 1 || grouping.first[*group] == grouping.first[*group + 1])
    throw QueryError("there is no {} {}", kind, id.text);
  return std::span(grouping.arcs).subspan(grouping.first[*group], grouping.first[*group + 1] - grouping.first[*group]);
}

std::span<const StoredArc> Catalog::arcs_of_edge(const UserId& id) const { return arcs_of(edges_, "edge", id); }

std::span<const StoredArc> Catalog::arcs_of_way(const UserId& id) const {
  const std::span<const StoredArc> arcs = arcs_of(ways_, "way", id);
  if (arcs.size() != way_arc_count_[way_of(arcs.front().index)]) {
    throw QueryError("the label of a vertex of way {} is missing", id.text);
  }
  return arcs;
}

Network Catalog::network() const {
  if (is_part_) throw Error("this needs the whole label file, not an exported part");
  std::vector<InputArc> arcs;
  arcs.reserve(head_.size());
  for (Vertex v = 0; v < vertex_count(); ++v) {
    const StoredArcs out = arcs_from(v);
    for (ArcIndex i = 0; i < out.heads.size(); ++i) {
      arcs.push_back({id_index(v).value, id_index(checked(out.heads[i])).value, out.weights[i],
                      group_of(edges_, out.first + i), has_ways() ? way_of(out.first + i) : 0});
    }
  }
  Network network = Network::from_arcs(vertex_names_.load(), arcs, edges_.names.load(), ways_.names.load());
  if (has_coordinates()) {
    const std::span<const Point> points = coordinates_.slice(0, vertex_count());
    network.coordinates.assign(points.begin(), points.end());
  }
  network.units = units_;
  network.rules = map_.load_rules(vertex_count());
  network.is_map = map_.is_map();
  network.details = map_.load_details(edges_.names.count(), ways_.names.count());
  return network;
}

void Catalog::add_label(Vertex v, Pieces& pieces) const {
  const std::uint32_t index = id_index(v).value;
  if (renumbered_) pieces.add(id_index_, v, 1);
  vertex_names_.add_pieces(index, pieces);
  if (has_coordinates()) pieces.add(coordinates_, index, 1);

  const StoredArcs out = arcs_from(v);
  pieces.add(first_out_, v, 2);
  pieces.add(head_, out.first, out.heads.size());
  pieces.add(weight_, out.first, out.heads.size());
  for (const Grouping* grouping : {&edges_, &ways_}) {
    if (grouping->group_of_arc.size() > 0) pieces.add(grouping->group_of_arc, out.first, out.heads.size());
  }
  for (ArcIndex a = out.first; a < out.first + out.heads.size(); ++a) {
    edges_.names.add_pieces(group_of(edges_, a), pieces);
    if (has_ways()) {
      const std::uint32_t way = way_of(a);
      ways_.names.add_pieces(way, pieces);
      pieces.add(way_arc_count_, way, 1);
    }
    if (map_.is_map()) map_.add_pieces(edge_of(a), row_of_details(a), pieces);
    // The head's place among the ids tells which way round the shape goes.
    if (renumbered_ && !map_.shape(edge_of(a)).empty()) pieces.add(id_index_, head(a), 1);
  }
}

}  // namespace byway
