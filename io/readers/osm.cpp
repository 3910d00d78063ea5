// OpenStreetMap as a car's network. Every node of a drivable way is a vertex, and every segment between two nodes is a
// record. A first pass collects the ways and a second the points of their nodes, so memory follows the roads alone.
#include <array>
#include <cmath>

#include "engine/core/sort.h"
#include "engine/graph/geometry.h"
#include "io/readers/arc_list.h"
#include "io/readers/formats.h"
#include "io/readers/osm_file.h"
#include "io/text/words.h"

namespace byway::io {
namespace {

constexpr int kPointDecimals = 7;
constexpr int kWeightDecimals = 2;
constexpr int kMostWeightDecimals = 9;
constexpr Point kNowhere{std::numeric_limits<Point::Element>::min(), 0};

Position in_degrees(Point point) { return {point.x / 1e7, point.y / 1e7}; }

struct Way {
  std::int64_t id;
  std::size_t first_node;
  std::size_t node_count;
  double forward_speed;
  double backward_speed;
};

class OsmReader {
 public:
  OsmReader(const std::filesystem::path& path, const ReadOptions& options)
      : path_(path), options_(options), by_time_(lower_case(options.weight) == "time"), arcs_(options_) {
    if (!by_time_ && !options.weight.empty() && lower_case(options.weight) != "distance") {
      throw UsageError("--weight is distance or time for OpenStreetMap, not {}", cite(options.weight));
    }
    if (options.decimals > kMostWeightDecimals) {
      throw UsageError("--decimals is at most {} for OpenStreetMap", kMostWeightDecimals);
    }
    if (options.decimals < 0) options_.decimals = kWeightDecimals;
  }

  LoadedNetwork read() && {
    collect_ways();
    locate_nodes();
    if (points_.empty()) throw BadFile("it has no way that a car may drive, with its nodes");
    add_segments();
    way_nodes_ = std::vector<std::int64_t>();
    std::vector<std::int64_t> way_ids(ways_.size());
    std::ranges::transform(ways_, way_ids.begin(), &Way::id);

    LoadedNetwork loaded = std::move(arcs_).finish(std::move(vertex_names_), Names::range(1, segments_),
                                                   Names::of_numbers(std::move(way_ids)));
    loaded.network.coordinates = std::move(points_);
    Units& units = loaded.network.units;
    units.weight_name = by_time_ ? "seconds" : "metres";
    units.coordinate_decimals = kPointDecimals;
    units.geographic = true;
    add_notes(loaded);
    return loaded;
  }

 private:
  void collect_ways() {
    const auto add_way = [&](std::int64_t id, std::span<const OsmNode> nodes, const TagLookup& tag) {
      const CarWay way = classify_for_cars(tag);
      ++ways_by_use_.at(static_cast<std::size_t>(way.use));
      if (tag("route") == "ferry" && way.use == CarWay::Use::kNoHighway) ++ferries_;
      if (way.use != CarWay::Use::kDrivable) return;
      if (way.unknown_oneway) ++unknown_oneways_;
      if (way.unknown_maxspeed && by_time_) ++unknown_maxspeeds_;
      ways_.push_back({id, way_nodes_.size(), nodes.size(), way.forward_speed, way.backward_speed});
      for (const OsmNode& node : nodes) {
        way_nodes_.push_back(node.id);
        if (node.point) located_on_ways_.push_back(node);
      }
    };
    const auto count_restriction = [&](const TagLookup& tag) { restrictions_ += tag("type") == "restriction"; };
    scan_osm(path_, {.way = add_way, .relation = count_restriction});
    // By id, so that records are numbered alike however the file is ordered.
    std::ranges::stable_sort(ways_, {}, &Way::id);
    repeated_ways_ = ways_.size();
    ways_.erase(std::ranges::unique(ways_, {}, &Way::id).begin(), ways_.end());
    repeated_ways_ -= ways_.size();
  }

