// What a car may not do on a map, though the arcs allow it. docs/roads.md states the rules.
#pragma once

#include <compare>
#include <vector>

#include "engine/core/types.h"

namespace byway {

class Team;

struct TurnRule {
  /// Three or more vertices, each a neighbour of the next: the last segment of the way in, the ways passed, and the
  /// first segment of the way out.
  std::vector<Vertex> path;

  /// If so, a car that takes the first segment must follow the path, or that of another such rule, to its end.
  /// If not, no car may drive the whole path.
  bool is_only = false;

  auto operator<=>(const TurnRule&) const = default;
};

/// All arcs between two vertices, in both directions.
struct VertexPair {
  using Element = Vertex;
  Vertex low;
  Vertex high;

  auto operator<=>(const VertexPair&) const = default;
};

/// In a slice, any rank may hold any rule, and vertices are numbered as in the whole.
struct DrivingRules {
  std::vector<TurnRule> turns;
  std::vector<Vertex> barriers;               ///< A car that comes to one can only turn back.
  std::vector<Vertex> zones;                  ///< A trip may only start or end there.
  std::vector<VertexPair> destination_roads;  ///< Only for the first and the last stretch of a trip.

  bool empty() const { return turns.empty() && barriers.empty() && zones.empty() && destination_roads.empty(); }
};

/// Collective: brings each rule to the rank that holds its first vertex, in ascending order and without repeats. Joined
/// in rank order, they are then the same for any number of ranks.
void sort_rules(DrivingRules& rules, Vertex vertex_count, const Team& team);

/// Collective: the rules of all ranks, joined in rank order.
DrivingRules gather_rules(const DrivingRules& mine, const Team& team);

/// Collective: does not depend on who holds a rule, nor on their order. It is `seed` if there are no rules.
std::uint64_t hash_rules(DrivingRules rules, Vertex vertex_count, const Team& team, std::uint64_t seed);

}  // namespace byway
