// A folder of RoutingKit vectors: arrays of 32-bit little-endian values without a header, each perhaps gzipped.
#include <bit>
#include <cmath>

#include "io/readers/arc_list.h"
#include "io/readers/fields.h"
#include "io/readers/formats.h"
#include "io/text/byte_source.h"

namespace byway::io {
namespace {

namespace fs = std::filesystem;

static_assert(std::endian::native == std::endian::little);

/// RoutingKit's `inf_weight`, which marks an arc that cannot be used.
constexpr std::uint32_t kClosedWeight = 2147483647;
constexpr int kFloatDegreeDecimals = 7;

std::optional<fs::path> find_vector(const fs::path& folder, const std::string& name) {
  for (const fs::path& path : {folder / name, folder / (name + ".gz")}) {
    std::error_code ignored;
    if (fs::is_regular_file(path, ignored)) return path;
  }
  return std::nullopt;
}

template <class T>
struct Vector {
  std::string path;
  std::vector<T> values;

  Vector(const fs::path& folder, const std::string& name) {
    const auto found = find_vector(folder, name);
    if (!found) throw Error("{}: there is no RoutingKit vector named {} in this folder", folder.string(), cite(name));
    path = found->string();
    try {
      load(path.ends_with(".gz") ? decompressed(open_bytes(path)) : open_bytes(path));
    } catch (const BadInput& fault) {
      throw Error("{}: {}", path, fault.what());
    }
  }

  void load(const std::unique_ptr<ByteSource>& source) {
    constexpr std::size_t kReadBytes = std::size_t{1} << 18;
    values.reserve((fs::file_size(path) + kReadBytes) / sizeof(T) + 1);
    std::size_t bytes = 0;
    for (std::size_t count = 1; count > 0; bytes += count) {
      values.resize((bytes + kReadBytes) / sizeof(T) + 1);
      count = *source->read({reinterpret_cast<char*>(values.data()) + bytes, kReadBytes}, Wait::kYes);
    }
    if (bytes % sizeof(T) != 0) throw BadInput("{} bytes are not a whole number of 32-bit values", bytes);
    values.resize(bytes / sizeof(T));
  }

  void expect_size(std::size_t size, std::string_view what) const {
    if (values.size() != size) throw Error("{}: {} values, but first_out gives {} {}", path, values.size(), size, what);
  }
};

std::string choose_weight(const fs::path& folder, const ReadOptions& options) {
  if (!options.weight.empty() || options.unweighted) return options.weight;
  for (const char* name : {"travel_time", "weight", "geo_distance"}) {
    if (find_vector(folder, name)) return name;
  }
  throw Error("{}: there is no travel_time, weight or geo_distance; name a vector with --weight", folder.string());
}

struct Counts {
  Vertex vertices;
  ArcIndex records;
  std::uint64_t closed;  ///< Records that give no arc.
};

Counts read_arcs(const fs::path& folder, const std::string& weight_name, ArcList& arcs) {
  const Vector<std::uint32_t> first_out(folder, "first_out");
  const std::vector<std::uint32_t>& first = first_out.values;
  if (first.empty() || first.front() != 0 || !std::ranges::is_sorted(first) || first.size() > kMostVertices) {
    throw Error("{}: expected up to {} offsets that start at 0 and never fall", first_out.path, kMostVertices);
  }
  Counts counts{.vertices = static_cast<Vertex>(first.size() - 1), .records = first.back(), .closed = 0};
  const Vector<std::uint32_t> head(folder, "head");
  head.expect_size(counts.records, "arcs");
  std::optional<Vector<std::uint32_t>> weights;
  if (!weight_name.empty()) weights.emplace(folder, weight_name).expect_size(counts.records, "arcs");

  for (Vertex tail = 0; tail < counts.vertices; ++tail) {
    for (ArcIndex arc = first[tail]; arc < first[tail + 1]; ++arc) {
      if (head.values[arc] >= counts.vertices) {
        throw Error("{}: value {} is {}, but there are {} vertices", head.path, arc, head.values[arc], counts.vertices);
      }
      const Decimal weight{.digits = weights ? weights->values[arc] : 1};
      if (weight.digits > kClosedWeight) {
        throw Error("{}: value {} is {}, which is negative or beyond RoutingKit's limit", weights->path, arc,
                    weight.digits);
      }
      if (weight.digits == kClosedWeight) {
        ++counts.closed;
      } else {
        arcs.add({tail, head.values[arc], &weight, nullptr, arc});
      }
    }
  }
  return counts;
}

void read_degrees(const fs::path& folder, const std::string& name, float limit, Point::Element Point::*axis,
                  Network& network) {
  const Vector<float> degrees(folder, name);
  degrees.expect_size(network.coordinates.size(), "vertices");
  for (std::size_t v = 0; v < degrees.values.size(); ++v) {
    const float value = degrees.values[v];
    if (!(std::abs(value) <= limit)) throw Error("{}: value {} is {}, which is no {}", degrees.path, v, value, name);
    network.coordinates[v].*axis = static_cast<Point::Element>(std::lround(double{value} * 1e7));
  }
}

}  // namespace

LoadedNetwork read_routingkit(const fs::path& folder, const ReadOptions& options) {
  if (!find_vector(folder, "first_out")) {
    throw Error("{}: expected a graph file, or a folder with RoutingKit's first_out and head", folder.string());
  }
  const std::string weight_name = choose_weight(folder, options);
  ArcList arcs(options);
  const Counts counts = read_arcs(folder, weight_name, arcs);
  LoadedNetwork loaded = std::move(arcs).finish(Names::range(0, counts.vertices), Names::range(1, counts.records));
  Network& network = loaded.network;
  network.units.weight_name = weight_name;
  if (weight_name != options.weight) loaded.notes.push_back("the weights are the vector " + weight_name);
  note_count(loaded, "arcs left out for RoutingKit's infinite weight", counts.closed);

  if (options.coordinates.empty() && (find_vector(folder, "longitude") || find_vector(folder, "latitude"))) {
    network.coordinates.resize(counts.vertices);
    read_degrees(folder, "longitude", 180, &Point::x, network);
    read_degrees(folder, "latitude", 90, &Point::y, network);
    network.units.coordinate_decimals = kFloatDegreeDecimals;
    network.units.geographic = true;
  }
  return loaded;
}

}  // namespace byway::io
