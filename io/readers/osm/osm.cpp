// OpenStreetMap as a car's network. Every node of a drivable way is a vertex, and every segment between two nodes is a
// record. A first pass collects the ways and a second the points of their nodes, so memory follows the roads alone.
#include <cmath>

#include "engine/graph/geometry.h"
#include "io/readers/arc_list.h"
#include "io/readers/formats.h"
#include "io/readers/osm/current_nodes.h"
#include "io/readers/osm/current_ways.h"
#include "io/readers/osm/osm_file.h"

namespace byway::io {
namespace {

constexpr int kPointDecimals = 7;
constexpr int kWeightDecimals = 2;
constexpr int kMostWeightDecimals = 9;

Position in_degrees(Point point) { return {point.x / 1e7, point.y / 1e7}; }

/// A node of a way.
struct Stop {
  Vertex vertex;  ///< `kNoVertex` if the file lacks the node.
  Point point;
};

struct RoadNumbers {
  std::uint32_t way;
  std::uint32_t segments;  ///< Its own at first; later those of all ways with lower ids.
};

/// All is collective.
class OsmReader {
 public:
  OsmReader(const InputPath& input, const ReadOptions& options)
      : input_(input), team_(input.team), options_(options), by_time_(lower_case(options.weight) == "time") {
    if (!by_time_ && !options.weight.empty() && lower_case(options.weight) != "distance") {
      throw UsageError("--weight is distance or time for OpenStreetMap, not {}", cite(options.weight));
    }
    if (options.decimals > kMostWeightDecimals) {
      throw UsageError("--decimals is at most {} for OpenStreetMap", kMostWeightDecimals);
    }
    if (options.decimals < 0) options_.decimals = kWeightDecimals;
  }

  LoadedSlice read() && {
    locate_nodes(collect_ways());
    if (team_.sum(nodes_.names.count) == 0) throw BadFile("it has no way that a car may drive, with its nodes");
    find_stops();
    Names way_names = number_roads();
    LoadedSlice loaded =
        make_arcs().finish(team_, std::move(nodes_.names), run_of_range(1, segments_, team_), std::move(way_names));
    loaded.slice.held.coordinates = std::move(nodes_.points);
    loaded.slice.has_coordinates = true;
    Units& units = loaded.slice.held.units;
    units.weight_name = by_time_ ? "seconds" : "metres";
    units.coordinate_decimals = kPointDecimals;
    units.geographic = true;
    add_notes(loaded);
    return loaded;
  }

 private:
  using Road = CurrentWays::Road;

  void scan(OsmPass pass, std::function<void(std::span<const OsmBatch>)> take) const {
    scan_osm({team_, input_.path, input_.block_bytes, pass, std::move(take)});
  }

  /// Returns the points that the ways carry.
  GrowingArray<OsmNode> collect_ways() {
    GrowingArray<OsmNode> points_on_ways;
    scan(OsmPass::kWays, [&](std::span<const OsmBatch> batches) {
      for (const OsmBatch& batch : batches) {
        ways_.add(batch);
        points_on_ways.append(batch.nodes);
        restrictions_ += batch.restrictions;
      }
    });
    way_counts_ = ways_.settle();
    restrictions_ = team_.sum(restrictions_);
    return points_on_ways;
  }

  void locate_nodes(GrowingArray<OsmNode> points_on_ways) {
    CurrentNodes current(team_, ways_.nodes);
    current.add(std::move(points_on_ways));
    scan(OsmPass::kNodes, [&](std::span<const OsmBatch> batches) {
      GrowingArray<OsmNode> nodes;
      for (const OsmBatch& batch : batches) nodes.append(batch.nodes);
      current.add(std::move(nodes));
    });
    nodes_ = std::move(current).finish();
  }

  void find_stops() {
    const GrowingArray<std::int64_t> ids = std::move(ways_.nodes);
    const NumberFinder finder(team_, nodes_.names);
    const auto stop_at = [&](std::int64_t id) {
      const std::uint32_t place = finder.find_here(id);
      return place == kNoSuchId ? Stop{kNoVertex, {}} : Stop{finder.first() + place, nodes_.points[place]};
    };
    stops_.resize(ids.size());
    ask_owners(
        team_, ids.size(), [&](std::size_t i) { return ids[i]; }, [&](std::int64_t id) { return finder.owner(id); },
        stop_at, [&](std::size_t i, const Stop& stop) { stops_[i] = stop; });
  }

  template <class Visit>
  void for_each_segment(const Road& road, const Visit& visit) const {
    for (std::size_t i = road.first_node + 1; i < road.first_node + road.node_count; ++i) {
      if (stops_[i - 1].vertex != kNoVertex && stops_[i].vertex != kNoVertex) visit(stops_[i - 1], stops_[i]);
    }
  }

