#include "jobs/cli/help.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numeric>

#include "io/text/words.h"

namespace byway::jobs {
namespace {

constexpr std::string_view kQuerySyntax = R"(A query is one line: S T [CLOSURE ...]
  S and T are the graph's own vertex ids, or points as @lat,lon. Closures are:
  17, node:17   the vertex
  road:17:18    every arc between the two, both ways
  arc:17:18     every arc from 17 to 18
  edge:5        one record of the input, so that a parallel arc stays open
  way:4711      an OpenStreetMap way
  @lat,lon      the road nearest to the point
  slow:2.5:way:4711, delay:120:road:17:18   multiply the weight of any of these roads, or add to it
)";

constexpr std::string_view kGraphFormats = R"(Graph formats, which are detected from the content:
  dimacs, pace    p sp, p edge or p tw
  metis           lists of neighbours
  matrix-market   coordinate matrices
  routingkit      a folder of vectors
  table           CSV, TSV or an edge list: OSMnx, pyrosm, pgRouting, osm2po, GMNS, AequilibraE, TNTP
  gis             lines in GeoPackage, Shapefile, FlatGeobuf or GeoJSON
  graphml         GraphML, as OSMnx and NetworkX write it
  osm             OpenStreetMap as PBF, XML or Overpass JSON
  Text may be compressed with gzip or bzip2.
)";

constexpr std::string_view kClosureFiles =
    R"(--closed takes closures as on a query line, any number to a line; a table with a column closure, node, edge, way,
osm_id or geometry, from and to, or lat and lon; polygons, lines, points or such columns in GeoJSON, GeoPackage,
Shapefile or FlatGeobuf; or water depths in GeoTIFF. A column slow_factor or slow_delay slows a row's roads instead.
)";

/// The insertions, deletions, changes and swaps of neighbours that turn one word into the other.
std::size_t edit_distance(std::string_view one, std::string_view other) {
  std::vector<std::vector<std::size_t>> costs(one.size() + 1, std::vector<std::size_t>(other.size() + 1));
  std::iota(costs[0].begin(), costs[0].end(), 0);
  for (std::size_t i = 1; i <= one.size(); ++i) {
    costs[i][0] = i;
    for (std::size_t j = 1; j <= other.size(); ++j) {
      const std::size_t change = one[i - 1] == other[j - 1] ? 0 : 1;
      costs[i][j] = std::min({costs[i - 1][j] + 1, costs[i][j - 1] + 1, costs[i - 1][j - 1] + change});
      if (i > 1 && j > 1 && one[i - 1] == other[j - 2] && one[i - 2] == other[j - 1])
        costs[i][j] = std::min(costs[i][j], costs[i - 2][j - 2] + 1);
    }
  }
  return costs.back().back();
}

/// "; did you mean ...?", or nothing if no name is near.
std::string suggestion(std::string_view typed, std::span<const std::string> names) {
  const std::string word = io::lower_case(typed.substr(0, 64));
  std::size_t least = word.size() < 5 ? 2 : 3;
  std::string nearest;
  for (const std::string& name : names) {
    const bool shares_start = word.size() > 3 && (name.starts_with(word) || word.starts_with(name));
    const std::size_t distance = std::min(edit_distance(word, name), shares_start ? std::size_t{1} : SIZE_MAX);
    if (distance >= least) continue;
    least = distance;
    nearest = name;
  }
  return nearest.empty() ? "" : fmt::format("; did you mean '{}'?", nearest);
}

}  // namespace

std::string help_overview() {
  return fmt::format("{}\n{}\n'byway COMMAND --help' lists a command's options.", kQuerySyntax, kGraphFormats);
}

std::string help_details(std::string_view command, std::span<const Option> options) {
  const auto takes = [&](std::string_view name) { return std::ranges::count(options, name, &Option::names) > 0; };
  std::vector<std::string_view> parts;
  if (takes("--closed") || command == "live") parts.push_back(kQuerySyntax);
  if (takes("--closed")) parts.push_back(kClosureFiles);
  if (takes("--coords")) parts.push_back(kGraphFormats);
  return fmt::to_string(fmt::join(parts, "\n"));
}

std::string describe_slip(const std::vector<std::string>& arguments, std::span<const std::string> commands,
                          std::span<const Option> options) {
  if (arguments.empty() || arguments.front().starts_with('-')) return "";
  if (std::ranges::count(commands, arguments.front()) == 0) {
    const std::string guess = suggestion(arguments.front(), commands);
    return fmt::format("there is no command {}{}", io::cite(arguments.front()),
                       guess.empty() ? fmt::format("; choose from {}", fmt::join(commands, ", ")) : guess);
  }
  std::vector<std::string> names{"--help"};
  for (const Option& option : options) {
    if (const std::size_t at = option.names.find("--"); at != std::string::npos)
      names.push_back(option.names.substr(at));
  }
  for (const std::string& argument : arguments) {
    const std::string name = argument.substr(0, argument.find('='));
    if (name == "--") break;
    if (!name.starts_with("--") || std::ranges::count(names, name) > 0) continue;
    const std::string guess = suggestion(name, names);
    return guess.empty() ? "" : fmt::format("{} has no option {}{}", arguments.front(), io::cite(name), guess);
  }
  return "";
}

}  // namespace byway::jobs
