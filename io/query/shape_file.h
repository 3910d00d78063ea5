// The shapes of a GeoJSON document (RFC 7946), read without the plug-in.
#pragma once

#include <optional>
#include <string>

#include "io/tables/shape.h"

namespace byway::io {

/// One shape for each feature. Nothing if the document must be read as a GIS layer: for a coordinate system that has
/// to become degrees, or for properties that matter. `name` is for messages. Throws `Error`.
std::optional<std::vector<Shape>> read_geojson_shapes(std::string text, const std::string& name, bool to_degrees);

}  // namespace byway::io
