#include "engine/studies/ranking/open_graph.h"

#include "engine/core/error.h"

namespace byway::studies {
namespace {

/// Sorted.
std::vector<Spot> repeated_points(std::span<const Trip> trips, Spot Trip::*end) {
  std::vector<Spot> all;
  for (const Trip& trip : trips) {
    if ((trip.*end).beyond.is_set()) all.push_back(trip.*end);
  }
  std::ranges::sort(all);
  std::vector<Spot> repeated;
  for (std::size_t i = 1; i < all.size(); ++i) {
    if (all[i] == all[i - 1] && (repeated.empty() || repeated.back() != all[i])) repeated.push_back(all[i]);
  }
  return repeated;
}

}  // namespace

TripEnds::TripEnds(const Catalog& catalog, std::span<const Trip> trips)
    : first_point_(catalog.vertex_count()),
      origins_(repeated_points(trips, &Trip::origin)),
      destinations_(repeated_points(trips, &Trip::destination)) {
  narrow<Vertex>(first_point_ + origins_.size() + destinations_.size());
}

std::pair<Vertex, Vertex> TripEnds::of(const Trip& trip) const {
  const auto number = [](const Spot& spot, const std::vector<Spot>& points, Vertex first) {
    if (!spot.beyond.is_set()) return spot.vertex;
    const auto found = std::ranges::lower_bound(points, spot);
    return found != points.end() && *found == spot ? first + static_cast<Vertex>(found - points.begin()) : kNoVertex;
  };
  return {number(trip.origin, origins_, first_point_), number(trip.destination, destinations_, first_destination())};
}

Spot TripEnds::spot(Vertex v) const {
  if (v < first_point_) return v;
  return v < first_destination() ? origins_[v - first_point_] : destinations_[v - first_destination()];
}

OpenGraph::OpenGraph(const Setting& setting, const TripEnds& trip_ends) : ends(trip_ends) {
  const Catalog& catalog = setting.catalog;
  std::vector<ArcIndex> first_out{0};
  for (Vertex v = 0; v < catalog.vertex_count(); ++v) {
    const StoredArcs out = catalog.arcs_from(v);
    for (ArcIndex a = out.first; a < out.first + out.heads.size(); ++a)
      add_arc({v, catalog.head(a), setting.weight_now({v, a})}, setting.links.of(a));
    first_out.push_back(static_cast<ArcIndex>(arcs.size()));
  }
  is_symmetric = std::ranges::all_of(arcs, [&](const Arc& arc) {
    const std::span<const Arc> out(arcs.begin() + first_out[arc.head], arcs.begin() + first_out[arc.head + 1]);
    return std::ranges::any_of(std::ranges::equal_range(out, arc.tail, {}, &Arc::head),
                               [&](const Arc& back) { return back.weight <= arc.weight; });
  });
  first_arc_of_points = first_out.back();
  for (Vertex point = ends.first_point(); point < ends.count(); ++point) add_arcs_of_point(setting, point);
  std::ranges::sort(weightless, {}, [&](ArcIndex a) { return arcs[a].tail; });
}

void OpenGraph::add_arc(const Arc& arc, Link link) {
  if (arc.weight == kUnreachable || arc.head == arc.tail) return;
  if (arc.weight == 0) weightless.push_back(static_cast<ArcIndex>(arcs.size()));
  arcs.push_back(arc);
  links.push_back(link);
}

void OpenGraph::add_arcs_of_point(const Setting& setting, Vertex point) {
  const auto [vertex, beyond] = ends.spot(point);
  for (const bool is_onward : {true, false}) {
    const StoredArc arc = is_onward ? StoredArc{vertex, beyond.onward} : StoredArc{beyond.next, beyond.back};
    if (arc.index == kNoArc) continue;
    const Distance weight = setting.shared.weight_of(arc, setting.catalog.weight(arc.index));
    if (weight == kUnreachable) continue;
    const Distance behind = is_onward ? beyond.near_part(weight) : weight - beyond.near_part(weight);
    const Arc part = point < ends.first_destination() ? Arc{point, setting.catalog.head(arc.index), weight - behind}
                                                      : Arc{arc.tail, point, behind};
    if (!std::ranges::binary_search(setting.shared.vertices, std::min(part.tail, part.head)))
      add_arc(part, setting.links.of(arc.index));
  }
}

}  // namespace byway::studies
