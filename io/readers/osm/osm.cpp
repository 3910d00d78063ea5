// OpenStreetMap as a car's network. Every node of a drivable way is a vertex, and every segment between two nodes is a
// record. A first pass collects the ways and a second the points of their nodes, so memory follows the roads alone.
#include <cmath>

#include "engine/graph/geometry.h"
#include "io/readers/arc_list.h"
#include "io/readers/formats.h"
#include "io/readers/osm/current_nodes.h"
#include "io/readers/osm/osm_driving.h"
#include "io/readers/osm/osm_file.h"

namespace byway::io {
namespace {

constexpr int kPointDecimals = 7;
constexpr int kWeightDecimals = 2;
constexpr int kMostWeightDecimals = 9;

Position in_degrees(Point point) { return {point.x / 1e7, point.y / 1e7}; }

double metres_along(const Stop& from, const Stop& to) {
  return metres_between(in_degrees(from.point), in_degrees(to.point));
}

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
    load_speeds(team_, options_);
    profile_ = {CarSpeeds(options_.listed_speeds), options.as_driven};
    if (!options_.listed_speeds.empty() && (!by_time_ || options.unweighted) && !profile_.speeds.adds_classes())
      throw UsageError("--speeds changes only travel times; add --weight time");
  }

  LoadedSlice read() && {
    locate_nodes(collect_ways());
    if (team_.sum(nodes_.names.count) == 0) throw BadFile("it has no way that a car may drive, with its nodes");
    find_stops();
    Names way_names = number_roads();
    DrivingRules rules;
    RoadDetails details;
    GrowingArray<DestinationArcs> destination_arcs;
    if (options_.as_driven) {
      const NumberedRoads roads{team_, ways_, stops_, numbers_, way_names};
      details = roads.details();
      // A turn is banned for traffic that keeps to its directions.
      if (!options_.undirected) rules.turns = roads.trace(restrictions_, nodes_.names, turn_counts_);
      turn_counts_.of = sum_each(team_, turn_counts_.of);
      rules.barriers = std::move(nodes_.blocking);
      destination_arcs = list_destination_arcs();
    }
    count_roads();
    LoadedSlice loaded =
        make_arcs().finish(team_, std::move(nodes_.names), run_of_range(1, segments_, team_), std::move(way_names));
    if (options_.as_driven) {
      DestinationRoads roads = find_destination_roads(team_, std::move(destination_arcs), loaded.slice);
      mixed_segments_ = roads.mixed;
      rules.destination_roads = std::move(roads.pairs);
      sort_rules(rules, loaded.slice.vertex_count, team_);
      loaded.slice.held.rules = std::move(rules);
      loaded.slice.held.details = std::move(details);
      loaded.slice.held.is_map = true;
    }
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

  enum RoadCount : std::uint8_t { kFerries, kUntimedFerries, kOfAddedClasses, kForDestination, kRoadCounts };

  void scan(OsmPass::Objects objects, std::function<void(std::span<const OsmBatch>)> take) const {
    scan_osm({team_, input_.path, input_.block_bytes, {objects, profile_}, std::move(take)});
  }

  /// Returns the points that the ways carry.
  GrowingArray<OsmNode> collect_ways() {
    GrowingArray<OsmNode> points_on_ways;
    GrowingArray<OsmRelationPart> relations;
    scan(OsmPass::kWays, [&](std::span<const OsmBatch> batches) {
      for (const OsmBatch& batch : batches) {
        ways_.add(batch);
        points_on_ways.append(batch.nodes);
        relations.append(batch.relations);
        restriction_count_ += batch.restrictions;
      }
    });
    way_counts_ = ways_.settle();
    restriction_count_ = team_.sum(restriction_count_);
    restrictions_ = settle_restrictions(team_, std::move(relations), turn_counts_);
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
    number_segments(names.count, finder.first());
    return names;
  }

  /// Ferries and added classes come last, so that a road's segments have the same numbers with and without them.
  void number_segments(std::uint32_t held_ways, std::uint32_t first_way) {
    struct Counted {
      RoadNumbers numbers;
      std::uint32_t turn;  ///< In which of the three it is numbered.
    };
    const Owners owners(team_.sum(held_ways), team_);
    const auto own_count = [&](std::size_t i) {
      const CarWay& car = ways_.roads[i].car;
      return Counted{numbers_[i], car.is_ferry ? 1U : car.is_added ? 2U : 0U};
    };
    const auto owner_of = [&](const Counted& road) { return owners(road.numbers.way); };
    std::vector<Counted> filed(held_ways);
    const auto file = [&](const Counted& road) { return (filed[road.numbers.way - first_way] = road).turn; };
    ask_owners(team_, numbers_.size(), own_count, owner_of, file, [](std::size_t, std::uint32_t) {});
    for (const std::uint32_t turn : {0U, 1U, 2U}) {
      std::uint64_t held = 0;
      for (const Counted& road : filed) held += road.turn == turn ? road.numbers.segments : 0;
      const PrefixSum place = sum_before(team_, held);
      auto next = static_cast<std::uint32_t>(segments_ + place.before);
      segments_ = narrow<std::uint32_t>(segments_ + place.total);
      for (Counted& road : filed) {
        if (road.turn == turn) next += std::exchange(road.numbers.segments, next);
      }
    }
    ask_owners(
        team_, numbers_.size(), own_count, owner_of,
        [&](const Counted& road) { return filed[road.numbers.way - first_way].numbers.segments; },
        [&](std::size_t i, std::uint32_t earlier) { numbers_[i].segments = earlier; });
  }

  GrowingArray<DestinationArcs> list_destination_arcs() const {
    GrowingArray<DestinationArcs> arcs;
    for (const Road& road : ways_.roads) {
      const CarWay& car = road.car;
      if (!car.is_forward_for_destination && !car.is_backward_for_destination) continue;
      const bool is_wholly = (car.is_forward_for_destination || car.forward_speed == 0) &&
                             (car.is_backward_for_destination || car.backward_speed == 0);
      const bool forward = options_.undirected ? is_wholly : car.is_forward_for_destination;
      const bool backward = options_.undirected ? is_wholly : car.is_backward_for_destination;
      for_each_segment(road, [&](const Stop& from, const Stop& to) {
        if (from.vertex == to.vertex) return;
        arcs.push_back({from.vertex, to.vertex, forward ? 1U : 0U});
        arcs.push_back({to.vertex, from.vertex, backward ? 1U : 0U});
      });
    }
    return arcs;
  }

  /// The speed at which a ferry keeps to its duration. Nothing if that is unknown, or the file has only part of it.
  std::optional<double> crossing_speed(const Road& road) const {
    if (road.car.crossing_seconds == 0) return std::nullopt;
    double metres = 0;
    std::uint32_t segments = 0;
    for_each_segment(road, [&](const Stop& from, const Stop& to) {
      metres += metres_along(from, to);
      ++segments;
    });
    if (metres == 0 || segments + 1 < road.node_count) return std::nullopt;
    return 3.6 * metres / road.car.crossing_seconds;
  }

  void count_roads() {
    for (const Road& road : ways_.roads) {
      road_counts_[kFerries] += road.car.is_ferry;
      road_counts_[kUntimedFerries] += road.car.is_ferry && !crossing_speed(road);
      road_counts_[kOfAddedClasses] += road.car.is_added && !road.car.is_ferry;
      road_counts_[kForDestination] += road.car.is_forward_for_destination || road.car.is_backward_for_destination;
    }
    road_counts_ = sum_each(team_, road_counts_);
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
      const std::optional<double> crossing = crossing_speed(road);
      for_each_segment(road, [&](const Stop& from, const Stop& to) {
        const double metres = metres_along(from, to);
        const Decimal forward = weight_of(metres, crossing.value_or(road.car.forward_speed));
        const Decimal backward = weight_of(metres, crossing.value_or(road.car.backward_speed));
        arcs.add({from.vertex, to.vertex, road.car.forward_speed > 0 ? &forward : nullptr,
                  road.car.backward_speed > 0 ? &backward : nullptr, segment++, numbers_[i].way});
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
    if (!options_.listed_speeds.empty())
      loaded.notes.push_back(
          fmt::format("km/h without maxspeed: {}; other classes keep their own", options_.listed_speeds));
    const auto& ways = way_counts_.of;
    note_count(loaded, "ways that a car may drive", loaded.slice.way_count);
    note_count(loaded, "of those, of classes that --speeds adds", road_counts_[kOfAddedClasses]);
    note_count(loaded, "of those, car ferries", road_counts_[kFerries]);
    note_count(loaded, "of those, only for trips that start or end there",
               options_.as_driven ? road_counts_[kForDestination] : 0);
    note_count(loaded, "highways left out as paths, tracks, areas and the like", ways[WayCounts::kOtherClass]);
    note_count(loaded, "highways left out as closed to cars", ways[WayCounts::kNoAccess]);
    note_count(loaded, "highways left out for oneway=reversible", ways[WayCounts::kChangesDirection]);
    note_count(loaded, options_.as_driven ? "ferries left out, as no tag opens them to cars" : "ferries left out",
               ways[WayCounts::kFerry]);
    note_count(loaded, "repeated ways skipped", ways[WayCounts::kRepeated]);
    note_count(loaded, "older versions of ways skipped", ways[WayCounts::kOlder]);
    note_count(loaded, "ways left out as deleted", ways[WayCounts::kDeleted]);
    note_count(loaded, "nodes of roads left out as deleted", nodes_.deleted);
    note_count(loaded, "nodes that the file puts in two places, of which the western is taken", nodes_.in_two_places);
    note_count(loaded, "segments left out, as the file lacks one of their nodes", clipped_segments_);
    note_count(loaded, "ways whose oneway tag was not understood", ways[WayCounts::kUnknownOneway]);
    note_count(loaded, "ways whose maxspeed was not understood, and which got their class's speed",
               by_time_ ? ways[WayCounts::kUnknownMaxspeed] : 0);
    note_count(loaded, "ways with conditional access or direction, which is not modelled",
               ways[WayCounts::kConditionalAccess]);
    note_count(loaded, "ways with a conditional maxspeed, which is not modelled",
               by_time_ ? ways[WayCounts::kConditionalSpeed] : 0);
    if (options_.as_driven) {
      note_rules(loaded);
    } else {
      note_rules_left_out(loaded);
    }
  }

  void note_rules(LoadedSlice& loaded) const {
    const auto& turns = turn_counts_.of;
    note_count(loaded, "ferries without a usable duration, which go at their maxspeed or the speed of 'ferry'",
               by_time_ ? road_counts_[kUntimedFerries] : 0);
    note_count(loaded, "destination-only segments left open, as another way or the other direction is",
               mixed_segments_);
    if (options_.undirected) {
      note_count(loaded, "turn restrictions left out, as --undirected ignores the directions of travel",
                 restriction_count_);
    } else {
      note_count(loaded, "turn restrictions obeyed", turns[TurnCounts::kObeyed]);
      note_count(loaded, "of those, with a conditional tag, which is not modelled", turns[TurnCounts::kLiftedAtTimes]);
      note_count(loaded, "turn restrictions left out, as they hold only at times", turns[TurnCounts::kAtTimes]);
      note_count(loaded, "turn restrictions left out, as they are not for cars", turns[TurnCounts::kNotForCars]);
      note_count(loaded, "turn restrictions left out, as the network lacks a member",
                 turns[TurnCounts::kOffTheNetwork]);
      note_count(loaded, "turn restrictions left out as broken or ambiguous", turns[TurnCounts::kBroken]);
    }
    note_count(loaded, "barriers that stop a car", nodes_.count(CarNode::kBlockingBarrier));
    note_count(loaded, "gates and other barriers that a car may pass", nodes_.count(CarNode::kOpenBarrier));
    note_count(loaded, "barriers of an unknown kind, which are taken as open", nodes_.count(CarNode::kUnknownBarrier));
    note_count(loaded, "nodes closed to cars without a barrier, which are taken as open",
               nodes_.count(CarNode::kClosedWithoutBarrier));
    note_count(loaded, "nodes with conditional access, which is not modelled", nodes_.conditional);
  }

  void note_rules_left_out(LoadedSlice& loaded) const {
    const std::uint64_t barriers = nodes_.count(CarNode::kOpenBarrier) + nodes_.count(CarNode::kUnknownBarrier) +
                                   nodes_.count(CarNode::kBlockingBarrier);
    note_count(loaded, "turn restrictions, which are not modelled", restriction_count_);
    note_count(loaded, "barrier nodes, which are taken as open", barriers);
    note_count(loaded, "destination-only ways, which are taken as open", road_counts_[kForDestination]);
    if (restriction_count_ + barriers + road_counts_[kForDestination] + way_counts_.of[WayCounts::kFerry] > 0) {
      loaded.notes.push_back(
          fmt::format("for turn restrictions, barriers, destination-only ways and car ferries, use {}", kHowToDrive));
    }
  }

  const InputPath& input_;
  const Team& team_;
  ReadOptions options_;
  bool by_time_;
  CarProfile profile_;
  CurrentWays ways_{team_};
  std::vector<Restriction> restrictions_;
  CurrentNodes::Located nodes_{};
  GrowingArray<Stop> stops_;           ///< For each node of each road.
  GrowingArray<RoadNumbers> numbers_;  ///< For each road.

  // Over all ranks.
  WayCounts way_counts_;
  std::uint32_t segments_ = 0;
  std::uint64_t clipped_segments_ = 0;
  std::uint64_t mixed_segments_ = 0;
  std::uint64_t restriction_count_ = 0;
  std::array<std::uint64_t, kRoadCounts> road_counts_{};
  TurnCounts turn_counts_;
};

}  // namespace

LoadedSlice read_osm(const InputPath& input, const ReadOptions& options) { return OsmReader(input, options).read(); }

}  // namespace byway::io
