// Puts a point on the network: on the nearest road if the labels are folded, and else at the nearest vertex.
#pragma once

#include <memory>
#include <optional>

#include "engine/studies/road_finder.h"

namespace byway::studies {

class Scraps;
class VertexSnapper;

/// By default, a point further than this from every road is not on the map.
inline constexpr double kSnapLimitMetres = 1000;

struct SnapOptions {
  /// In metres, or the unit of plane coordinates. Without it, a point in a plane may lie up to a tenth of the map's
  /// size outside the map.
  std::optional<double> radius;
  bool takes_scraps = false;  ///< Whether a scrap of road is as good as any other.
};

struct Snap {
  enum class Scrap : std::uint8_t {
    kNone,
    kTaken,       ///< The spot is on a scrap. `other` is the nearest vertex that is not, if it is known.
    kPassedOver,  ///< The spot is much further away than a scrap, of which `other` is a vertex.
  };

  Spot spot;
  double distance = 0;  ///< From the point, in the unit of the radius.
  Scrap scrap = Scrap::kNone;
  Vertex other = kNoVertex;
  double other_distance = 0;
};

/// For a whole file with coordinates. Thread-safe.
class Snapper {
 public:
  explicit Snapper(const Catalog& catalog, const SnapOptions& options = {});
  ~Snapper();

  /// Nothing if the point is not on the map. It passes over what the normalized `avoided` closes, unless there is no
  /// open road within the radius.
  std::optional<Snap> nearest(Position point, const ClosedSet& avoided = {}) const;

  /// Infinite if only the map's extent limits it.
  double radius() const { return radius_; }
  const Box& extent() const { return extent_; }

 private:
  std::optional<Snap> nearest_on_road(Position point, const ClosedSet& avoided) const;
  std::optional<Spot> open_spot_at(const RoadPoint& found, const ClosedSet& avoided) const;

  const Catalog& catalog_;
  double radius_;
  RoadFinder roads_;
  std::unique_ptr<const Scraps> scraps_;           ///< Null if they are taken, or the labels are not folded.
  std::unique_ptr<const VertexSnapper> vertices_;  ///< Null if the labels are folded.
  Box extent_;
};

}  // namespace byway::studies
