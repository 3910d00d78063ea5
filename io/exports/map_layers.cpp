#include "io/exports/map_layers.h"

#include <cmath>

#include "engine/core/sort.h"
#include "engine/studies/roads.h"
#include "io/query/terms.h"

namespace byway::io {
namespace {

constexpr std::string_view kFloodColour = "#b3d7f2";
constexpr std::string_view kClosedColour = "#d7263d";
constexpr std::string_view kSlowedColour = "#0e8f9c";

/// With more closures than this, their signs would hide the map. Likewise for the names of facilities.
constexpr std::size_t kMostBarriers = 12;
constexpr std::size_t kMostFacilityNames = 40;

/// Arcs as a map shows them: one line for each road, whichever of its directions they are.
struct MarkedRoads {
  std::vector<studies::Road> roads;
  std::vector<Segment> segments;
  std::vector<Position> middles;

  MarkedRoads(const Catalog& catalog, std::span<const StoredArc> arcs) {
    for (const StoredArc& arc : arcs) {
      const Vertex head = catalog.head(arc.index);
      roads.push_back({std::min(arc.tail, head), std::max(arc.tail, head)});
      const studies::Line line = studies::line_of(catalog, arc);
      for (std::size_t i = 1; i < line.size(); ++i) segments.push_back({line[i - 1], line[i]});
      const std::optional<StoredArc> twin = studies::twin_of(catalog, arc);
      if (!twin || arc < *twin || !std::ranges::binary_search(arcs, *twin))
        middles.push_back(studies::part_of(line, 0, 0.5, catalog.units().geographic).back());
    }
    sort_distinct(roads);
  }
};

}  // namespace

void for_each_road_segment(const Catalog& catalog, const std::function<void(StoredArc, const Segment&)>& use) {
  studies::Line line;
  for (Vertex v = 0; v < catalog.vertex_count(); ++v) {
    const StoredArcs out = catalog.arcs_from(v);
    for (ArcIndex a = out.first; a < out.first + out.heads.size(); ++a) {
      if (catalog.head(a) < v && studies::twin_of(catalog, {v, a})) continue;
      line.clear();
      studies::append_line(catalog, {v, a}, line);
      for (std::size_t i = 1; i < line.size(); ++i) use({v, a}, {line[i - 1], line[i]});
    }
  }
}

double road_width(std::size_t segments) {
  return std::clamp(330 / std::sqrt(static_cast<double>(segments) + 1), 1.0, 5.0);
}

MapCanvas canvas_around(const Catalog& catalog, std::span<const Position> positions, double margin_share) {
  const bool geographic = catalog.units().geographic;
  const Box view = view_around(positions, geographic);
  const double margin = std::max(view.width(), view.height()) * margin_share;
  if (positions.empty() || view.low == view.high) {
    std::vector<Position> all = studies::list_positions(catalog);
    all.insert(all.end(), positions.begin(), positions.end());
    return {view_around(all, geographic), geographic};
  }
  return {{{view.low.x - margin, view.low.y - margin}, {view.high.x + margin, view.high.y + margin}}, geographic};
}

void draw_ground(MapCanvas& canvas, const Catalog& catalog, const Backdrop& backdrop) {
  if (!backdrop.flood.polygons.empty()) canvas.draw_areas("flood", backdrop.flood.polygons, kFloodColour);
  std::vector<Segment> segments;
  for_each_road_segment(catalog, [&](StoredArc /*arc*/, const Segment& segment) {
    if (canvas.shows(segment)) segments.push_back(segment);
  });
  canvas.draw_segments("roads", segments, {"#b9bec4", road_width(segments.size())});
}

void draw_closed(MapCanvas& canvas, const Catalog& catalog, const Backdrop& backdrop, double width) {
  const ClosedSet& closed = backdrop.closed;
  std::vector<StoredArc> slowed_arcs;
  for (const SlowedArc& each : closed.slowed) {
    if (!std::ranges::binary_search(closed.arcs, each.arc)) slowed_arcs.push_back(each.arc);
  }
  const MarkedRoads slowed(catalog, slowed_arcs);
  const MarkedRoads shut(catalog, closed.arcs);
  std::vector<Position> nodes;
  nodes.reserve(closed.vertices.size());
  for (const Vertex v : closed.vertices) nodes.push_back(studies::position_of(catalog, v));

  const bool are_few = nodes.size() + shut.roads.size() <= kMostBarriers;
  const Pen slowed_pen{kSlowedColour, slowed.roads.size() <= kMostBarriers ? 11 : width};
  const Pen shut_pen{kClosedColour, are_few ? 11 : width};
  if (!slowed.roads.empty()) canvas.draw_segments("slowed-roads", slowed.segments, slowed_pen);
  canvas.draw_segments("closed-roads", shut.segments, shut_pen);
  canvas.draw_dots("closed-vertices", nodes, kClosedColour, width);
  if (are_few) {
    for (const Position at : shut.middles) canvas.draw_barrier(at, kClosedColour);
    for (const Position at : nodes) canvas.draw_barrier(at, kClosedColour);
  }
  if (!backdrop.flood.polygons.empty()) canvas.add_area_to_key(kFloodColour, "flood or closed area");
  if (!shut.roads.empty()) canvas.add_line_to_key({kClosedColour, 9}, counted(shut.roads.size(), "closed road"));
  if (!slowed.roads.empty()) canvas.add_line_to_key({kSlowedColour, 9}, counted(slowed.roads.size(), "slowed road"));
  if (!nodes.empty()) canvas.add_dot_to_key(kClosedColour, 16, counted(nodes.size(), "closed node"));
}

void draw_facilities(MapCanvas& canvas, std::span<const NamedPlace> facilities) {
  if (facilities.empty()) return;
  for (const NamedPlace& each : facilities) canvas.draw_facility(each.position);
  if (facilities.size() <= kMostFacilityNames) {
    for (const NamedPlace& each : facilities)
      canvas.draw_label(each.position, each.name, facilities.size() <= kMostBarriers);
  }
  canvas.add_facility_to_key(facilities.size() == 1 ? "1 facility" : fmt::format("{} facilities", facilities.size()));
}

std::string_view credit_for(const Catalog& catalog) {
  return catalog.has_ways() ? "Map data © OpenStreetMap contributors" : "";
}

}  // namespace byway::io
