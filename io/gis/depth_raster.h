// The depth of the water on streets, from a GeoTIFF that is read one window at a time.
#pragma once

#include <filesystem>
#include <vector>

#include "io/gis/raster.h"
#include "io/tables/shape.h"

namespace byway::io {

/// Every function throws `BadInput`.
class DepthRaster {
 public:
  /// `band` counts from 1, or is 0 for the only one.
  DepthRaster(const std::filesystem::path& path, int band, bool map_in_degrees);

  const gis::RasterLayout& layout() const { return raster_->layout(); }

  /// In the map's coordinates, and perhaps too large.
  const Box& extent() const { return extent_; }

  /// For each line, the largest value of the cells that it passes through, and at least 0.
  std::vector<float> deepest(std::span<const Shape::Line* const> lines);

  /// A coarse picture of where there is water within `area`, as polygons on the map.
  std::vector<std::vector<Shape::Line>> sketch_water(const Box& area);

 private:
  /// A straight part of a line, in cells.
  struct Piece {
    Segment cells;
    std::uint32_t line;
  };

  Box find_extent();
  std::vector<Piece> pieces_of(std::span<const Shape::Line* const> lines);
  void read(const gis::Window& window, std::span<float> values);

  std::unique_ptr<gis::Raster> raster_;
  bool map_in_degrees_;
  bool is_worldwide_ = false;
  Box extent_;
};

}  // namespace byway::io
