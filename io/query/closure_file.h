// Finds out what form a file of closures has, and reads it. `ClosureReader::read_file` is the way in.
#pragma once

#include "io/gis/layer_table.h"
#include "io/query/closure_reader.h"

namespace byway::io {

ClosureFile read_any_closures(const std::filesystem::path& path, const ClosureReader& reader);

/// Which layer of a GIS file holds the closures.
LayerChoice closure_layer(const ClosureReader& reader);

}  // namespace byway::io
