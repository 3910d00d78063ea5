// What the GIS plug-in offers. GDAL brings a hundred libraries with it, so only the files that need it load it.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "io/tables/shape.h"

namespace byway::io::gis {

enum class Geometry : std::uint8_t { kNone, kPoints, kLines, kPolygons, kMixed };

struct Layer {
  std::string name;
  Geometry geometry;
};

struct Fields {
  std::vector<std::string> names;
  bool declares_system = false;  ///< Whether the file says what its coordinates are.
};

/// An open file. Every function throws `std::runtime_error` with the cause.
class Dataset {
 public:
  virtual ~Dataset() = default;

  virtual std::vector<Layer> layers() = 0;

  /// Starts to read a layer. `to_degrees` turns the declared coordinates into WGS 84's longitude and latitude.
  virtual Fields select(std::size_t layer, bool to_degrees) = 0;

  /// Gives a cell for each field, or returns false at the end.
  virtual bool next(std::vector<std::string>& cells, Shape& shape) = 0;
};

struct Plugin {
  /// `path` is absolute, and only GDAL's `driver` may read it.
  std::unique_ptr<Dataset> (*open_file)(const std::string& path, const char* driver);
  std::unique_ptr<Dataset> (*open_geojson)(std::string text);
};

/// The plug-in's one symbol, a `Plugin`. Its number changes whenever this header or `Shape` does.
inline constexpr const char* kPluginSymbol = "byway_gis_plugin_1";

/// Loads it at the first call. Throws `BadInput`.
const Plugin& plugin();

}  // namespace byway::io::gis
