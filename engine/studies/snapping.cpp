#include "engine/studies/snapping.h"

#include <cmath>

#include "engine/core/error.h"
#include "engine/studies/scraps.h"
#include "engine/studies/vertex_snapping.h"

namespace byway::studies {
namespace {

/// A node's own coordinates must give the node, also with more digits than the labels keep.
constexpr double kAtNodeMetres = 0.01;

/// Passing over a scrap is worth a remark if it moves the point by so much more.
constexpr double kNotableMetres = 100;
constexpr double kNotableShareOfPlane = 0.01;

double longer_side(const Box& box) { return std::max({box.width(), box.height(), 1e-6}); }

}  // namespace

Snapper::Snapper(const Catalog& catalog, const SnapOptions& options)
    : catalog_(catalog),
      radius_(options.radius.value_or(catalog.units().geographic ? kSnapLimitMetres : Box::kFar)),
      roads_(catalog) {
  if (options.radius && !(std::isfinite(radius_) && radius_ > 0))
    throw QueryError("the radius for snapping must be a number above 0, not {}", radius_);
  if (!catalog.is_folded()) {
    vertices_ = std::make_unique<VertexSnapper>(catalog, options);
  } else if (!options.takes_scraps) {
    scraps_ = std::make_unique<Scraps>(catalog);
  }
  extent_ = vertices_ ? vertices_->extent() : roads_.extent();
}

Snapper::~Snapper() = default;

std::optional<Snap> Snapper::nearest(Position point, const ClosedSet& avoided) const {
  if (!std::isfinite(point.x) || !std::isfinite(point.y)) return std::nullopt;
  // A plane has no unit, so only the map's size can tell a point in another system.
  const double margin = longer_side(extent_) / 10;
  if (std::isinf(radius_) &&
      !extent_.meets({{point.x - margin, point.y - margin}, {point.x + margin, point.y + margin}}))
    return std::nullopt;
  if (vertices_) return vertices_->nearest(point, radius_, avoided);
  const std::optional<Snap> snap = nearest_on_road(point, avoided);
  return avoided.empty() || (snap && snap->scrap != Snap::Scrap::kTaken) ? snap : nearest_on_road(point, {});
}

std::optional<Snap> Snapper::nearest_on_road(Position point, const ClosedSet& avoided) const {
  const bool geographic = catalog_.units().geographic;
  std::optional<Snap> snap;
  std::optional<Snap> on_scrap;
  roads_.nearest(point, radius_, [&](const RoadPoint& found) {
    const std::optional<Spot> spot = open_spot_at(found, avoided);
    if (!spot) return false;
    const double distance = distance_between(point, found.position, geographic);
    if (!scraps_ || !scraps_->contain(*spot)) {
      snap = {*spot, distance};
    } else if (!on_scrap) {
      on_scrap = {*spot, distance, Snap::Scrap::kTaken};
    }
    return snap.has_value();
  });
  if (!snap || !on_scrap) return snap ? snap : on_scrap;
  if (snap->distance - on_scrap->distance > (geographic ? kNotableMetres : kNotableShareOfPlane * longer_side(extent_)))
    return Snap{snap->spot, snap->distance, Snap::Scrap::kPassedOver, on_scrap->spot.vertex, on_scrap->distance};
  return snap;
}

std::optional<Spot> Snapper::open_spot_at(const RoadPoint& found, const ClosedSet& avoided) const {
  if (catalog_.kind_of(found.arc.index).is_ferry) return std::nullopt;
  const double whole = std::ldexp(1.0, Beyond::kShareBits);
  const double share = std::round(found.share * whole);
  const std::optional<StoredArc> twin = twin_of(catalog_, found.arc);
  const Spot inside{found.arc.tail,
                    {catalog_.head(found.arc.index), found.arc.index, twin ? twin->index : kNoArc,
                     static_cast<std::uint32_t>(std::clamp(share, 1.0, whole - 1))}};
  if (is_closed(catalog_, inside, avoided)) return std::nullopt;
  const Vertex end = found.share < 0.5 ? inside.vertex : inside.beyond.next;
  const bool is_at_end =
      share == 0 || share == whole ||
      (catalog_.units().geographic && metres_between(found.position, position_of(catalog_, end)) < kAtNodeMetres);
  return is_at_end && !std::ranges::binary_search(avoided.vertices, end) ? Spot(end) : inside;
}

}  // namespace byway::studies
