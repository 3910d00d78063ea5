// The geometry of a table's row or a layer's feature.
#pragma once

#include <string_view>
#include <vector>

#include "engine/graph/geometry.h"

namespace byway::io {

/// Heights and measures are dropped. No line, polygon or ring is empty.
struct Shape {
  using Line = std::vector<Position>;

  std::vector<Position> points;
  std::vector<Line> lines;
  std::vector<std::vector<Line>> polygons;  ///< Each as its rings.

  bool empty() const { return points.empty() && lines.empty() && polygons.empty(); }
  void add(Shape other);
  const char* noun() const {
    return !polygons.empty() ? "a polygon" : !lines.empty() ? "a line" : !points.empty() ? "a point" : "no shape";
  }
};

/// Well-known text, also with PostGIS's "SRID=4326;" in front. Empty text is an empty shape. Throws `BadInput`.
Shape parse_wkt(std::string_view text);

/// Well-known binary, in ISO's form or PostGIS's. Throws `BadInput`.
Shape parse_wkb(std::string_view bytes);

}  // namespace byway::io
