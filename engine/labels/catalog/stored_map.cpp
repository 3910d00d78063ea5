#include "engine/labels/catalog/stored_map.h"

#include "engine/core/error.h"

namespace byway {
namespace {

template <class Row>
void open_if_stored(const ArraySet& arrays, const char* name, Array<Row>& array) {
  if (arrays.has(name)) array = arrays.get<Row>(name);
}

template <class Row>
std::vector<Row> rows_in(const Array<Row>& array) {
  const std::span<const Row> rows = array.all();
  return {rows.begin(), rows.end()};
}

void require_sound_map(bool is_sound) {
  if (!is_sound) throw DamagedLabels("the labels are damaged: the map's details or rules do not fit its roads");
}

}  // namespace

StoredMap::StoredMap(const ArraySet& arrays)
    : is_map_(arrays.properties().contains("details_by")), is_by_way_(is_map_ && arrays.text("details_by") == "way") {
  open_if_stored(arrays, map_arrays::kWayRuns, way_runs_);
  open_if_stored(arrays, map_arrays::kKinds, kinds_);
  if (arrays.has(map_arrays::kStreets)) {
    streets_ = VariableWidthArray(arrays.stored(map_arrays::kStreets));
    require_sound_map(!street_names_.emplace(arrays, "street").are_numbers());
  }
  if (arrays.has(map_arrays::kShapes)) {
    shape_ends_ = VariableWidthArray(arrays.stored(map_arrays::kShapeEnds));
    shapes_ = arrays.get<Point>(map_arrays::kShapes);
  }
  open_if_stored(arrays, map_arrays::kTurns, turns_);
  open_if_stored(arrays, map_arrays::kTurnVertices, turn_vertices_);
  open_if_stored(arrays, map_arrays::kBarriers, barriers_);
  open_if_stored(arrays, map_arrays::kZones, zones_);
  open_if_stored(arrays, map_arrays::kDestinationRoads, destination_roads_);
}

std::uint32_t StoredMap::search_way(std::uint32_t edge, Pieces* pieces) const {
  std::optional<std::uint32_t> way;
  for (std::uint64_t begin = 0, end = way_runs_.size(); begin < end;) {
    const std::uint64_t middle = (begin + end) / 2;
    if (pieces != nullptr) pieces->add(way_runs_, middle, 1);
    if (const WayRun& run = way_runs_[middle]; run.first_edge <= edge) {
      way = run.way;
      begin = middle + 1;
    } else {
      end = middle;
    }
  }
  require_sound_map(way.has_value());
  return *way;
}

std::uint32_t StoredMap::street_index(std::uint32_t road) const {
  const std::uint64_t index = streets_[road];
  require_sound_map(index < street_names_->count());
  return static_cast<std::uint32_t>(index);
}

std::string_view StoredMap::street(std::uint32_t road) const {
  return street_names_ ? street_names_->text_at(street_index(road)) : std::string_view();
}

std::span<const Point> StoredMap::shape(std::uint32_t edge) const {
  if (shapes_.size() == 0) return {};
  const std::uint64_t begin = shape_begin(edge);
  const std::uint64_t size = shape_ends_[edge] - begin;
  return size == 0 ? std::span<const Point>() : shapes_.slice(begin, size);
}

void StoredMap::add_pieces(std::uint32_t edge, std::uint32_t road, Pieces& pieces) const {
  if (has_way_runs()) search_way(edge, &pieces);
  if (kinds_.size() > 0) pieces.add(kinds_, road, 1);
  if (street_names_) {
    pieces.add(streets_, road, 1);
    street_names_->add_pieces(street_index(road), pieces);
  }
  if (shapes_.size() == 0) return;
  pieces.add(shape_ends_, edge == 0 ? 0 : edge - 1, edge == 0 ? 1 : 2);
  pieces.add(shapes_, shape_begin(edge), shape(edge).size());
}

RoadDetails StoredMap::load_details(std::uint32_t edge_count, std::uint32_t way_count) const {
  const std::uint32_t roads = is_by_way_ ? way_count : edge_count;
  RoadDetails details{.are_by_way = is_by_way_, .kinds = rows_in(kinds_), .shape_points = rows_in(shapes_)};
  require_sound_map(details.kinds.empty() || details.kinds.size() == roads);
  if (street_names_) {
    details.street_names = street_names_->load();
    for (std::uint32_t road = 0; road < roads; ++road) details.streets.push_back(street_index(road));
  }
  if (shapes_.size() == 0) return details;
  for (std::uint32_t edge = 0; edge < edge_count; ++edge)
    details.shape_sizes.push_back(static_cast<std::uint32_t>(shape(edge).size()));
  require_sound_map(details.shape_starts().back() == shapes_.size());
  return details;
}

DrivingRules StoredMap::load_rules(Vertex vertex_count) const {
  DrivingRules rules{
      .barriers = rows_in(barriers_), .zones = rows_in(zones_), .destination_roads = rows_in(destination_roads_)};
  std::span<const Vertex> paths = turn_vertices_.all();
  for (const auto vertices : {paths, barriers_.all(), zones_.all()}) {
    for (const Vertex v : vertices) require_sound_map(v < vertex_count);
  }
  for (const VertexPair& pair : rules.destination_roads)
    require_sound_map(pair.low <= pair.high && pair.high < vertex_count);
  for (const StoredTurn& turn : turns_.all()) {
    require_sound_map(turn.size >= 3 && turn.size <= paths.size());
    rules.turns.push_back({{paths.begin(), paths.begin() + turn.size}, turn.is_only != 0});
    paths = paths.subspan(turn.size);
  }
  return rules;
}

}  // namespace byway
