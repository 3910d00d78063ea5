#include "io/exports/geojson.h"

#include <fmt/core.h>

#include "engine/studies/roads.h"
#include "io/exports/quoting.h"
#include "io/text/decimal.h"

namespace byway::io {
namespace {

constexpr std::string_view kOpening = R"({"type":"FeatureCollection","features":[)";

}  // namespace

void append_feature(std::string& text, std::string_view properties, std::span<const Vertex> line,
                    const Catalog& catalog) {
  // Every feature starts with a comma, so that threads and ranks need not know which is the first.
  text += fmt::format(",\n{{\"type\":\"Feature\",\"properties\":{{{}}},\"geometry\":", properties);
  if (line.empty()) {
    text += "null}";
    return;
  }
  text += R"({"type":"LineString","coordinates":[)";
  // A line needs two positions, even if they are the same.
  for (std::size_t i = 0; i < std::max<std::size_t>(line.size(), 2); ++i) {
    const Position at = studies::position_of(catalog, line[std::min(i, line.size() - 1)]);
    fmt::format_to(std::back_inserter(text), "{}[{},{}]", i == 0 ? "" : ",", at.x, at.y);
  }
  text += "]}}";
}

void append_route_feature(std::string& text, std::string_view source, std::string_view target, const Route& route,
                          std::string_view error, const Catalog& catalog) {
  const bool is_found = error.empty() && route.distance != kUnreachable;
  const std::string distance =
      is_found ? format_scaled(static_cast<std::int64_t>(route.distance), catalog.units().weight_decimals) : "null";
  const char* status = is_found ? "found" : error.empty() ? "unreachable" : "error";
  append_feature(text,
                 fmt::format(R"("source":{},"target":{},"status":"{}","distance":{})", json_string(source),
                             json_string(target), status, distance),
                 route.vertices, catalog);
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
