// What closing each road alone costs a set of trips.
#pragma once

#include <span>
#include <vector>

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

struct RoadImpact {
  Road road{};                       ///< The end with the first id comes first.
  std::uint64_t pairs_affected = 0;  ///< Those that get longer or are cut off.
  std::uint64_t pairs_cut_off = 0;
  Distance largest_detour = 0;  ///< The most that a pair gets longer by.
  Total added_cost = 0;         ///< Demand × added distance, over the pairs that are not cut off.
  Total demand_cut_off = 0;
};

struct Criticality {
  std::vector<RoadImpact> roads;        ///< Those that affect a pair, in the order of their ids.
  std::uint64_t unreachable_pairs = 0;  ///< Without a route to begin with. No road affects them.
};

/// Throws unless the labels can give exact results.
void require_exact_distances(const LabelSet& labels);

/// Collective; all ranks give the same arguments and get the same result. The roads close on top of `shared`.
Criticality assess_roads(const LabelSet& labels, ClosedSet shared, std::span<const Trip> trips, const Team& team,
                         int threads);

enum class RankBy : std::uint8_t { kCutOff, kAddedCost };

/// Puts the costliest first. The other measure breaks ties, and equals keep their order.
void rank_roads(std::vector<RoadImpact>& roads, RankBy measure);

}  // namespace byway::studies
