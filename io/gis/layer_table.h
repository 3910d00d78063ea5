// A layer of a GIS file as a table: a column for each field, and a last one for the shapes.
#pragma once

#include "io/gis/plugin.h"
#include "io/tables/file_kind.h"
#include "io/tables/table.h"

namespace byway::io {

struct LayerChoice {
  std::string name;        ///< If empty, the only layer that has the `geometry`.
  std::string_view flag;   ///< The one that gives the name.
  gis::Geometry geometry;  ///< `kMixed` for any.
  bool to_degrees = true;  ///< Otherwise the coordinates stay as they are.
};

/// `type` is that of a layer, and no lines have been taken. Throws `Error`.
std::unique_ptr<Table> open_layer(LineReader& lines, const FileType& type, const LayerChoice& choice);

std::unique_ptr<Table> open_geojson_layer(std::string text, const std::string& name, const LayerChoice& choice);

}  // namespace byway::io
