// Finds the vertex nearest to a point of the globe.
#pragma once

#include <mutex>
#include <optional>
#include <vector>

#include "engine/graph/geometry.h"
#include "engine/labels/catalog/catalog.h"

namespace byway::studies {

/// A point further than this from every road is not on the map.
inline constexpr double kSnapLimitMetres = 1000;

/// A scrap of road is a strong component with fewer vertices than this, and than half of the largest one.
inline constexpr std::uint32_t kScrapLimit = 1000;

/// For a catalog with geographic coordinates. Thread-safe.
class Snapper {
 public:
  explicit Snapper(const Catalog& catalog);

  /// Of equally near vertices, the one with the first id. Nothing if the point is not on the map.
  std::optional<Vertex> nearest(Position point) const;

  bool is_on_scrap(Vertex v) const { return component_sizes_[v] < scrap_limit_; }

  /// However far that is.
  Vertex nearest_off_scraps(Position point) const;

 private:
  enum class Scraps : bool { kSkip, kTake };

  std::optional<Vertex> nearest_within(Position point, double metres, Scraps scraps) const;
  Vertex nearest_anywhere(Position point, Scraps scraps) const;
  bool is_near_road(Position point) const;

  const Catalog& catalog_;
  std::vector<Position> positions_;
  BoxTree vertices_;
  std::vector<std::uint32_t> component_sizes_;
  std::uint32_t scrap_limit_ = 0;

  // Only a point that is far from every vertex needs these.
  mutable std::once_flag roads_indexed_;
  mutable std::vector<Segment> segments_;
  mutable BoxTree roads_;
};

}  // namespace byway::studies
