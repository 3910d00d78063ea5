// Closures given as polygons, and their GeoJSON form (RFC 7946), which needs no plug-in.
#pragma once

#include <string>

#include "engine/studies/areas.h"

namespace byway::io {

struct Areas {
  std::vector<studies::Polygon> polygons;
  std::uint64_t empty_shapes = 0;

  /// Throws `BadInput` for an open ring, or one that cannot be a hole.
  void add(studies::Polygon polygon);
};

/// Nothing if the document must be read as a GIS layer, for its coordinate system or for the properties of its lines
/// and points. `name` is for messages.
std::optional<Areas> read_geojson_areas(std::string text, const std::string& name, const Catalog& catalog);

/// Closes each road that a polygon touches. Returns what the user should be told.
std::string close_areas(const Areas& areas, const std::string& name, const Catalog& catalog, ClosedSet& closed);

}  // namespace byway::io
