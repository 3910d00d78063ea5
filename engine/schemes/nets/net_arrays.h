// Views of the stored levels, the parts of them that make up a label, and the failure-free decoder.
#pragma once

#include <vector>

#include "engine/labels/array_set.h"
#include "engine/labels/pieces.h"
#include "engine/schemes/nets/layout.h"

namespace byway::nets {

/// The points from `begin` up to `end`.
struct PointRange {
  PointIndex begin;
  PointIndex end;

  PointIndex size() const { return end - begin; }
};

/// The points near one point, ascending, and how far each is.
struct Ball {
  std::span<const PointIndex> points;
  VariableWidthArray::Slice hops;
};

struct Level {
  Level(const ArraySet& arrays, std::size_t level, Scale radii);

  Ball ball_of(PointIndex point) const;
  std::span<const LevelEdge> edges_of(PointIndex point) const;

  /// The runs of points in the ball of `point` that are within `radius` of it.
  std::vector<PointRange> points_within(PointIndex point, Hops radius) const;

  PointRange children_of(PointRange parents) const;

  Scale scale;
  Array<Vertex> vertex;
  Array<PointIndex> first_child;  ///< Not on level 0.
  Array<std::uint64_t> first_in_ball;
  Array<PointIndex> ball_points;
  VariableWidthArray ball_hops;
  Array<std::uint64_t> first_edge;
  Array<LevelEdge> edges;
};

struct DistanceBounds {
  Distance lower = 0;
  Distance upper = kUnreachable;  ///< The length of a walk; at most 1 + epsilon times the distance.
};

class NetArrays {
 public:
  explicit NetArrays(const ArraySet& arrays);

  const std::vector<Level>& levels() const { return levels_; }
  Vertex vertex_count() const { return static_cast<Vertex>(levels_.front().vertex.size()); }

  /// One for each level.
  std::span<const StandIn> stand_ins(Vertex vertex) const {
    return stand_ins_.slice(vertex * levels_.size(), levels_.size());
  }

  /// On the distance in the intact graph, from the labels of the two vertices. Both are infinite between components.
  DistanceBounds bounds(Vertex source, Vertex target) const;

  /// A label is the vertex's own rows, and the part of its stand-in on each level. No two of these overlap.
  void add_own_rows(Vertex vertex, Pieces& pieces) const;
  void add_part(std::size_t level, PointIndex stand_in, Pieces& pieces) const;

 private:
  Array<Scale> scales_;
  Array<StandIn> stand_ins_;
  std::vector<Level> levels_;
};

}  // namespace byway::nets
