// A GIS layer of lines, read as an edge table.
#include "io/gis/layer_table.h"
#include "io/readers/edge_assembly.h"
#include "io/readers/formats.h"

namespace byway::io {

LoadedNetwork read_gis_network(LineReader& lines, const ReadOptions& options) {
  const FileType type = sniff(lines);
  if (!type.is_layer())
    throw BadFile("this is {}, and not a GeoPackage, a Shapefile, FlatGeobuf or GeoJSON", type.name);
  return read_edges(*open_layer(lines, type, {options.layer, "--layer", gis::Geometry::kLines}), options);
}

}  // namespace byway::io
