#include "io/exports/geojson.h"

#include <fmt/format.h>

#include "io/exports/feature_writer.h"
#include "io/exports/quoting.h"
#include "io/text/decimal.h"

namespace byway::io {
namespace {

constexpr std::string_view kOpening = R"({"type":"FeatureCollection","features":[)";

}  // namespace

void append_feature(std::string& text, std::string_view properties, std::span<const Position> line,
                    const Catalog& catalog) {
  // Every feature starts with a comma, so that threads and ranks need not know which is the first.
  text += fmt::format(",\n{{\"type\":\"Feature\",\"properties\":{{{}}},\"geometry\":", properties);
  append_geojson_line(text, line, catalog.units().geographic);
  text += '}';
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
