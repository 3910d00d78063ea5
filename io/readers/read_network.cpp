#include "io/readers/read_network.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>

#include "io/readers/arc_list.h"
#include "io/readers/car_speeds.h"
#include "io/readers/edge_assembly.h"
#include "io/readers/formats.h"
#include "io/text/words.h"

namespace byway::io {
namespace {

namespace fs = std::filesystem;

/// A format has one of the readers. The first rank alone runs those that return a whole network.
struct Format {
  std::string_view name;
  std::string_view other_names;
  bool has_named_weights = false;
  LoadedSlice (*read_split)(SplitText&, const ReadOptions&) = nullptr;
  LoadedNetwork (*read_text)(LineReader&, const ReadOptions&) = nullptr;
  LoadedSlice (*read_path)(const InputPath&, const ReadOptions&) = nullptr;
};

constexpr std::array kFormats{
    Format{.name = "dimacs", .other_names = "gr", .read_split = read_dimacs},
    Format{.name = "pace", .read_split = read_dimacs},
    Format{.name = "metis", .read_split = read_metis},
    Format{.name = "matrix-market", .other_names = "mtx matrixmarket", .read_split = read_matrix_market},
    Format{.name = "table",
           .other_names = "csv tsv edges edgelist edge-list osmnx pgrouting gmns tntp",
           .has_named_weights = true,
           .read_split = read_edge_table},
    Format{.name = "gis",
           .other_names = "gpkg geopackage shp fgb flatgeobuf geojson",
           .has_named_weights = true,
           .read_text = read_gis_network},
    Format{.name = "graphml", .has_named_weights = true, .read_text = read_graphml},
    Format{.name = "osm", .other_names = "pbf", .has_named_weights = true, .read_path = read_osm},
    Format{.name = "routingkit", .has_named_weights = true, .read_path = read_routingkit},
};

const Format& find_format(std::string_view name) {
  const std::string wanted = lower_case(name);
  for (const Format& format : kFormats) {
    if (format.name == wanted) return format;
    for (Words others(format.other_names); !others.empty();) {
      if (others.next() == wanted) return format;
    }
  }
  throw UsageError("there is no format named {}; choose from {}", cite(name), fmt::join(format_names(), ", "));
}

/// An option that a reader ignored would give labels for another graph than the one meant.
void check_options(const Format& format, const ReadOptions& options) {
  if (options.decimals < ReadOptions().decimals || options.decimals > kMostDecimals)
    throw UsageError("--decimals is from 0 to {}", kMostDecimals);
  if (!options.weight.empty() && !format.has_named_weights) {
    throw UsageError("--weight does not apply to the {} format, which has one set of weights", format.name);
  }
  const bool names_columns = !options.source_column.empty() || !options.target_column.empty() ||
                             !options.id_column.empty() || !options.reverse_weight_column.empty() ||
                             !options.direction_column.empty() || !options.direction_values.empty() ||
                             !options.keep.empty();
  if ((!options.speeds.empty() || !options.listed_speeds.empty()) && format.name != "osm")
    throw UsageError("--speeds applies only to OpenStreetMap, not to the {} format", format.name);
  if (!options.layer.empty() && format.name != "gis")
    throw UsageError("--layer applies only to GIS files, not to the {} format", format.name);
  if (names_columns && format.name != "table" && format.name != "gis" && format.name != "graphml") {
    throw UsageError("columns can be named only for an edge table, not for the {} format", format.name);
  }
}

/// `text` is there for the formats that read one.
LoadedSlice read_as(const Format& format, const InputPath& input, std::optional<SplitText>& text,
                    const ReadOptions& options) {
  if (format.read_path != nullptr) return format.read_path(input, options);
  if (format.read_split != nullptr) return format.read_split(*text, options);
  LoadedNetwork whole;
  text->on_first_rank([&](LineReader& lines) { whole = format.read_text(lines, options); });
  return scatter(std::move(whole), input.team);
}

LoadedSlice read_graph(const Team& team, const fs::path& path, const ReadOptions& options, std::size_t block_bytes) {
  std::error_code ignored;
  const Format* format = options.format.empty() ? nullptr : &find_format(options.format);
  if (format == nullptr && team.max(team.rank() == 0 && fs::is_directory(path, ignored) ? 1 : 0) > 0) {
    format = &find_format("routingkit");
  }
  std::optional<SplitText> text;
  if (format == nullptr || format->read_split != nullptr || format->read_text != nullptr) {
    text.emplace(team, path, block_bytes);
  }
  if (format == nullptr) {
    format = kFormats.data() +
             text->read_head([](LineReader& lines) { return &find_format(detect_format(lines)) - kFormats.data(); });
  }
  check_options(*format, options);
  LoadedSlice loaded;
  std::string name = name_of_input(path);
  team.broadcast(name);
  name_faults(name, [&] { loaded = read_as(*format, {team, path, block_bytes}, text, options); });
  if (loaded.format.empty()) loaded.format = format->name;
  return loaded;
}

LoadedSlice complete_slice(const Team& team, LoadedSlice loaded, const ReadOptions& options, std::size_t block_bytes) {
  if (options.unweighted) loaded.slice.held.units.weight_name.clear();
  if (!options.coordinates.empty()) read_coordinates({team, options.coordinates, block_bytes}, loaded);
  attach_row_details(team, loaded);
  return loaded;
}

}  // namespace

void broadcast_notes(std::vector<std::string>& notes, const Team& team) {
  notes.resize(team.max(team.rank() == 0 ? notes.size() : 0));
  for (std::string& note : notes) team.broadcast(note);
}

LoadedSlice scatter(LoadedNetwork loaded, const Team& team) {
  team.broadcast(loaded.format);
  broadcast_notes(loaded.notes, team);
  return {NetworkSlice::scatter(std::move(loaded.network), team), std::move(loaded.format), std::move(loaded.notes),
          std::move(loaded.row_details)};
}

LoadedNetwork as_whole(LoadedSlice loaded) {
  return {std::move(loaded.slice.held), std::move(loaded.format), std::move(loaded.notes),
          std::move(loaded.row_details)};
}

std::vector<std::string_view> format_names() {
  std::vector<std::string_view> names(kFormats.size());
  std::ranges::transform(kFormats, names.begin(), &Format::name);
  return names;
}

void load_speeds(const Team& team, ReadOptions& options) {
  if (options.speeds.empty()) return;
  fail_together(team, [&] {
    if (team.rank() > 0) return;
    LineReader lines(options.speeds);
    options.listed_speeds = read_speed_table(lines);
  });
  team.broadcast(options.listed_speeds);
  options.speeds.clear();
}

LoadedSlice read_slice(const Team& team, const fs::path& path, const ReadOptions& options, std::size_t block_bytes) {
  return complete_slice(team, read_graph(team, path, options, block_bytes), options, block_bytes);
}

LoadedNetwork read_network(const fs::path& path, const ReadOptions& options) {
  return as_whole(read_slice(Team(), path, options));
}

LoadedNetwork read_network(Table& edges, Table* nodes, const ReadOptions& options) {
  const Format& format = find_format("table");
  check_options(format, options);
  LoadedSlice loaded;
  name_faults(edges.name(), [&] {
    loaded =
        nodes != nullptr ? read_edges_and_nodes(edges, *nodes, options) : scatter(read_edges(edges, options), Team());
  });
  loaded.format = format.name;
  return as_whole(complete_slice(Team(), std::move(loaded), options, kTextBlockBytes));
}

}  // namespace byway::io
