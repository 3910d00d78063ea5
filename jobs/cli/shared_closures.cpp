#include "jobs/cli/shared_closures.h"

#include "io/query/closure_file.h"
#include "jobs/cli/console.h"

namespace byway::jobs {

ClosedSet read_shared_closures(const Team& team, const std::filesystem::path& path, const Catalog& catalog) {
  if (path.empty()) return {};
  io::ClosureFile file;
  if (team.rank() == 0) file = io::read_closure_file(path, catalog);
  if (!file.note.empty()) say(file.note);
  team.broadcast(file.closed.vertices);
  team.broadcast(file.closed.arcs);
  return std::move(file.closed);
}

}  // namespace byway::jobs
