#include "io/query/polygon_file.h"

#include <nlohmann/json.hpp>

#include "io/query/terms.h"
#include "io/text/words.h"

namespace byway::io {
namespace {

using Json = nlohmann::json;
using studies::Polygon;

constexpr int kDeepestNesting = 16;
constexpr std::string_view kSwapped = "the axes look swapped: GeoJSON has the longitude first, then the latitude";

/// Throws `BadInput`.
class PolygonCollector {
 public:
  void visit(const Json& object, int depth = 0) {
    if (depth > kDeepestNesting) throw BadInput("collections are nested more than {} deep", kDeepestNesting);
    const Json& type = member(object, "type");
    if (!type.is_string()) throw BadInput("a \"type\" is not text");
    const std::string kind = lower_case(type.get_ref<const std::string&>());
    if (depth == 0 && object.contains("crs")) has_own_system = !is_wgs84(object["crs"]);
    if (kind == "featurecollection") {
      for (const Json& feature : list(member(object, "features"), "\"features\"")) {
        ++feature_number;
        visit(feature, depth + 1);
      }
    } else if (kind == "feature") {
      const Json& geometry = member(object, "geometry");
      has_properties = object.contains("properties") && !object["properties"].empty();
      if (geometry.is_null()) {
        ++areas.empty_shapes;
      } else {
        visit(geometry, depth + 1);
      }
    } else if (kind == "geometrycollection") {
      for (const Json& geometry : list(member(object, "geometries"), "\"geometries\"")) visit(geometry, depth + 1);
    } else if (kind == "multipolygon") {
      for (const Json& rings : list(member(object, "coordinates"), "a MultiPolygon")) add_polygon(rings);
    } else if (kind == "polygon") {
      add_polygon(member(object, "coordinates"));
    } else if (has_properties) {
      has_named_shapes = true;
    } else {
      throw BadInput("expected a Polygon or a MultiPolygon, found {}; buffer points and lines into polygons",
                     cite(type.get_ref<const std::string&>()));
    }
  }

  Areas areas;
  bool has_own_system = false;
  bool has_named_shapes = false;     ///< Lines or points whose properties may hold ids.
  bool has_properties = false;       ///< Of the last feature visited.
  std::uint64_t feature_number = 0;  ///< Of the last one visited, from 1.

 private:
  static bool is_wgs84(const Json& system) {
    const std::string text = system.is_object() ? system.value(Json::json_pointer("/properties/name"), "") : "CRS84";
    return text.ends_with("CRS84") || text.ends_with(":4326");
  }

  static const Json& member(const Json& object, const char* key) {
    if (!object.is_object() || !object.contains(key)) throw BadInput("expected a GeoJSON object with \"{}\"", key);
    return object[key];
  }

  static const Json& list(const Json& value, std::string_view what) {
    if (!value.is_array()) throw BadInput("expected a list for {}, found a JSON {}", what, value.type_name());
    return value;
  }

  static Position position(const Json& pair) {
    if (!pair.is_array() || pair.size() < 2 || !pair[0].is_number() || !pair[1].is_number())
      throw BadInput("expected a position of two numbers; a polygon is [[[longitude, latitude], ...]]");
    return {pair[0].get<double>(), pair[1].get<double>()};
  }

  void add_polygon(const Json& rings) {
    Polygon polygon;
    for (const Json& corners : list(rings, "a polygon")) {
      std::vector<Position>& ring = polygon.emplace_back();
      for (const Json& corner : list(corners, "a ring")) ring.push_back(position(corner));
    }
    areas.add(std::move(polygon));
  }
};

PolygonCollector collect_polygons(std::string text, const std::string& name) {
  // Only properties have other bytes, and those may be in any encoding.
  std::ranges::replace_if(
      text, [](unsigned char byte) { return byte >= 0x80; }, '?');
  PolygonCollector collector;
  try {
    collector.visit(Json::parse(text));
  } catch (const Json::exception& error) {
    const std::string_view cause = error.what();
    throw Error("{} is not valid JSON: {:.200}", name, cause.substr(cause.find(' ') + 1));
  } catch (const BadInput& error) {
    if (collector.feature_number == 0) throw Error("{}: {}", name, error.what());
    throw Error("{}, feature {}: {}", name, collector.feature_number, error.what());
  }
  return collector;
}

/// Refuses polygons that cannot have been meant as they are written. Returns how many others lie off the map.
std::size_t check_placement(std::span<const Polygon> polygons, const std::string& name, const Catalog& catalog,
                            std::span<const Position> positions) {
  const Box map = Box::around(positions);
  Box extent;
  std::vector<Polygon> mirrored_strays;
  for (const Polygon& polygon : polygons) {
    const Box box = Box::around(polygon.front());
    extent.add(box);
    if (box.meets(map)) continue;
    for (std::vector<Position>& ring : mirrored_strays.emplace_back(polygon)) {
      for (Position& corner : ring) std::swap(corner.x, corner.y);
    }
  }
  if (!studies::roads_touching(catalog, positions, mirrored_strays).empty()) throw Error("{}: {}", name, kSwapped);
  if (!catalog.units().geographic) {
    if (!polygons.empty() && mirrored_strays.size() == polygons.size()) {
      throw Error("{}: the polygons are off the map, whose plane coordinates run from ({}, {}) to ({}, {})", name,
                  map.low.x, map.low.y, map.high.x, map.high.y);
    }
  } else if (extent.low.x < -180 || extent.high.x > 180 || extent.low.y < -90 || extent.high.y > 90) {
    throw Error("{}: the positions are not degrees of longitude and latitude; save the file in WGS 84 (EPSG:4326)",
                name);
  }
  return mirrored_strays.size();
}

}  // namespace

void Areas::add(Polygon polygon) {
  for (const std::vector<Position>& ring : polygon) {
    if (ring.size() < 4 || ring.front() != ring.back())
      throw BadInput("a ring needs at least four positions, of which the last repeats the first");
  }
  if (const std::optional<std::size_t> ring = studies::find_false_hole(polygon)) {
    throw BadInput(
        "ring {} of a polygon is no hole, as it lies outside the first ring or inside another hole; write separate "
        "areas as a MultiPolygon",
        *ring + 1);
  }
  if (polygon.empty()) {
    ++empty_shapes;
  } else {
    polygons.push_back(std::move(polygon));
  }
}

std::optional<Areas> read_geojson_areas(std::string text, const std::string& name, const Catalog& catalog) {
  PolygonCollector found = collect_polygons(std::move(text), name);
  if (found.has_named_shapes || (found.has_own_system && catalog.units().geographic)) return std::nullopt;
  return std::move(found.areas);
}

std::string close_areas(const Areas& areas, const std::string& name, const Catalog& catalog, ClosedSet& closed) {
  studies::require_coordinates(catalog, "closing the polygons of " + name);
  const std::vector<Position> positions = studies::list_positions(catalog);
  const std::size_t strays = check_placement(areas.polygons, name, catalog, positions);
  const std::vector<studies::Road> roads = studies::roads_touching(catalog, positions, areas.polygons);
  for (const studies::Road road : roads) studies::close_road(catalog, road, closed);

  std::string note = fmt::format("{} closes {} with {}", name, counted(roads.size(), "road"),
                                 counted(areas.polygons.size(), "polygon"));
  if (strays > 0) note += fmt::format("; polygons off the map: {}", strays);
  if (areas.empty_shapes > 0) note += fmt::format("; features without a shape: {}", areas.empty_shapes);
  return note;
}

}  // namespace byway::io
