// Finds out what form a file of closures has, and reads it.
#pragma once

#include "io/query/closure_reader.h"

namespace byway::io {

/// For a caller that reads nothing else.
ClosureFile read_closure_file(const std::filesystem::path& path, const Catalog& catalog,
                              const ClosureOptions& options = {});

}  // namespace byway::io
