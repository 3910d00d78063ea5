#include "io/query/shape_file.h"

#include <nlohmann/json.hpp>

#include "io/query/closure_table.h"
#include "io/text/words.h"

namespace byway::io {
namespace {

using Json = nlohmann::json;

constexpr int kDeepestNesting = 16;

/// Throws `BadInput`.
class ShapeCollector {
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
        shapes.emplace_back();
        visit(feature, depth + 1);
      }
      return;
    }
    if (shapes.empty()) shapes.emplace_back();
    if (kind == "feature") {
      if (const Json& geometry = member(object, "geometry"); !geometry.is_null()) visit(geometry, depth + 1);
      if (object.contains("properties")) look_at(object["properties"]);
    } else if (kind == "geometrycollection") {
      for (const Json& geometry : list(member(object, "geometries"), "\"geometries\"")) visit(geometry, depth + 1);
    } else if (!kind.starts_with("multi")) {
      add_part(kind, member(object, "coordinates"));
    } else {
      for (const Json& part : list(member(object, "coordinates"), "several parts")) add_part(kind.substr(5), part);
    }
  }

  std::vector<Shape> shapes;
  bool has_own_system = false;
  bool needs_properties = false;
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

  static Shape::Line line_from(const Json& corners, std::string_view what) {
    Shape::Line line;
    for (const Json& corner : list(corners, what)) line.push_back(position(corner));
    return line;
  }

  void add_part(const std::string& kind, const Json& coordinates) {
    if (kind != "point" && kind != "linestring" && kind != "polygon")
      throw BadInput("expected a Polygon, a LineString or a Point, found {}", cite(kind));
    if (list(coordinates, "\"coordinates\"").empty()) return;
    Shape& shape = shapes.back();
    if (kind == "point") return shape.points.push_back(position(coordinates));
    if (kind == "linestring") return shape.lines.push_back(line_from(coordinates, "a line"));
    shape.polygons.emplace_back();
    for (const Json& corners : coordinates) shape.polygons.back().push_back(line_from(corners, "a ring"));
  }

  /// Those of a line or a point may hold ids.
  void look_at(const Json& properties) {
    if (!properties.is_object() || properties.empty() || needs_properties) return;
    needs_properties = !shapes.back().lines.empty() || !shapes.back().points.empty();
    for (const auto& property : properties.items()) needs_properties |= is_among(property.key(), slow_downs_);
  }

  ColumnNames slow_downs_ = slow_down_column_names();
};

}  // namespace

std::optional<std::vector<Shape>> read_geojson_shapes(std::string text, const std::string& name, bool to_degrees) {
  // Only properties have other bytes, and those may be in any encoding.
  std::ranges::replace_if(
      text, [](unsigned char byte) { return byte >= 0x80; }, '?');
  ShapeCollector collector;
  try {
    collector.visit(Json::parse(text));
  } catch (const Json::exception& error) {
    const std::string_view cause = error.what();
    throw Error("{} is not valid JSON: {:.200}", name, cause.substr(cause.find(' ') + 1));
  } catch (const BadInput& error) {
    if (collector.feature_number == 0) throw Error("{}: {}", name, error.what());
    throw Error("{}, feature {}: {}", name, collector.feature_number, error.what());
  }
  if (collector.needs_properties || (collector.has_own_system && to_degrees)) return std::nullopt;
  return std::move(collector.shapes);
}

}  // namespace byway::io
