#include "engine/studies/snapping.h"

#include <cmath>
#include <tuple>

#include "engine/studies/roads.h"

namespace byway::studies {
namespace {

constexpr double kMetresInDegree = kEarthRadiusMetres * kRadiansInDegree;
constexpr double kFirstRadiusMetres = 30;

/// Visits at least the items within `metres` of `point`, on both sides of the antimeridian. `accept` also gets the
/// point as seen from the item's side.
template <class Accept>
bool any_near(const BoxTree& tree, Position point, double metres, const Accept& accept) {
  const double rise = metres / kMetresInDegree;
  const double poleward = std::abs(point.y) + rise;
  const double run = poleward < 90 ? rise / std::cos(poleward * kRadiansInDegree) : 360;
  return std::ranges::any_of(std::initializer_list<double>{0, -360, 360}, [&](double turn) {
    const Position centre{point.x + turn, point.y};
    return tree.any_in({{centre.x - run, centre.y - rise}, {centre.x + run, centre.y + rise}},
                       [&](std::uint32_t item) { return accept(item, centre); });
  });
}

/// In the plane that touches the globe at `point`.
double metres_to_segment(Position point, const Segment& segment) {
  const double squeeze = std::cos(point.y * kRadiansInDegree);
  const Position start{(segment.from.x - point.x) * squeeze, segment.from.y - point.y};
  const Position step{(segment.to.x - segment.from.x) * squeeze, segment.to.y - segment.from.y};
  const double square = step.x * step.x + step.y * step.y;
  const double along = square > 0 ? std::clamp(-(start.x * step.x + start.y * step.y) / square, 0.0, 1.0) : 0;
  return kMetresInDegree * std::hypot(start.x + along * step.x, start.y + along * step.y);
}

}  // namespace

Snapper::Snapper(const Catalog& catalog)
    : catalog_(catalog),
      positions_(list_positions(catalog)),
      vertices_(positions_,
                [](Position point) {
                  return Box{point, point};
                }),
      component_sizes_(strong_component_sizes(catalog)) {
  for (const std::uint32_t size : component_sizes_)
    scrap_limit_ = std::clamp((size + 1) / 2, scrap_limit_, kScrapLimit);
}

std::optional<Vertex> Snapper::nearest(Position point) const {
  std::optional<Vertex> found;
  for (double radius = kFirstRadiusMetres; !found && radius < kSnapLimitMetres;) {
    radius = std::min(2 * radius, kSnapLimitMetres);
    found = nearest_within(point, radius, Scraps::kTake);
  }
  return found || !is_near_road(point) ? found : nearest_anywhere(point, Scraps::kTake);
}

Vertex Snapper::nearest_off_scraps(Position point) const { return nearest_anywhere(point, Scraps::kSkip); }

Vertex Snapper::nearest_anywhere(Position point, Scraps scraps) const {
  std::optional<Vertex> found;
  for (double radius = kFirstRadiusMetres; !found; radius *= 2) found = nearest_within(point, radius, scraps);
  return *found;
}

std::optional<Vertex> Snapper::nearest_within(Position point, double metres, Scraps scraps) const {
  std::tuple best{metres, IdIndex(kNoVertex), kNoVertex};
  any_near(vertices_, point, metres, [&](Vertex v, Position /*centre*/) {
    if (scraps == Scraps::kSkip && is_on_scrap(v)) return false;
    best = std::min(best, {metres_between(point, positions_[v]), catalog_.id_index(v), v});
    return false;
  });
  const Vertex nearest = std::get<2>(best);
  return nearest == kNoVertex ? std::nullopt : std::optional(nearest);
}

bool Snapper::is_near_road(Position point) const {
  std::call_once(roads_indexed_, [&] {
    for (const Road road : list_roads(catalog_))
      trace(positions_[road.u], positions_[road.v], true, [&](const Segment& line) { segments_.push_back(line); });
    roads_ = BoxTree(segments_, [](const Segment& line) { return line.box(); });
  });
  return any_near(roads_, point, kSnapLimitMetres, [&](std::uint32_t road, Position centre) {
    return metres_to_segment(centre, segments_[road]) <= kSnapLimitMetres;
  });
}

}  // namespace byway::studies
