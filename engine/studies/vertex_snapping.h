// Finds the vertex nearest to a point, for labels that are not folded.
#pragma once

#include <mutex>

#include "engine/studies/snapping.h"

namespace byway::studies {

/// As `Snapper`. Making one takes a pass over the graph.
class VertexSnapper {
 public:
  VertexSnapper(const Catalog& catalog, const SnapOptions& options);

  const Box& extent() const { return extent_; }

  /// Of equally near vertices, the one with the first id. The radius is measured to the roads, which are straight.
  std::optional<Snap> nearest(Position point, double radius, const ClosedSet& avoided) const;

 private:
  template <class Accept>
  std::optional<Vertex> nearest_within(Position point, double radius, const Accept& accept) const;
  bool is_near_road(Position point, double radius) const;
  bool is_on_scrap(Vertex v) const { return scrap_limit_ > 0 && component_sizes_[v] < scrap_limit_; }

  const Catalog& catalog_;
  std::vector<Position> positions_;
  Box extent_;
  BoxTree vertices_;
  std::vector<std::uint32_t> component_sizes_;
  std::uint32_t scrap_limit_ = 0;
  RoadFinder roads_;  ///< Only for a point that is far from every vertex.
};

}  // namespace byway::studies
