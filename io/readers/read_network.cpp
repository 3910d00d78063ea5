#include "io/readers/read_network.h"

#include <fmt/format.h>

#include <array>

#include "io/readers/arc_list.h"
#include "io/readers/formats.h"
#include "io/text/words.h"

namespace byway::io {
namespace {

namespace fs = std::filesystem;

/// A format has one of the two readers.
struct Format {
  std::string_view name;
  std::string_view other_names;
  bool has_named_weights = false;
  LoadedNetwork (*read_text)(LineReader&, const ReadOptions&) = nullptr;
  LoadedNetwork (*read_path)(const fs::path&, const ReadOptions&) = nullptr;
};

constexpr std::array kFormats{
    Format{.name = "dimacs", .other_names = "gr", .read_text = read_dimacs},
    Format{.name = "pace", .read_text = read_dimacs},
    Format{.name = "metis", .read_text = read_metis},
    Format{.name = "matrix-market", .other_names = "mtx matrixmarket", .read_text = read_matrix_market},
    Format{.name = "table",
           .other_names = "csv tsv edges edgelist edge-list osmnx pgrouting",
           .has_named_weights = true,
           .read_text = read_edge_table},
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
                             !options.id_column.empty() || !options.reverse_weight_column.empty();
  if (names_columns && format.read_text != read_edge_table) {
    throw UsageError("columns can be named only for an edge table, not for the {} format", format.name);
  }
}

LoadedNetwork read_graph(const fs::path& path, const ReadOptions& options) {
  std::error_code ignored;
  const Format* format = options.format.empty() ? nullptr : &find_format(options.format);
  if (format == nullptr && fs::is_directory(path, ignored)) format = &find_format("routingkit");
  std::optional<LineReader> lines;
  if (format == nullptr || format->read_text != nullptr) lines.emplace(path);
  try {
    if (format == nullptr) format = &find_format(detect_format(*lines));
    check_options(*format, options);
    LoadedNetwork loaded =
        format->read_text != nullptr ? format->read_text(*lines, options) : format->read_path(path, options);
    if (loaded.format.empty()) loaded.format = format->name;
    return loaded;
  } catch (const BadInput& fault) {
    if (lines) lines->fail(fault.what());
    throw Error("{}: {}", path.string(), fault.what());
  } catch (const BadFile& fault) {
    throw Error("{}: {}", lines ? lines->name() : path.string(), fault.what());
  }
}

}  // namespace

std::vector<std::string_view> format_names() {
  std::vector<std::string_view> names(kFormats.size());
  std::ranges::transform(kFormats, names.begin(), &Format::name);
  return names;
}

LoadedNetwork read_network(const fs::path& path, const ReadOptions& options) {
  LoadedNetwork loaded = read_graph(path, options);
  if (options.unweighted) loaded.network.units.weight_name.clear();
  if (!options.coordinates.empty()) read_coordinates(options.coordinates, loaded);
  return loaded;
}

}  // namespace byway::io
