#include "jobs/cli/shared_closures.h"

#include "engine/core/error.h"
#include "jobs/cli/console.h"

namespace byway::jobs {

std::vector<Option> SharedClosures::with_options(std::vector<Option> own) {
  own.insert(
      own.end(),
      {{"--closed", &paths, "Closures that always apply: a list, a table, or a GIS layer of ids or polygons"},
       {"--close-by", &options.by, "What that file's rows close, if it is unclear: node, road, edge, way or shape"},
       {"--closed-layer", &options.layer, "Its layer, if it has several"},
       {"--skip-unknown", &options.skip_unknown, "Count and skip the ids that the network lacks"}});
  return own;
}

bool SharedClosures::reads_standard_input() const { return std::ranges::count(paths, "-") > 0; }

std::vector<std::filesystem::path> SharedClosures::files(std::vector<std::filesystem::path> own) const {
  own.insert(own.end(), paths.begin(), paths.end());
  return own;
}

ClosedSet SharedClosures::read(const Team& team, const Catalog& catalog) const {
  if (empty() && (!options.by.empty() || !options.layer.empty()))
    throw UsageError("--close-by and --closed-layer need --closed");
  if (empty()) return {};
  io::ClosureFile file;
  for (const std::filesystem::path& path : std::span(paths).first(team.rank() == 0 ? paths.size() : 0)) {
    const io::ClosureFile one = io::read_closure_file(path, catalog, options);
    for (const std::string& note : one.notes) say(note);
    file.closed.add(one.closed);
  }
  team.broadcast(file.closed.vertices);
  team.broadcast(file.closed.arcs);
  team.broadcast(file.closed.slowed);
  return std::move(file.closed);
}

}  // namespace byway::jobs
