// What a car needs of OpenStreetMap besides the arcs: turn restrictions, destination-only roads, and the ways' names
// and kinds.
#pragma once

#include "engine/graph/network_slice.h"
#include "io/readers/osm/current_turns.h"
#include "io/readers/osm/current_ways.h"

namespace byway::io {

/// A node of a way.
struct Stop {
  Vertex vertex;  ///< `kNoVertex` if the file lacks the node.
  Point point;
};

struct RoadNumbers {
  std::uint32_t way;
  std::uint32_t segments;  ///< Its own at first; later those of all ways that are numbered before it.
};

/// The roads that this rank has read, once their nodes and ways are numbered. Both methods are collective.
struct NumberedRoads {
  const Team& team;
  const CurrentWays& ways;
  std::span<const Stop> stops;           ///< For each node of each road.
  std::span<const RoadNumbers> numbers;  ///< For each road.
  const Names& way_names;                ///< This rank's run.

  RoadDetails details() const;

  /// `vertex_names` is this rank's run. Adds this rank's part to `counts`.
  std::vector<TurnRule> trace(const std::vector<Restriction>& rules, const Names& vertex_names,
                              TurnCounts& counts) const;
};

/// How many destination-only arcs a segment has from one of its ends to the other.
struct DestinationArcs {
  Vertex tail;
  Vertex head;
  std::uint32_t count;
};

struct DestinationRoads {
  std::vector<VertexPair> pairs;  ///< This rank's.
  std::uint64_t mixed = 0;        ///< Over all ranks: the pairs that also have an arc for through trips.
};

/// Collective. `arcs` has both directions of each segment that is destination-only in one of them.
DestinationRoads find_destination_roads(const Team& team, GrowingArray<DestinationArcs> arcs,
                                        const NetworkSlice& slice);

}  // namespace byway::io
