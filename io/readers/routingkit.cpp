// A folder of RoutingKit vectors. Each rank reads the offsets of its own vertices, and then the arcs that they span.
#include <bit>
#include <cmath>

#include "engine/parallel/index_loops.h"
#include "io/readers/arc_list.h"
#include "io/readers/fields.h"
#include "io/readers/vector_file.h"

namespace byway::io {
namespace {

/// RoutingKit's `inf_weight`, which marks an arc that cannot be used.
constexpr std::uint32_t kClosedWeight = 2147483647;
constexpr int kFloatDegreeDecimals = 7;

using VectorValues = GrowingArray<std::uint32_t>;

VectorValues read_expected(const VectorFile& file, Share wanted, std::uint64_t count, std::string_view what) {
  VectorFile::Part part = file.read(wanted);
  if (part.count != count)
    throw Error("{}: {} values, but first_out gives {} {}", file.path(), part.count, count, what);
  return std::move(part.values);
}

std::string choose_weight(const InputPath& folder, const ReadOptions& options) {
  if (!options.weight.empty() || options.unweighted) return options.weight;
  for (const char* name : {"travel_time", "weight", "geo_distance"}) {
    if (VectorFile::exists(folder, name)) return name;
  }
  throw BadFile("there is no travel_time, weight or geo_distance; name a vector with --weight");
}

struct Offsets {
  VectorValues held;  ///< For this rank's vertices, and one more.
  Vertex vertex_count;
  ArcIndex record_count;
};

Offsets read_offsets(const InputPath& folder) {
  const Team& team = folder.team;
  const VectorFile file(folder, "first_out");
  // A process on its own wants them all, and is spared the counting.
  const Share mine =
      team.share_of(team.size() == 1 ? kMostVertices : std::clamp<std::uint64_t>(file.count(), 1, kMostVertices) - 1);
  auto [held, count] = file.read({mine.begin, mine.end + 1});
  const bool is_sound =
      !held.empty() && count <= kMostVertices && (team.rank() > 0 || held[0] == 0) &&
      sum_over_indexes(held.size() - 1, [&values = held](std::size_t v) { return values[v] > values[v + 1]; }) == 0;
  if (team.max(is_sound ? 0 : 1) > 0) {
    throw Error("{}: expected up to {} offsets that start at 0 and never fall", file.path(), kMostVertices);
  }
  const auto record_count = static_cast<ArcIndex>(team.max(held[held.size() - 1]));
  return {std::move(held), static_cast<Vertex>(count - 1), record_count};
}

LoadedSlice read_arcs(const InputPath& folder, const std::string& weight_name, const ReadOptions& options) {
  const Team& team = folder.team;
  const Offsets offsets = read_offsets(folder);
  const std::size_t held_vertices = offsets.held.size() - 1;
  const Share mine{offsets.held[0], offsets.held[held_vertices]};
  const VectorFile head_file(folder, "head");
  VectorValues heads = read_expected(head_file, mine, offsets.record_count, "arcs");
  std::optional<VectorFile> weight_file;
  VectorValues weights;
  if (!weight_name.empty()) {
    weights = read_expected(weight_file.emplace(folder, weight_name), mine, offsets.record_count, "arcs");
  }
  const auto weight_at = [&](std::size_t i) { return weight_file ? weights[i] : 1; };

  fail_together(team, [&] {
    const std::size_t bad = first_index_where(
        mine.size(), [&](std::size_t i) { return heads[i] >= offsets.vertex_count || weight_at(i) > kClosedWeight; });
    if (bad == mine.size()) return;
    if (heads[bad] >= offsets.vertex_count) {
      throw Error("{}: value {} is {}, but there are {} vertices", head_file.path(), mine.begin + bad, heads[bad],
                  offsets.vertex_count);
    }
    throw Error("{}: value {} is {}, which is negative or beyond RoutingKit's limit", weight_file->path(),
                mine.begin + bad, weights[bad]);
  });
  const std::uint64_t closed =
      team.sum(sum_over_indexes(mine.size(), [&](std::size_t i) { return weight_at(i) == kClosedWeight; }));

  const std::uint64_t first_vertex = team.share_of(offsets.vertex_count).begin;
  const auto add_vertex = [&](std::size_t v, ArcList& arcs) {
    for (ArcIndex arc = offsets.held[v]; arc < offsets.held[v + 1]; ++arc) {
      const Decimal weight{.digits = weight_at(arc - mine.begin)};
      if (weight.digits == kClosedWeight) continue;
      arcs.add({static_cast<Vertex>(first_vertex + v), heads[arc - mine.begin], &weight, nullptr, arc});
    }
  };
  const auto release = [&](std::size_t left) {
    heads.shrink(offsets.held[left] - mine.begin);
    if (weight_file) weights.shrink(heads.size());
  };
  LoadedSlice loaded =
      ArcList::of_items(options, held_vertices, add_vertex, release)
          .finish(team, run_of_range(0, offsets.vertex_count, team), run_of_range(1, offsets.record_count, team));
  loaded.slice.held.units.weight_name = weight_name;
  if (weight_name != options.weight) loaded.notes.push_back("the weights are the vector " + weight_name);
  note_count(loaded, "arcs left out for RoutingKit's infinite weight", closed);
  return loaded;
}

void read_degrees(const InputPath& folder, const std::string& name, float limit, Point::Element Point::*axis,
                  NetworkSlice& slice) {
  const VectorFile file(folder, name);
  const VectorValues bits =
      read_expected(file, folder.team.share_of(slice.vertex_count), slice.vertex_count, "vertices");
  fail_together(folder.team, [&] {
    const std::size_t bad = first_index_where(bits.size(), [&](std::size_t v) {
      const auto value = std::bit_cast<float>(bits[v]);
      if (!(std::abs(value) <= limit)) return true;
      slice.held.coordinates[v].*axis = static_cast<Point::Element>(std::lround(double{value} * 1e7));
      return false;
    });
    if (bad == bits.size()) return;
    throw Error("{}: value {} is {}, which is no {}", file.path(), slice.first + bad, std::bit_cast<float>(bits[bad]),
                name);
  });
}

}  // namespace

LoadedSlice read_routingkit(const InputPath& folder, const ReadOptions& options) {
  if (!VectorFile::exists(folder, "first_out")) {
    throw BadFile("expected a graph file, or a folder with RoutingKit's first_out and head");
  }
  LoadedSlice loaded = read_arcs(folder, choose_weight(folder, options), options);
  if (options.coordinates.empty() &&
      (VectorFile::exists(folder, "longitude") || VectorFile::exists(folder, "latitude"))) {
    Network& held = loaded.slice.held;
    resize_on_threads(held.coordinates, held.vertex_names.count);
    read_degrees(folder, "longitude", 180, &Point::x, loaded.slice);
    read_degrees(folder, "latitude", 90, &Point::y, loaded.slice);
    loaded.slice.has_coordinates = true;
    held.units.coordinate_decimals = kFloatDegreeDecimals;
    held.units.geographic = true;
  }
  return loaded;
}

}  // namespace byway::io
