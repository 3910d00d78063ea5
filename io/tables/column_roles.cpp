#include "io/tables/column_roles.h"

#include <array>
#include <map>

#include "io/text/words.h"

namespace byway::io {
namespace {

using NamePair = std::array<const char*, 2>;

// A Shapefile cuts names to ten characters, hence "from_node_", "reverse_co" and their like below.

/// In pairs, so that a "source" column that credits the data is not matched with a "v".
constexpr std::array<NamePair, 21> kLinkEnds{{{"u", "v"},
                                              {"source", "target"},
                                              {"from", "to"},
                                              {"from_id", "to_id"},
                                              {"from_node", "to_node"},
                                              {"from_node_id", "to_node_id"},
                                              {"source_id", "target_id"},
                                              {"start_node", "end_node"},
                                              {"init_node", "term_node"},
                                              {"node1", "node2"},
                                              {"tail", "head"},
                                              {"src", "dst"},
                                              {"source", "destination"},
                                              {"origin", "destination"},
                                              {"from_node_", "to_node_id"},
                                              {"a_node", "b_node"},
                                              {"node_a", "node_b"},
                                              {"fnode", "tnode"},
                                              {"source_node", "target_node"},
                                              {"start_id", "end_id"},
                                              {"node_start", "node_end"}}};

constexpr std::array<NamePair, 12> kTripStems{{{"origin", "destination"},
                                               {"source", "target"},
                                               {"from", "to"},
                                               {"start", "end"},
                                               {"src", "dest"},
                                               {"src", "dst"},
                                               {"s", "t"},
                                               {"u", "v"},
                                               {"o", "d"},
                                               {"orig", "dest"},
                                               {"source", "sink"},
                                               {"start", "goal"}}};

constexpr std::array kIdEndings{"", "_node", "_id", "_node_id"};
constexpr std::array kLongitudes{"longitude", "lon", "lng", "long"};
constexpr std::array kLatitudes{"latitude", "lat"};
constexpr std::array kEastings{"x", "x_coord", "easting", "point_x"};
constexpr std::array kNorthings{"y", "y_coord", "northing", "point_y"};

template <class Endings>
ColumnNames with_endings(const std::string& stem, const Endings& endings) {
  ColumnNames names;
  for (const char* ending : endings) names.push_back(stem + ending);
  return names;
}

void append(ColumnNames& names, const ColumnNames& more) { names.insert(names.end(), more.begin(), more.end()); }

ColumnNames trip_end_names(std::size_t end) {
  ColumnNames names;
  for (const NamePair& stems : kTripStems) append(names, with_endings(stems[end], kIdEndings));
  return names;
}

/// Beside a point, "origin_id" is more likely the user's own id than a vertex.
std::optional<PlaceColumns> find_trip_end(const TableHeader& header, const std::string& stem) {
  if (const Column vertex = header.find({stem, stem + "_node", stem + "_node_id"})) return PlaceColumns{.id = vertex};
  const PlaceColumns place{.id = header.find({stem + "_id"}), .point = find_point(header, stem)};
  return place.id || place.point ? std::optional(place) : std::nullopt;
}

}  // namespace

const ColumnNames& names_of(Role role) {
  static const std::map<Role, ColumnNames> names{
      {Role::kVertex, {"node", "node_id", "vertex", "vertex_id"}},
      {Role::kEdge, {"edge", "edge_id", "link_id"}},
      {Role::kWay, {"way", "way_id", "osm_way_id"}},
      {Role::kOsmId, {"osm_id"}},
      {Role::kBareId, {"id"}},
      {Role::kRecordId, {"id", "edge_id", "link_id", "gid"}},
      {Role::kKey, {"key"}},
      {Role::kRowNumber, {"index", "unnamed: 0", "row", "row_id", "row_number", "fid", "ogc_fid", "objectid", "no"}},
      {Role::kWeight,
       {"cost", "weight", "length", "length_m", "distance", "dist", "w", "travel_time", "time", "travel_tim"}},
      {Role::kCost, {"cost"}},
      {Role::kReverseCost, {"reverse_cost", "reverse_co"}},
      {Role::kOneway, {"oneway", "directed", "is_oneway"}},
      {Role::kDirection, {"direction", "dir", "dir_travel", "dir_of_travel", "travel_dir", "traffic_dir"}},
      {Role::kUses, {"allowed_uses", "allowed_us"}},
      {Role::kClosure, {"closure", "closures", "closed"}},
      {Role::kDemand, {"demand", "trips", "flow", "volume", "weight", "count"}},
      {Role::kName, {"name"}},
      {Role::kShape, {"geometry", "wkt", "geom", "the_geom", "geom_way", "wkb_geometry", "wkt_geom", "st_astext"}},
      {Role::kOrigin, trip_end_names(0)},
      {Role::kDestination, trip_end_names(1)}};
  return names.at(role);
}

ColumnNames names_of(std::initializer_list<Role> roles) {
  ColumnNames names;
  for (const Role role : roles) append(names, names_of(role));
  return names;
}

Column find_shape(const TableHeader& header) {
  return header.given.shape ? header.given.shape : header.find_single(names_of(Role::kShape));
}

std::optional<LinkColumns> find_link(const TableHeader& header, Column source, Column target) {
  if (!source) source = header.given.source;
  if (!target) target = header.given.target;
  for (const auto& [source_name, target_name] : kLinkEnds) {
    if ((!source && !header.has({source_name})) || (!target && !header.has({target_name}))) continue;
    return LinkColumns{source ? *source : *header.find({source_name}), target ? *target : *header.find({target_name})};
  }
  return std::nullopt;
}

std::vector<ColumnNames> link_names() {
  std::vector<ColumnNames> names(2);
  for (const auto& [source, target] : kLinkEnds) {
    names[0].emplace_back(source);
    names[1].emplace_back(target);
  }
  return names;
}

Column find_way_back(const TableHeader& header, std::size_t forward) {
  if (!header.has_names()) return std::nullopt;
  if (header.is(forward, names_of(Role::kCost))) return find_role(header, Role::kReverseCost);
  const std::string name = lower_case(header.name(forward));
  ColumnNames names{"reverse_" + name};
  if (name.ends_with("_ab")) names.push_back(name.substr(0, name.size() - 2) + "ba");
  if (name.starts_with("ab_")) names.push_back("ba" + name.substr(2));
  return header.find(names);
}

std::optional<PointColumns> find_point(const TableHeader& header, const std::string& stem) {
  const ColumnNames longitudes = with_endings(stem, kLongitudes);
  const ColumnNames latitudes = with_endings(stem, kLatitudes);
  const ColumnNames eastings = with_endings(stem, kEastings);
  const ColumnNames northings = with_endings(stem, kNorthings);
  const bool has_plane = header.has(eastings) && header.has(northings);
  if (header.has(latitudes) && (header.has(longitudes) || !has_plane))
    return PointColumns{header.require(longitudes, 0), *header.find(latitudes), true};
  if (has_plane) return PointColumns{*header.find(eastings), *header.find(northings), false};
  return std::nullopt;
}

std::vector<ColumnNames> point_names() {
  std::vector<ColumnNames> names{with_endings("", kLongitudes), with_endings("", kLatitudes)};
  append(names[0], with_endings("", kEastings));
  append(names[1], with_endings("", kNorthings));
  return names;
}

void PlaceColumns::mark_used(TableHeader& header) const {
  header.use(shape);
  if (point) {
    header.use(point->x);
    header.use(point->y);
  }
  if (!point && !shape) header.use(id);
}

std::optional<PlaceColumns> find_place(const TableHeader& header, const ColumnNames& preferred) {
  ColumnNames vertices = preferred;
  append(vertices, names_of(Role::kVertex));
  vertices.emplace_back("point");
  PlaceColumns place{.shape = header.given.shape};
  // A layer's points are what the user sees on the map; a "source" beside them is likely a credit.
  if (const Column vertex = header.find(place.shape ? names_of(Role::kVertex) : vertices)) return PlaceColumns{vertex};
  if (!place.shape) place.point = find_point(header);
  if (!place.point) place.shape = find_shape(header);
  place.id = header.find(names_of({Role::kBareId, Role::kOsmId, Role::kOrigin, Role::kDestination}));
  return place.id || place.point || place.shape ? std::optional(place) : std::nullopt;
}

std::optional<TripColumns> find_trip(const TableHeader& header) {
  std::optional<PlaceColumns> origin;
  for (const auto& [from, to] : kTripStems) {
    const auto found = find_trip_end(header, from);
    if (!found) continue;
    // In "o,d,t" the destination is "d", and not "t".
    if (const auto destination = find_trip_end(header, to)) return TripColumns{*found, *destination};
    if (!origin) origin = found;
  }
  for (const auto& [from, to] : kTripStems) {
    if (const auto destination = origin ? find_trip_end(header, to) : std::nullopt)
      return TripColumns{*origin, *destination};
  }
  const auto link = find_link(header);
  return link ? std::optional(TripColumns{{link->source}, {link->target}}) : std::nullopt;
}

std::vector<ColumnNames> trip_names() {
  std::vector<ColumnNames> names = link_names();
  for (const std::size_t end : {0, 1}) {
    append(names[end], trip_end_names(end));
    for (const NamePair& stems : kTripStems) {
      append(names[end], with_endings(stems[end], kLatitudes));
      append(names[end], with_endings(stems[end], kNorthings));
    }
  }
  return names;
}

std::optional<std::string> closure_prefix(std::string_view name) {
  std::string key = column_key(name);
  key.erase(key.find_last_not_of("0123456789") + 1);
  for (const std::string_view stem :
       {"closure", "closed", "close", "avoid", "blocked", "forbidden", "failed", "failure", "fault", "exclude", "f"}) {
    if (!key.starts_with(stem)) continue;
    const std::string_view what = std::string_view(key).substr(stem.size());
    const auto is = [&](const ColumnNames& nouns) { return is_among(what, nouns); };
    if (what.empty() || what == "s") return "";
    if (stem == "f") break;
    if (is({"node", "nodes", "node_id", "vertex", "vertices", "vertex_id", "road", "roads", "arc", "arcs"})) return "";
    if (is({"edge", "edges", "edge_id", "link", "links", "link_id"})) return "edge:";
    if (is({"way", "ways", "way_id"})) return "way:";
  }
  return std::nullopt;
}

bool is_no_closure(const TableHeader& header, std::size_t column) {
  const bool is_index = column == 0 && header.name(0) == "column 1";
  return is_index ||
         header.is(column, names_of({Role::kRowNumber, Role::kBareId, Role::kDemand, Role::kWeight, Role::kName})) ||
         header.is(column, {"query", "query_id", "trip", "trip_id", "pair", "pair_id", "note", "comment"});
}

}  // namespace byway::io