  /// Ways and segments are numbered by the ways' ids, and so alike however the file is ordered.
  Names number_roads() {
    const GrowingArray<Road>& roads = ways_.roads;
    GrowingArray<std::int64_t> ids(roads.size());
    for_each_index(roads.size(), [&](std::size_t i) { ids[i] = roads[i].id; });
    Names names = distinct_numbers(team_, ids);
    const NumberFinder finder(team_, names);
    finder.replace_by_indexes(ids);

    numbers_.resize(roads.size());
    clipped_segments_ = team_.sum(sum_over_indexes(roads.size(), [&](std::size_t i) {
      numbers_[i] = {static_cast<std::uint32_t>(ids[i]), 0};
      for_each_segment(roads[i], [&](const Stop&, const Stop&) { ++numbers_[i].segments; });
      return std::max(roads[i].node_count, 1U) - 1 - numbers_[i].segments;
    }));
    const Owners owners(team_.sum(names.count), team_);
    const auto own_numbers = [&](std::size_t i) { return numbers_[i]; };
    const auto owner_of = [&](const RoadNumbers& road) { return owners(road.way); };
    std::vector<std::uint64_t> starts(std::size_t{names.count} + 1);
    const auto file = [&](const RoadNumbers& road) { return starts[road.way - finder.first() + 1] = road.segments; };
    ask_owners(team_, roads.size(), own_numbers, owner_of, file, [](std::size_t, std::uint64_t) {});
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    const PrefixSum place = sum_before(team_, starts.back());
    segments_ = narrow<std::uint32_t>(place.total);
    ask_owners(
        team_, roads.size(), own_numbers, owner_of,
        [&](const RoadNumbers& road) {
          return static_cast<std::uint32_t>(place.before + starts[road.way - finder.first()]);
        },
        [&](std::size_t i, std::uint32_t earlier) { numbers_[i].segments = earlier; });
    return names;
  }

  ArcList make_arcs() {
    const double scale = std::pow(10.0, options_.decimals);
    const auto weight_of = [&](double metres, double speed) -> Decimal {
      const double value = by_time_ && speed > 0 ? 3.6 * metres / speed : metres;
      return {.digits = static_cast<std::uint64_t>(std::llround(value * scale)),
              .exponent = static_cast<std::int16_t>(-options_.decimals)};
    };
    const auto add_road = [&](std::size_t i, ArcList& arcs) {
      const Road& road = ways_.roads[i];
      std::uint32_t segment = numbers_[i].segments;
      for_each_segment(road, [&](const Stop& from, const Stop& to) {
        const double metres = metres_between(in_degrees(from.point), in_degrees(to.point));
        const Decimal forward = weight_of(metres, road.forward_speed);
        const Decimal backward = weight_of(metres, road.backward_speed);
        arcs.add({from.vertex, to.vertex, road.forward_speed > 0 ? &forward : nullptr,
                  road.backward_speed > 0 ? &backward : nullptr, segment++, numbers_[i].way});
      });
    };
    return ArcList::of_items(options_, ways_.roads.size(), add_road, [&](std::size_t left) {
      stops_.shrink(ways_.roads[left].first_node);
      ways_.roads.shrink(left);
    });
  }

  void add_notes(LoadedSlice& loaded) const {
    if (!options_.unweighted) {
      loaded.notes.push_back(fmt::format("the weights are {}, to {} decimal places",
                                         loaded.slice.held.units.weight_name, options_.decimals));
    }
    const auto& ways = way_counts_.of;
    note_count(loaded, "ways that a car may drive", loaded.slice.way_count);
    note_count(loaded, "highways left out as paths, tracks, areas and the like", ways[WayCounts::kOtherClass]);
    note_count(loaded, "highways left out as closed to cars", ways[WayCounts::kNoAccess]);
    note_count(loaded, "highways left out for oneway=reversible", ways[WayCounts::kChangesDirection]);
    note_count(loaded, "ferries left out", ways[WayCounts::kFerry]);
    note_count(loaded, "repeated ways skipped", ways[WayCounts::kRepeated]);
    note_count(loaded, "older versions of ways skipped", ways[WayCounts::kOlder]);
    note_count(loaded, "ways left out as deleted", ways[WayCounts::kDeleted]);
    note_count(loaded, "nodes of roads left out as deleted", nodes_.deleted);
    note_count(loaded, "nodes that the file puts in two places, of which the western is taken", nodes_.in_two_places);
    note_count(loaded, "segments left out, as the file lacks one of their nodes", clipped_segments_);
    note_count(loaded, "ways whose oneway tag was not understood", ways[WayCounts::kUnknownOneway]);
    note_count(loaded, "ways whose maxspeed was not understood, and which got their class's speed",
               by_time_ ? ways[WayCounts::kUnknownMaxspeed] : 0);
    note_count(loaded, "turn restrictions, which are not modelled", restrictions_);
    note_count(loaded, "barrier nodes, which are taken as open", nodes_.barriers);
  }

  const InputPath& input_;
  const Team& team_;
  ReadOptions options_;
  bool by_time_;
  CurrentWays ways_{team_};
  CurrentNodes::Located nodes_{};
  GrowingArray<Stop> stops_;           ///< For each node of each road.
  GrowingArray<RoadNumbers> numbers_;  ///< For each road.

  // Over all ranks.
  WayCounts way_counts_;
  std::uint32_t segments_ = 0;
  std::uint64_t clipped_segments_ = 0;
  std::uint64_t restrictions_ = 0;
};

}  // namespace

LoadedSlice read_osm(const InputPath& input, const ReadOptions& options) { return OsmReader(input, options).read(); }

}  // namespace byway::io
