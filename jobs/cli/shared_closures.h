// The --closed option of the commands that answer questions, and those that go with it.
#pragma once

#include "io/query/closure_reader.h"
#include "jobs/cli/command.h"

namespace byway::jobs {

struct SharedClosures {
  /// A command's own options, and then these.
  std::vector<Option> with_options(std::vector<Option> own);

  /// Collective: rank 0 reads the files, and every rank gets their closures. It also writes --write-closed.
  ClosedSet read(const Team& team, const Catalog& catalog) const;

  /// The same with a reader made from `options`, which may then serve other files too. Only rank 0 gets the shapes.
  io::ClosureFile read(const Team& team, const io::ClosureReader& reader) const;

  bool empty() const { return paths.empty(); }
  bool reads_standard_input() const;

  /// A command's own inputs, and the files that these options name: no output may replace one. Throws if
  /// --write-closed would.
  std::vector<std::filesystem::path> files(std::vector<std::filesystem::path> own) const;

  std::vector<std::filesystem::path> paths;
  std::filesystem::path listing;
  io::ClosureOptions options;

 private:
  io::ClosureFile read_alone(const io::ClosureReader& reader) const;
};

}  // namespace byway::jobs
