// Reads the same files on all ranks, by every path that the bytes can take, and compares with one process.
#pragma once

#include <fmt/ranges.h>
#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <map>

#include "engine/core/random.h"
#include "engine/parallel/session.h"
#include "tests/io/readers/reading.h"

namespace byway::test {

/// MPI can start only once in a process.
inline const Team& world() {
  struct Launched {
    Session session{Launch::detect()};
    // The launcher may bind a rank to one core.
    tbb::global_control threads{tbb::global_control::max_allowed_parallelism, 2};
    ~Launched() { session.close(session.conclude(Ending::kSuccess), 0); }
  };
  static const Launched launched;
  return launched.session.team();
}

inline std::string ids_of(const Names& names) {
  std::string text = fmt::format("kind {}:", static_cast<int>(names.kind));
  for (std::uint32_t i = 0; i < names.count; ++i) text += " " + names.name(i);
  return text;
}

/// A line for each kind of rule, in the input's ids.
inline std::string rules_of(const Network& network) {
  DrivingRules rules = network.rules;
  sort_rules(rules, network.graph.vertex_count(), Team());
  const auto named = [&](const std::vector<Vertex>& vertices) {
    std::string text;
    for (const Vertex v : vertices) text += (text.empty() ? "" : "-") + network.vertex_names.name(v);
    return text;
  };
  std::string text = "turns";
  for (const TurnRule& turn : rules.turns) text += (turn.is_only ? " only:" : " no:") + named(turn.path);
  text += fmt::format("\nbarriers {}\nzones {}\ndestination", named(rules.barriers), named(rules.zones));
  for (const VertexPair& pair : rules.destination_roads) text += " " + named({pair.low, pair.high});
  return text + "\n";
}

/// "ID:NAME:KIND" for each way or edge, and "EDGE:X,Y;..." for each shape.
inline std::string details_of(const Network& network) {
  if (!network.is_map) return "";
  const RoadDetails& details = network.details;
  const Names& ids = details.are_by_way ? network.way_names : network.edge_names;
  std::string text = "roads";
  for (std::uint32_t i = 0; i < ids.count; ++i) {
    text += fmt::format(" {}:{}:{}", ids.name(i),
                        details.streets.empty() ? "" : details.street_names.name(details.streets.at(i)),
                        details.kinds.empty() ? 0 : details.kinds.at(i));
  }
  text += "\nshapes";
  std::size_t next = 0;
  for (std::uint32_t edge = 0; edge < details.shape_sizes.size(); ++edge) {
    for (std::uint32_t i = 0; i < details.shape_sizes[edge]; ++i) {
      const Point point = details.shape_points.at(next++);
      const int decimals = network.units.coordinate_decimals;
      text += fmt::format("{}{},{}", i > 0 ? ";" : " " + network.edge_names.name(edge) + ":",
                          io::format_scaled(point.x, decimals), io::format_scaled(point.y, decimals));
    }
  }
  return text + "\n";
}

inline std::string everything_in(const Network& network) {
  return fmt::format("arcs {}\n{}\n{}\n{}\nways {}\n{}\n{}\n", arcs_of(network), ids_of(network.vertex_names),
                     ids_of(network.edge_names), ids_of(network.way_names), fmt::join(network.arc_way, " "),
                     points_of(network), network.units.weight_name) +
         rules_of(network) + details_of(network);
}

/// By name. The graph is "in", or all of them as a folder. Its coordinates are "points", and the car's speeds "speeds".
using Files = std::map<std::string, std::string>;

/// What was read, or the message that refuses it, without the name of the folder.
inline std::string read_on(const Team& team, const std::string& folder, const Files& files, io::ReadOptions options,
                           std::size_t block_bytes) {
  // Messages name the files as the first rank does.
  std::string first_folder = folder;
  team.broadcast(first_folder);
  const auto without_folder = [&](std::string text) {
    for (std::size_t at = 0; (at = text.find(first_folder)) != std::string::npos;) text.erase(at, first_folder.size());
    return text;
  };
  if (files.contains("points")) options.coordinates = folder + "points";
  if (files.contains("speeds")) options.speeds = folder + "speeds";
  try {
    io::LoadedSlice loaded = io::read_slice(team, folder + (files.contains("in") ? "in" : ""), options, block_bytes);
    const NetworkSlice& slice = loaded.slice;
    CHECK(slice.first == team.share_of(slice.vertex_count).begin);
    CHECK(slice.held.graph.vertex_count() == team.share_of(slice.vertex_count).size());
    CHECK(slice.held.edge_names.count == team.share_of(slice.edge_count).size());
    CHECK(slice.held.way_names.count == team.share_of(slice.way_count).size());
    const std::string totals = fmt::format("{} {} {}", slice.arc_count, slice.has_coordinates, slice.fingerprint(team));
    return everything_in(std::move(loaded.slice).gather(team)) +
           without_folder(fmt::format("{} {}\n{}\n", totals, loaded.format, fmt::join(loaded.notes, "\n")));
  } catch (const Error& error) {
    return without_folder(error.what());
  }
}

/// Collective: returns what one process reads, and checks that the ranks read the same: from one shared folder, from
/// one that only the first sees, and when the others see other files of the same sizes.
inline std::string read_every_way(const Files& files, const io::ReadOptions& options = {}) {
  const Team& team = world();
  const ScratchFolder scratch;
  for (auto [name, bytes] : files) {
    if (team.rank() > 0) std::ranges::replace(bytes, '1', '2');
    scratch.write(name, bytes);
  }
  const std::string own = (scratch / "").string();
  std::string common = own;
  team.broadcast(common);

  std::string alone = tbb::task_arena(1).execute([&] { return read_on(Team(), common, files, options, 1 << 16); });
  static Random random(1);
  for (const std::string& folder : {common, team.rank() == 0 ? own : own + "absent/", own}) {
    const std::size_t block_bytes = std::size_t{1} << random.below(9);
    const int threads = 1 + random.below(2);
    CAPTURE(folder == common, block_bytes, threads);
    CHECK(tbb::task_arena(threads).execute([&] { return read_on(team, folder, files, options, block_bytes); }) ==
          alone);
  }
  team.barrier();
  return alone;
}

/// The lines as some system might save them.
inline std::string saved(const std::vector<std::string>& lines, Random& random) {
  const std::string ending = std::array{"\n", "\r\n", "\r"}.at(random.below(3));
  std::string text = random.chance(0.3) ? "\xef\xbb\xbf" : "";
  text += fmt::to_string(fmt::join(lines, ending));
  if (lines.back().empty() || random.chance(0.5)) text += ending;
  return random.chance(0.25) ? gzip(text) : text;
}

}  // namespace byway::test
