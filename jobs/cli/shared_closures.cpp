#include "jobs/cli/shared_closures.h"

#include "engine/core/error.h"
#include "io/atomic_file.h"
#include "io/exports/closed_roads.h"
#include "jobs/cli/console.h"

namespace byway::jobs {

std::vector<Option> SharedClosures::with_options(std::vector<Option> own) {
  own.insert(
      own.end(),
      {{"--closed", &paths, "Closures that always apply: a list, a table, a GIS layer or a raster; may be repeated"},
       {"--close-by", &options.by, "What their rows close, if it is unclear: node, road, edge, way or shape"},
       {"--closed-layer", &options.layer, "Their layer or band, if they have several"},
       {"--spare", &options.spare, "What areas and rasters leave open: a list of bridges, tunnels and ferries"},
       {"--depth-closes", &options.depth_closes, "The depth from which a raster closes a road (default: 0.3)"},
       {"--depth-slows", &options.depth_slows, "A table of depth and speed: the share that remains in shallower water"},
       {"--reach", &options.reach, "How far a line or a point may lie from its road, in metres (default: 25 and 100)"},
       {"--write-closed", &listing, "List the roads that --closed closes or slows, as .csv, .geojson or .gpkg"},
       {"--skip-unknown", &options.skip_unknown, "Count and skip the ids that the network lacks"}});
  return own;
}

bool SharedClosures::reads_standard_input() const { return std::ranges::count(paths, "-") > 0; }

std::vector<std::filesystem::path> SharedClosures::files(std::vector<std::filesystem::path> own) const {
  own.insert(own.end(), paths.begin(), paths.end());
  if (!options.depth_slows.empty()) own.push_back(options.depth_slows);
  if (listing.empty()) return own;
  for (const std::filesystem::path& input : own) io::require_distinct(input == "-" ? "/dev/stdin" : input, listing);
  own.push_back(listing);
  return own;
}

ClosedSet SharedClosures::read(const Team& team, const Catalog& catalog) const {
  if (empty() && (!options.by.empty() || !options.layer.empty()))
    throw UsageError("--close-by and --closed-layer need --closed");
  if (empty() && (!options.spare.empty() || options.depth_closes || !options.depth_slows.empty() || options.reach))
    throw UsageError("--spare, --depth-closes, --depth-slows and --reach need --closed");
  // Only rank 0 need see the curve.
  return read(team, io::ClosureReader(catalog, team.rank() == 0 ? options : io::ClosureOptions())).closed;
}

io::ClosureFile SharedClosures::read(const Team& team, const io::ClosureReader& reader) const {
  if (empty() && !listing.empty()) throw UsageError("--write-closed needs --closed");
  if (std::ranges::count(paths, "-") > 1) throw UsageError("only one file can come from standard input");
  if (empty()) return {};
  io::ClosureFile all = team.rank() == 0 ? read_alone(reader) : io::ClosureFile();
  team.broadcast(all.closed.vertices);
  team.broadcast(all.closed.arcs);
  team.broadcast(all.closed.slowed);
  return all;
}

io::ClosureFile SharedClosures::read_alone(const io::ClosureReader& reader) const {
  const Catalog& catalog = reader.catalog();
  if (!listing.empty()) {
    files({});
    io::require_feature_output(listing, catalog);
  }
  io::ClosureFile all;
  for (const std::filesystem::path& path : paths) {
    io::ClosureFile file = reader.read_file(path);
    for (const std::string& note : file.notes) say(note);
    all.add(std::move(file));
  }
  all.closed.normalize();
  if (listing.empty()) return all;
  const std::unique_ptr<io::FeatureWriter> out = io::open_features(listing, io::closed_roads_layout(catalog));
  io::write_closed_roads(*out, all.closed, catalog);
  out->commit();
  say("wrote " + listing.string());
  return all;
}

}  // namespace byway::jobs
