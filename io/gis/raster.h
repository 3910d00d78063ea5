// What the GIS plug-in offers for rasters.
#pragma once

#include <memory>
#include <span>
#include <string>

#include "engine/graph/geometry.h"

namespace byway::io::gis {

/// A rectangle of cells.
struct Window {
  int column = 0;
  int row = 0;
  int width = 0;
  int height = 0;
};

struct RasterLayout {
  int width = 0;
  int height = 0;
  int block_width = 0;  ///< The file stores its cells in blocks of this size.
  int block_height = 0;
  bool declares_system = false;
  std::string unit;  ///< Of the values; often empty.
};

/// One band of an open file. Every function throws `std::runtime_error` with the cause.
class Raster {
 public:
  virtual ~Raster() = default;

  virtual const RasterLayout& layout() const = 0;

  /// Between the map's coordinates and cells, in which cell (c, r) runs from (c, r) to (c + 1, r + 1). A position that
  /// the other system lacks becomes NaN.
  virtual void to_cells(std::span<Position> positions) = 0;
  virtual void to_map(std::span<Position> positions) = 0;

  /// Row by row, scaled as the file says, and NaN for no data. With fewer `values` than cells, each row is thinned.
  virtual void read(const Window& window, std::span<float> values) = 0;

  /// Frees the blocks that have been read.
  virtual void forget() = 0;
};

struct RasterPlugin {
  /// `path` is absolute. `band` counts from 1, or is 0 for the only one. `map_in_degrees` says that the map is in WGS
  /// 84; otherwise it is taken to be in the raster's own system.
  std::unique_ptr<Raster> (*open_geotiff)(const std::string& path, int band, bool map_in_degrees);
};

/// A `RasterPlugin`. Its number changes whenever this header does.
inline constexpr const char* kRasterSymbol = "byway_gis_raster_1";

}  // namespace byway::io::gis
