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

  bool empty() const { return paths.empty(); }
  bool reads_standard_input() const;

  /// A command's own inputs, and the files that these options name: no output may replace one.
  std::vector<std::filesystem::path> files(std::vector<std::filesystem::path> own) const;

  std::vector<std::filesystem::path> paths;
  io::ClosureOptions options;
};

}  // namespace byway::jobs
