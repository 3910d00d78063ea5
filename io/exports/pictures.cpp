#include "io/exports/pictures.h"

#include <array>
#include <cmath>
#include <map>

#include "engine/studies/regions.h"
#include "io/exports/map_layers.h"
#include "io/query/answerer.h"
#include "io/query/terms.h"

namespace byway::io {
namespace {

constexpr std::array<std::string_view, 9> kRegionColours{"#6f9fd0", "#eba45c", "#74b874", "#e08585", "#a58fcc",
                                                         "#5fbdb8", "#c9b94f", "#dd93c4", "#a89482"};
constexpr std::array<std::string_view, 6> kLevelColours{"#111827", "#c81e3a", "#1d4ed8",
                                                        "#047857", "#7e22ce", "#b45309"};
constexpr Pen kUsualPen{"#e8890c", 11, true};
constexpr Pen kDetourPen{"#1565c0", 11};

std::string describe(const Route& route, const LabelSet& labels) {
  std::string text;
  append_answer(text, route.distance, labels);
  const std::string& unit = labels.catalog().units().weight_name;
  return route.distance != kUnreachable && (unit == "metres" || unit == "seconds") ? text + " " + unit : text;
}

}  // namespace

std::string draw_hierarchy(const LabelSet& labels, unsigned levels, std::string title) {
  const Catalog& catalog = labels.catalog();
  const std::vector<Landmarks> landmarks = labels.labels().landmarks(levels);
  const bool are_nets = labels.traits().name == "nets";
  const std::vector<studies::Road> roads = studies::list_roads(catalog);
  const studies::Neighbours neighbours(catalog.vertex_count(), roads);
  const std::vector<std::uint32_t> region_of =
      (are_nets ? studies::regions_around : studies::regions_between)(neighbours, catalog.vertex_count(), landmarks);
  const std::vector<unsigned> colour_of = studies::colour_regions(region_of, roads, kRegionColours.size());

  MapCanvas canvas = canvas_around(catalog, {}, 0);
  std::array<std::vector<Segment>, kRegionColours.size()> coloured;
  for_each_road_segment(catalog, [&](StoredArc arc, const Segment& segment) {
    coloured.at(colour_of[region_of[arc.tail]]).push_back(segment);
  });
  for (std::size_t i = 0; i < coloured.size(); ++i)
    canvas.draw_segments(fmt::format("regions-{}", i), coloured.at(i),
                         {kRegionColours.at(i), 1.3 * road_width(roads.size())});

  std::map<unsigned, std::vector<Position>> by_level;
  for (const Landmarks& group : landmarks) {
    std::vector<Position>& positions = by_level[group.level];
    for (const Vertex v : group.vertices) positions.push_back(studies::position_of(catalog, v));
  }
  const auto colour = [](unsigned level) { return kLevelColours.at(level % kLevelColours.size()); };
  const auto radius = [](unsigned level) { return std::max(15 * std::pow(0.82, level), 4.0); };
  for (auto level = by_level.rbegin(); level != by_level.rend(); ++level)
    canvas.draw_dots(fmt::format("level-{}", level->first), level->second, colour(level->first), radius(level->first));
  for (const auto& [level, vertices] : by_level)
    canvas.add_dot_to_key(colour(level), radius(level),
                          fmt::format("level {}: {}", level, counted(vertices.size(), "node")));

  const char* subject = landmarks.empty() ? "The network" : are_nets ? "Net points" : "Separators and regions";
  if (title.empty())
    title = fmt::format("{} of the {} scheme, on {}", subject, labels.traits().name,
                        counted(catalog.vertex_count(), "node"));
  return canvas.finish({title}, credit_for(catalog));
}

std::string draw_closures(const LabelSet& labels, const Backdrop& backdrop, const std::string& title) {
  const Catalog& catalog = labels.catalog();
  std::vector<Position> shown;
  const auto show = [&](StoredArc arc) {
    std::ranges::copy(studies::line_of(catalog, arc), std::back_inserter(shown));
  };
  std::ranges::for_each(backdrop.closed.arcs, show);
  std::ranges::for_each(backdrop.closed.slowed, show, &SlowedArc::arc);
  for (const Vertex v : backdrop.closed.vertices) shown.push_back(studies::position_of(catalog, v));
  // A few roads need their surroundings to be recognized.
  const double margin = 0.1 + 8 / static_cast<double>(shown.size() + 1);
  for (const NamedPlace& each : backdrop.facilities) shown.push_back(each.position);

  MapCanvas canvas = canvas_around(catalog, shown, backdrop.facilities.empty() ? margin : 0.1);
  draw_ground(canvas, catalog, backdrop);
  draw_closed(canvas, catalog, backdrop, 5);
  draw_facilities(canvas, backdrop.facilities);
  return canvas.finish({title}, credit_for(catalog));
}

std::string draw_query(const LabelSet& labels, const TripEnd& source, const TripEnd& target, const Backdrop& backdrop,
                       const std::string& title) {
  const Catalog& catalog = labels.catalog();
  const std::unique_ptr<Decoder> decoder = labels.labels().decoder();
  const auto route_under = [&](ClosedSet closed) {
    Query query;
    query.set_ends(source.spot, target.spot);
    labels.resolve(closed, {}, query.closures);
    const Route route = decoder->route(query);
    if (route.distance == kUnreachable) return std::pair(route, studies::Line());
    return std::pair(route, studies::route_line(catalog, source.spot, target.spot, route.vertices, closed));
  };
  const auto [usual, usual_line] = route_under({});
  const auto [detour, detour_line] = route_under(backdrop.closed);

  // Far closures stay out of the view, as they did not matter.
  const std::array ends{studies::position_of(catalog, source.spot), studies::position_of(catalog, target.spot)};
  std::vector<Position> shown(ends.begin(), ends.end());
  shown.insert(shown.end(), usual_line.begin(), usual_line.end());
  shown.insert(shown.end(), detour_line.begin(), detour_line.end());
  MapCanvas canvas = canvas_around(catalog, shown, 0.1);
  draw_ground(canvas, catalog, backdrop);

  // A few closures stand on the usual route. A flood would hide it.
  constexpr std::size_t kMostOverRoutes = 24;
  const bool has_signs = backdrop.closed.arcs.size() + backdrop.closed.vertices.size() <= kMostOverRoutes;
  if (!has_signs) draw_closed(canvas, catalog, backdrop, 4);
  const Pen& usual_pen = backdrop.closed.empty() ? kDetourPen : kUsualPen;
  canvas.draw_route("usual-route", usual_line, usual_pen);
  canvas.add_line_to_key(usual_pen, "usual route: " + describe(usual, labels));
  if (!backdrop.closed.empty()) {
    std::string text = "with closures: " + describe(detour, labels);
    if (detour.distance != kUnreachable && detour.distance > usual.distance && usual.distance > 0) {
      const auto added = static_cast<double>(detour.distance - usual.distance);
      text += fmt::format(" (+{:.1f}%)", 100 * added / static_cast<double>(usual.distance));
    }
    canvas.draw_route("detour", detour_line, kDetourPen);
    canvas.add_line_to_key(kDetourPen, text);
  }
  if (has_signs) draw_closed(canvas, catalog, backdrop, 4);
  canvas.draw_dots("endpoints", ends, svg::kInk, 18);
  canvas.draw_label(ends[0], source.name);
  canvas.draw_label(ends[1], target.name);
  draw_facilities(canvas, backdrop.facilities);
  return canvas.finish({title}, credit_for(catalog));
}

}  // namespace byway::io
