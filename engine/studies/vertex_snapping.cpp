#include "engine/studies/vertex_snapping.h"

#include <cmath>
#include <tuple>

#include "engine/studies/scraps.h"

namespace byway::studies {
namespace {

constexpr double kMetresInDegree = kEarthRadiusMetres * kRadiansInDegree;
constexpr double kFirstRadiusMetres = 60;

/// Visits at least the items within `radius` of `point`; on the globe, on both sides of the antimeridian.
template <class Visit>
void visit_near(const BoxTree& tree, Position point, double radius, bool geographic, const Visit& visit) {
  const auto visit_box = [&](double x, double run, double rise) {
    tree.any_in({{x - run, point.y - rise}, {x + run, point.y + rise}}, [&](std::uint32_t item) {
      visit(item);
      return false;
    });
  };
  if (!geographic) return visit_box(point.x, radius, radius);
  const double rise = radius / kMetresInDegree;
  const double poleward = std::abs(point.y) + rise;
  const double run = poleward < 90 ? rise / std::cos(poleward * kRadiansInDegree) : 360;
  for (const double turn : {0, -360, 360}) visit_box(point.x + turn, run, rise);
}

}  // namespace

VertexSnapper::VertexSnapper(const Catalog& catalog, const SnapOptions& options)
    : catalog_(catalog),
      positions_(list_positions(catalog)),
      extent_(Box::around(positions_)),
      vertices_(positions_,
                [](Position point) {
                  return Box{point, point};
                }),
      roads_(catalog) {
  if (options.takes_scraps || !catalog.units().geographic) return;
  component_sizes_ = strong_component_sizes(catalog);
  for (const std::uint32_t size : component_sizes_) scrap_limit_ = std::max(scrap_limit_, scrap_limit_beside(size));
}

/// With an infinite radius, `accept` must take some vertex.
template <class Accept>
std::optional<Vertex> VertexSnapper::nearest_within(Position point, double radius, const Accept& accept) const {
  const bool geographic = catalog_.units().geographic;
  const double first = geographic ? kFirstRadiusMetres : std::max({extent_.width(), extent_.height(), 1e-6}) / 4096;
  for (double reach = std::min(first, radius);; reach = std::min(2 * reach, radius)) {
    std::tuple best{reach, IdIndex(kNoVertex), kNoVertex};
    visit_near(vertices_, point, reach, geographic, [&](Vertex v) {
      const std::tuple here{distance_between(point, positions_[v], geographic), catalog_.id_index(v), v};
      if (here < best && accept(v)) best = here;
    });
    if (std::get<2>(best) != kNoVertex) return std::get<2>(best);
    if (reach >= radius) return std::nullopt;
  }
}

bool VertexSnapper::is_near_road(Position point, double radius) const {
  return roads_.nearest(point, radius, [](const RoadPoint& /*found*/) { return true; }).has_value();
}

std::optional<Snap> VertexSnapper::nearest(Position point, double radius, const ClosedSet& avoided) const {
  const auto any = [](Vertex /*v*/) { return true; };
  const auto is_open = [&](Vertex v) { return !is_closed(catalog_, v, avoided); };
  const auto distance_to = [&](Vertex v) {
    return distance_between(point, positions_[v], catalog_.units().geographic);
  };
  std::optional<Vertex> found = nearest_within(point, radius, any);
  if (!found && is_near_road(point, radius)) found = nearest_within(point, Box::kFar, any);
  if (!found) return std::nullopt;
  if (!avoided.empty() && !is_open(*found)) {
    const double whole_map = 2 * (distance_to(*found) + extent_.width() + extent_.height());
    found = nearest_within(point, std::isinf(radius) ? whole_map : radius, is_open).value_or(*found);
  }
  Snap snap{*found, distance_to(*found)};
  if (is_on_scrap(*found)) {
    snap.scrap = Snap::Scrap::kTaken;
    snap.other = nearest_within(point, Box::kFar, [&](Vertex v) { return !is_on_scrap(v); }).value_or(*found);
    snap.other_distance = distance_to(snap.other);
  }
  return snap;
}

}  // namespace byway::studies
