// The file of closures that apply to every query.
#pragma once

#include <filesystem>
#include <string>

#include "engine/labels/catalog/closed_set.h"

namespace byway::io {

struct ClosureOptions {
  std::string by;     ///< "node", "road", "edge", "way" or "shape", where the file leaves that open.
  std::string layer;  ///< Of a GIS file.
  bool skip_unknown = false;
};

struct ClosureFile {
  ClosedSet closed;
  std::vector<std::string> notes;  ///< What the user should be told.
};

/// Closures as on a query line, any number to a line; or a table or a GIS layer of ids or polygons. Those that cannot
/// be found are an error that names their lines.
ClosureFile read_closure_file(const std::filesystem::path& path, const Catalog& catalog,
                              const ClosureOptions& options = {});

}  // namespace byway::io
