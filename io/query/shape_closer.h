// Closes and slows roads by where they lie: in a polygon, along a line, at a point, or under water.
#pragma once

#include "engine/studies/streets.h"
#include "io/query/closure_reader.h"
#include "io/query/depth_rule.h"

namespace byway::io {

/// What the shapes of one file did, so that the user can be told.
class ShapeTally {
 public:
  /// For shapes of these three kinds.
  struct Counts {
    std::uint64_t read = 0;
    std::uint64_t missed = 0;        ///< Polygons off the map, or others with no road.
    std::uint64_t doubtful = 0;      ///< Lines that leave the roads, or points that are far from theirs.
    std::vector<Position> examples;  ///< The first few that were missed or doubtful.

    void note(std::uint64_t& count, Position where);
  };

  /// Arcs that may come many times, in memory for twice as many as there are.
  struct Arcs {
    std::vector<StoredArc> list;
    std::size_t distinct = 0;

    void add(StoredArc arc);
  };

  bool empty() const { return polygons.read + lines.read + points.read + empty_shapes == 0; }

  Counts polygons;
  Counts lines;
  Counts points;
  std::uint64_t empty_shapes = 0;
  Arcs closed;
  Arcs slowed;
  Arcs spared;
  Arcs off_the_ground;  ///< Bridges, tunnels and ferries that an area or a raster has closed or slowed.
  Shape shapes;         ///< With `keep_shapes`.
};

/// Thread-safe.
class ShapeCloser {
 public:
  /// Throws `Error` for options that are bad, or that these labels cannot obey.
  ShapeCloser(const Catalog& catalog, const ClosureOptions& options);

  /// A `slow_down` that is not set closes. Throws `BadInput` or `QueryError`.
  void close(const Shape& shape, const SlowDown& slow_down, ClosedSet& closed, ShapeTally& tally) const;

  /// After the last shape of the file `name`. Throws `Error` if they cannot have been meant for this map.
  void report(const ShapeTally& tally, const std::string& name, std::vector<std::string>& notes) const;

  /// For "@lat,lon". Throws `QueryError`.
  void close_nearest(const ClosureName& point, ClosedSet& closed) const;

  /// Throws `BadInput` or `QueryError`.
  ClosureFile close_under_water(const std::filesystem::path& raster, int band) const;

 private:
  double line_reach() const;
  double point_reach() const;
  std::vector<studies::Street> streets_touching(const Shape& shape) const;
  bool finds_a_road(const Shape& shape) const;
  bool lies_off_map(const Shape& part, const Box& box) const;
  bool is_spared(StoredArc arc, ShapeTally& tally) const;
  bool marks_spared_roads() const;
  std::string describe(const ShapeTally& tally, const std::string& name, const std::string& means) const;

  const Catalog& catalog_;
  studies::RoadFinder finder_;
  RoadKind spared_;
  DepthRule depth_rule_;
  std::optional<double> reach_;
  bool keeps_shapes_;
};

}  // namespace byway::io
