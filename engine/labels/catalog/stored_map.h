// What a map adds to the catalog: its roads' details, its ways as runs of edges, and its rules.
#pragma once

#include "engine/graph/driving_rules.h"
#include "engine/graph/road_details.h"
#include "engine/labels/catalog/stored_names.h"

namespace byway {

namespace map_arrays {

inline constexpr const char* kWayRuns = "ids/way_run";
inline constexpr const char* kKinds = "ids/kind";
inline constexpr const char* kStreets = "ids/street";
inline constexpr const char* kShapeEnds = "ids/shape_end";
inline constexpr const char* kShapes = "ids/shape";
inline constexpr const char* kTurnVertices = "rules/turn_vertex";
inline constexpr const char* kTurns = "rules/turn";
inline constexpr const char* kBarriers = "rules/barrier";
inline constexpr const char* kZones = "rules/zone";
inline constexpr const char* kDestinationRoads = "rules/destination_road";

}  // namespace map_arrays

/// The edges from `first_edge` up to that of the next run are of one way.
struct WayRun {
  using Element = std::uint32_t;
  std::uint32_t first_edge;
  std::uint32_t way;
};

struct StoredTurn {
  using Element = std::uint32_t;
  std::uint32_t size;  ///< Of its path, which follows that of the turn before.
  std::uint32_t is_only;
};

/// Edges and ways are indexes among the sorted ids, and a `road` is whichever of them `is_by_way` says. Labels of other
/// graphs give nothing.
class StoredMap {
 public:
  explicit StoredMap(const ArraySet& arrays);

  bool is_map() const { return is_map_; }
  bool is_by_way() const { return is_by_way_; }

  bool has_shapes() const { return shapes_.size() > 0; }
  bool has_way_runs() const { return way_runs_.size() > 0; }
  std::uint32_t way_of_edge(std::uint32_t edge) const { return search_way(edge, nullptr); }

  std::uint8_t kind(std::uint32_t road) const { return kinds_.size() > 0 ? kinds_[road] : 0; }
  std::string_view street(std::uint32_t road) const;
  std::span<const Point> shape(std::uint32_t edge) const;

  /// The rows that the look-ups above read.
  void add_pieces(std::uint32_t edge, std::uint32_t road, Pieces& pieces) const;

  RoadDetails load_details(std::uint32_t edge_count, std::uint32_t way_count) const;
  DrivingRules load_rules(Vertex vertex_count) const;

 private:
  /// Adds the rows that it probes to `pieces`, unless that is null.
  std::uint32_t search_way(std::uint32_t edge, Pieces* pieces) const;
  std::uint32_t street_index(std::uint32_t road) const;
  std::uint64_t shape_begin(std::uint32_t edge) const { return edge == 0 ? 0 : shape_ends_[edge - 1]; }

  bool is_map_;
  bool is_by_way_;
  Array<WayRun> way_runs_;
  Array<std::uint8_t> kinds_;
  VariableWidthArray streets_;
  std::optional<StoredNames> street_names_;
  VariableWidthArray shape_ends_;
  Array<Point> shapes_;
  Array<StoredTurn> turns_;
  Array<Vertex> turn_vertices_;
  Array<Vertex> barriers_;
  Array<Vertex> zones_;
  Array<VertexPair> destination_roads_;
};

}  // namespace byway
