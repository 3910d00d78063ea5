// A graph together with what the user knows it by: ids, input records, ways, coordinates and the unit of its weights.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "engine/graph/driving_rules.h"
#include "engine/graph/graph.h"
#include "engine/graph/names.h"
#include "engine/graph/road_details.h"

namespace byway {

/// How stored integers read as the input's numbers.
struct Units {
  int weight_decimals = 0;      ///< A weight w stands for w / 10^weight_decimals.
  std::string weight_name;      ///< Such as "length" or "seconds"; may be empty.
  int coordinate_decimals = 0;  ///< Likewise for a point's x and y.
  bool geographic = false;      ///< Whether points are degrees of longitude and latitude.
};

struct Network {
  Graph graph;
  Names vertex_names;
  Names edge_names;
  Names way_names;                      ///< Empty unless the input has ways.
  std::vector<std::uint32_t> arc_edge;  ///< One for each arc of `graph`.
  std::vector<std::uint32_t> arc_way;   ///< Likewise; empty without ways.
  std::vector<Point> coordinates;       ///< One for each vertex, or empty.
  Units units;
  DrivingRules rules;
  bool is_map = false;  ///< If so it is folded into roads, as it is if it has any rules.
  RoadDetails details;  ///< Only of a map.

  /// Throws if the weights are so large that a path could reach `kPathLimit`.
  static Network from_arcs(Names vertex_names, std::span<const InputArc> arcs, Names edge_names, Names way_names = {});

  /// Numbers the vertices and the records from 1, and makes each arc a record.
  static Network from_graph(Graph graph);

  /// Covers the ids, the arcs, their weights and the rules, but not the points or the details.
  std::uint64_t fingerprint() const;
};

}  // namespace byway
