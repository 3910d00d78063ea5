#include "io/exports/geojson.h"

#include <fmt/format.h>

#include "engine/studies/roads.h"
#include "io/exports/quoting.h"
#include "io/text/decimal.h"

namespace byway::io {
namespace {

constexpr std::string_view kOpening = R"({"type":"FeatureCollection","features":[)";

using Part = std::vector<Position>;

/// As RFC 7946 asks in section 3.1.9, since a map would draw the step across it all round the world.
std::vector<Part> cut_at_antimeridian(std::span<const Position> line, const Catalog& catalog) {
  const Position first = line.front();
  std::vector<Part> parts{{first}};
  for (const Position to : line.subspan(1)) {
    const Position from = parts.back().back();
    if (catalog.units().geographic && std::abs(to.x - from.x) > 180) {
      const double edge = from.x > to.x ? 180 : -180;
      const double span = to.x + 2 * edge - from.x;
      const double latitude = span == 0 ? from.y : std::lerp(from.y, to.y, (edge - from.x) / span);
      if (from.x != edge) parts.back().push_back({edge, latitude});
      parts.push_back({{-edge, latitude}});
      if (to == parts.back().back()) continue;
    }
    parts.back().push_back(to);
  }
  std::erase_if(parts, [](const Part& part) { return part.size() < 2; });
  // A line needs two positions, even if they are the same.
  if (parts.empty()) parts.push_back({first, first});
  return parts;
}

}  // namespace

void append_feature(std::string& text, std::string_view properties, std::span<const Position> line,
                    const Catalog& catalog) {
  // Every feature starts with a comma, so that threads and ranks need not know which is the first.
  text += fmt::format(",\n{{\"type\":\"Feature\",\"properties\":{{{}}},\"geometry\":", properties);
  if (line.empty()) {
    text += "null}";
    return;
  }
  const std::vector<Part> parts = cut_at_antimeridian(line, catalog);
  const bool is_cut = parts.size() > 1;
  text += is_cut ? R"({"type":"MultiLineString","coordinates":[)" : R"({"type":"LineString","coordinates":)";
  for (const Part& part : parts) {
    text += &part == parts.data() ? "[" : ",[";
    for (const Position& at : part)
      fmt::format_to(std::back_inserter(text), "{}[{},{}]", &at == part.data() ? "" : ",", at.x, at.y);
    text += ']';
  }
  text += is_cut ? "]}}" : "}}";
}

void append_feature(std::string& text, std::string_view properties, std::span<const Vertex> line,
                    const Catalog& catalog) {
  studies::Line positions;
  for (const Vertex v : line) positions.push_back(studies::position_of(catalog, v));
  append_feature(text, properties, positions, catalog);
}

void append_route_feature(std::string& text, const RouteFeature& route, const Catalog& catalog) {
  const bool is_found = !route.is_error && route.distance != kUnreachable;
  const std::string distance =
      is_found ? format_scaled(static_cast<std::int64_t>(route.distance), catalog.units().weight_decimals) : "null";
  const char* status = is_found ? "found" : route.is_error ? "error" : "unreachable";
  append_feature(text,
                 fmt::format(R"("source":{},"target":{},"status":"{}","distance":{}{})", json_string(route.source),
                             json_string(route.target), status, distance, route.more_properties),
                 route.line, catalog);
}

void FeatureStream::write(std::string_view features) {
  if (features.empty()) return;
  if (!has_begun_) {
    sink_(kOpening);
    features.remove_prefix(1);
    has_begun_ = true;
  }
  sink_(features);
}

void FeatureStream::finish() {
  if (!has_begun_) sink_(kOpening);
  sink_("\n]}\n");
}

}  // namespace byway::io