  void locate_nodes() {
    std::vector<std::int64_t> ids = way_nodes_;
    sort_distinct(ids);
    points_.assign(ids.size(), kNowhere);
    const auto locate = [&](const OsmNode& node) {
      const auto found = std::ranges::lower_bound(ids, node.id);
      if (found == ids.end() || *found != node.id || !node.point) return false;
      points_[found - ids.begin()] = *node.point;
      return true;
    };
    for (const OsmNode& node : std::exchange(located_on_ways_, {})) locate(node);
    scan_osm(path_, {.node = [&](const OsmNode& node, const TagLookup& tag) {
               if (locate(node) && !tag("barrier").empty()) ++barriers_;
             }});

    std::size_t kept = 0;
    for (std::size_t i = 0; i < ids.size(); ++i) {
      if (points_[i].x == kNowhere.x) continue;
      ids[kept] = ids[i];
      points_[kept++] = points_[i];
    }
    ids.resize(kept);
    points_.resize(kept);
    vertex_names_ = Names::of_numbers(std::move(ids));
  }

  Decimal weight_of(double metres, double speed) const {
    const double value = by_time_ && speed > 0 ? 3.6 * metres / speed : metres;
    return {.digits = static_cast<std::uint64_t>(std::llround(value * std::pow(10.0, options_.decimals))),
            .exponent = static_cast<std::int16_t>(-options_.decimals)};
  }

  void add_segments() {
    for (std::uint32_t index = 0; index < ways_.size(); ++index) {
      const Way& way = ways_[index];
      std::optional<Vertex> to;
      for (std::size_t i = 0; i < way.node_count; ++i) {
        const auto from = std::exchange(to, vertex_names_.find_number(way_nodes_[way.first_node + i]));
        if (i == 0) continue;
        if (!from || !to) {
          ++clipped_segments_;
          continue;
        }
        const double metres = metres_between(in_degrees(points_[*from]), in_degrees(points_[*to]));
        const Decimal forward = weight_of(metres, way.forward_speed);
        const Decimal backward = weight_of(metres, way.backward_speed);
        arcs_.add({*from, *to, way.forward_speed > 0 ? &forward : nullptr, way.backward_speed > 0 ? &backward : nullptr,
                   segments_++, index});
      }
    }
  }

  void add_notes(LoadedNetwork& loaded) const {
    const auto ways = [&](CarWay::Use use) { return ways_by_use_.at(static_cast<std::size_t>(use)); };
    if (!options_.unweighted) {
      loaded.notes.push_back(
          fmt::format("the weights are {}, to {} decimal places", loaded.network.units.weight_name, options_.decimals));
    }
    note_count(loaded, "ways that a car may drive", ways_.size());
    note_count(loaded, "highways left out as paths, tracks, areas and the like", ways(CarWay::Use::kOtherClass));
    note_count(loaded, "highways left out as closed to cars", ways(CarWay::Use::kNoAccess));
    note_count(loaded, "highways left out for oneway=reversible", ways(CarWay::Use::kChangesDirection));
    note_count(loaded, "ferries left out", ferries_);
    note_count(loaded, "repeated ways skipped", repeated_ways_);
    note_count(loaded, "segments left out, as the file lacks one of their nodes", clipped_segments_);
    note_count(loaded, "ways whose oneway tag was not understood", unknown_oneways_);
    note_count(loaded, "ways whose maxspeed was not understood, and which got their class's speed", unknown_maxspeeds_);
    note_count(loaded, "turn restrictions, which are not modelled", restrictions_);
    note_count(loaded, "barrier nodes, which are taken as open", barriers_);
  }

  const std::filesystem::path& path_;
  ReadOptions options_;
  bool by_time_;
  ArcList arcs_;
  std::vector<Way> ways_;
  std::vector<std::int64_t> way_nodes_;
  std::vector<OsmNode> located_on_ways_;
  Names vertex_names_;
  std::vector<Point> points_;
  std::uint32_t segments_ = 0;

  std::array<std::uint64_t, static_cast<std::size_t>(CarWay::Use::kDrivable) + 1> ways_by_use_{};
  std::uint64_t ferries_ = 0;
  std::uint64_t repeated_ways_ = 0;
  std::uint64_t clipped_segments_ = 0;
  std::uint64_t unknown_oneways_ = 0;
  std::uint64_t unknown_maxspeeds_ = 0;
  std::uint64_t restrictions_ = 0;
  std::uint64_t barriers_ = 0;
};

}  // namespace

LoadedNetwork read_osm(const std::filesystem::path& path, const ReadOptions& options) {
  return OsmReader(path, options).read();
}

}  // namespace byway::io
