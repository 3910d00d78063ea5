// Writes lines along the network as GeoJSON (RFC 7946).
#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>

#include "engine/graph/geometry.h"
#include "engine/labels/catalog/catalog.h"
#include "engine/labels/labels.h"

namespace byway::io {

/// Appends a feature for a `FeatureStream`. `properties` are the members of a JSON object. An empty `line` gives a
/// feature without a geometry.
void append_feature(std::string& text, std::string_view properties, std::span<const Position> line,
                    const Catalog& catalog);

/// The answer to a query, as a feature.
struct RouteFeature {
  std::string_view source;
  std::string_view target;
  Distance distance;
  bool is_error;
  std::span<const Position> line;
  std::string_view more_properties;  ///< Members of a JSON object, each after a comma.
};

void append_route_feature(std::string& text, const RouteFeature& route, const Catalog& catalog);

/// Wraps features in a collection as they come.
class FeatureStream {
 public:
  explicit FeatureStream(std::function<void(std::string_view)> sink) : sink_(std::move(sink)) {}

  /// Any number of whole features.
  void write(std::string_view features);
  void finish();

 private:
  std::function<void(std::string_view)> sink_;
  bool has_begun_ = false;
};

}  // namespace byway::io
