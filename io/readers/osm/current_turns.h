// The turn restrictions, once newer versions and deletions have had their say.
#pragma once

#include "engine/parallel/growing_array.h"
#include "engine/parallel/team.h"
#include "io/readers/osm/osm_batch.h"

namespace byway::io {

/// Over all ranks. Each restriction counts under one of the first five.
struct TurnCounts {
  enum Kind : std::uint8_t { kObeyed, kNotForCars, kAtTimes, kOffTheNetwork, kBroken, kLiftedAtTimes, kKinds };
  std::array<std::uint64_t, kKinds> of{};
};

/// With the ids of its members.
struct Restriction {
  CarTurn turn;
  bool is_conditional;
  std::vector<std::int64_t> from;
  std::vector<std::int64_t> via_nodes;
  std::vector<std::int64_t> via_ways;
  std::vector<std::int64_t> to;
};

/// Collective: deals out the well-formed restrictions that bind a car, and adds this rank's others to `counts`.
std::vector<Restriction> settle_restrictions(const Team& team, GrowingArray<OsmRelationPart> parts, TurnCounts& counts);

}  // namespace byway::io
