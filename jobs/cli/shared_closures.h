// The --closed option of the commands that answer questions, and those that go with it.
#pragma once

#include "io/query/closure_file.h"
#include "jobs/cli/command.h"

namespace byway::jobs {

struct SharedClosures {
  /// A command's own options, and then these.
  std::vector<Option> with_options(std::vector<Option> own);

  /// Collective: rank 0 reads the file, if one is given, and every rank gets its closures.
  ClosedSet read(const Team& team, const Catalog& catalog) const;

  std::filesystem::path path;
  io::ClosureOptions options;
};

}  // namespace byway::jobs
