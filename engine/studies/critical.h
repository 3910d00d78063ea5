// What closing each road alone costs: to a set of trips, or between the road's own two ends.
#pragma once

#include <span>
#include <vector>

#include "engine/parallel/progress.h"
#include "engine/parallel/team.h"
#include "engine/schemes/label_set.h"
#include "engine/studies/roads.h"

namespace byway::studies {

/// Sums are whole numbers, so that they do not depend on the order in which ranks and threads add to them.
__extension__ using Total = unsigned __int128;

struct Trip {
  Spot origin;
  Spot destination;
  std::uint64_t demand;
};

/// What a row of a ranking is about.
enum class LinkKind : std::uint8_t {
  kRoad,    ///< All arcs between two vertices.
  kEdge,    ///< Those of one input record.
  kStretch  ///< A run of roads: with the same effect on the trips or, without trips, from one junction to the next.
};

/// Takes "road", "edge" or "stretch". Throws `UsageError`.
LinkKind link_kind_named(std::string_view name);

struct Effect {
  std::uint64_t pairs_affected = 0;  ///< Those that get longer or are cut off.
  std::uint64_t pairs_cut_off = 0;
  Distance largest_detour = 0;  ///< The most that a pair gets longer by.
  Total added_cost = 0;         ///< Demand × added distance, over the pairs that are not cut off.
  Total demand_cut_off = 0;

  /// Counts a trip, if it gets longer.
  void add(Distance before, Distance after, std::uint64_t demand);
  void add(const Effect& other);

  auto operator<=>(const Effect&) const = default;
};

/// One step along a ranked road.
struct Leg {
  StoredArc arc;
  bool is_reversed;  ///< Whether the step goes from the arc's head to its tail.

  Road ends(const Catalog& catalog) const {
    const Vertex head = catalog.head(arc.index);
    return is_reversed ? Road{head, arc.tail} : Road{arc.tail, head};
  }
};

struct RoadImpact {
  Road road{};            ///< The end with the first id comes first, but a one-way edge keeps its direction.
  std::vector<Leg> legs;  ///< From the first end to the second. Only a stretch has several.
  Effect effect;

  // Without trips: the distances between the two ends, in the direction that loses more.
  Distance before = kUnreachable;
  Distance after = kUnreachable;
};

struct Criticality {
  LinkKind by = LinkKind::kRoad;
  bool has_trips = true;
  std::vector<RoadImpact> roads;        ///< In the order of their ids. With trips, only those that affect one.
  std::uint64_t unreachable_pairs = 0;  ///< Without a route to begin with. No road affects them.
};

/// Throws unless the labels can give exact results.
void require_exact_distances(const LabelSet& labels);

/// Collective; all ranks give the same arguments and get the same result. The roads close on top of `shared`.
Criticality assess_roads(const LabelSet& labels, ClosedSet shared, std::span<const Trip> trips, const Team& team,
                         int threads, LinkKind by = LinkKind::kRoad, Progress* progress = nullptr);

/// Likewise, for every road that `shared` leaves open. Its trips are its own: one between its ends for each direction
/// that it has, with a demand of 1.
Criticality assess_own_detours(const LabelSet& labels, ClosedSet shared, const Team& team, int threads,
                               LinkKind by = LinkKind::kRoad, Progress* progress = nullptr);

enum class RankBy : std::uint8_t { kCutOff, kAddedCost };

/// Takes "cut-off" or "added-cost". Throws `UsageError`.
RankBy rank_measure_named(std::string_view name);

/// Puts the costliest first. The other measure breaks ties, and equals keep their order.
void rank_roads(std::vector<RoadImpact>& roads, RankBy measure);

}  // namespace byway::studies
