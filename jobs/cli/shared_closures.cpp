#include "jobs/cli/shared_closures.h"

#include "engine/core/error.h"
#include "jobs/cli/console.h"

namespace byway::jobs {

std::vector<Option> SharedClosures::with_options(std::vector<Option> own) {
  own.insert(
      own.end(),
      {{"--closed", &path, "Closures that always apply: a list, a table, or a GIS layer of ids or polygons"},
       {"--close-by", &options.by, "What that file's rows close, if it is unclear: node, road, edge, way or shape"},
       {"--closed-layer", &options.layer, "Its layer, if it has several"},
       {"--skip-unknown", &options.skip_unknown, "Count and skip the ids that the network lacks"}});
  return own;
}

ClosedSet SharedClosures::read(const Team& team, const Catalog& catalog) const {
  if (path.empty() && (!options.by.empty() || !options.layer.empty()))
    throw UsageError("--close-by and --closed-layer need --closed");
  if (path.empty()) return {};
  io::ClosureFile file;
  if (team.rank() == 0) file = io::read_closure_file(path, catalog, options);
  for (const std::string& note : file.notes) say(note);
  team.broadcast(file.closed.vertices);
  team.broadcast(file.closed.arcs);
  team.broadcast(file.closed.slowed);
  return std::move(file.closed);
}

}  // namespace byway::jobs
