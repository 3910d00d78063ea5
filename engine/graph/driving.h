// Dijkstra's algorithm over a whole network as a car drives it, with turns as states. It shares nothing with the
// folding of roads, whose answers it checks.
#pragma once

#include <vector>

#include "engine/graph/closures.h"
#include "engine/graph/network.h"
#include "engine/graph/spot.h"

namespace byway {

/// Immutable and thread-safe. The network must outlive it.
class Driving {
 public:
  explicit Driving(const Network& network);

  Distance distance(const Spot& source, const Spot& target, const Closures& closures) const;

  /// To every vertex.
  std::vector<Distance> distances_from(const Spot& source, const Closures& closures) const;

  /// The length of a walk through these vertices, or `kUnreachable` if a car may not take it.
  Distance length_of(std::span<const Vertex> walk, const Closures& closures) const;

 private:
  enum class Node : std::uint8_t { kFree, kMidRoad, kBarrier, kZone };
  enum class Stretch : std::uint8_t { kFirst, kPublic, kLast };

  /// What the way so far means for the way on.
  struct Past {
    Vertex at;
    Vertex previous = kNoVertex;
    Stretch stretch = Stretch::kFirst;
    std::vector<std::pair<std::uint32_t, std::uint32_t>> followed;  ///< Rules, each with the place of `at` in its path.

    auto operator<=>(const Past&) const = default;
  };

  bool may_turn(const Past& past, Vertex next) const;
  std::optional<Past> step(const Past& past, Vertex next) const;

  /// Calls `settle(past, distance)` in the order of the distances, until it returns false.
  template <class Settle>
  void search(const Spot& source, const Closures& closures, const Settle& settle) const;

  Distance weight_now(Vertex tail, ArcIndex arc, const Closures& closures) const;

  const Graph& graph_;
  DrivingRules rules_;  ///< Sorted.
  std::vector<Node> nodes_;
  std::vector<bool> starts_rule_;
};

}  // namespace byway
