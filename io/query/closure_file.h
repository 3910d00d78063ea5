// The file of closures that apply to every query.
#pragma once

#include <filesystem>
#include <string>

#include "engine/labels/catalog/closed_set.h"

namespace byway::io {

struct ClosureFile {
  ClosedSet closed;
  std::string note;  ///< What the user should be told, if anything.
};

/// Closures as on a query line, any number to a line; or a table of them with a header; or GeoJSON polygons. One that
/// cannot be found is an error that names its line.
ClosureFile read_closure_file(const std::filesystem::path& path, const Catalog& catalog);

}  // namespace byway::io
