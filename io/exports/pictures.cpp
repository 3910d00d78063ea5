#include "io/exports/pictures.h"

#include <array>
#include <cmath>
#include <map>

#include "engine/core/error.h"
#include "engine/core/sort.h"
#include "engine/studies/regions.h"
#include "io/exports/map_canvas.h"
#include "io/query/answerer.h"
#include "io/query/terms.h"

namespace byway::io {
namespace {

using studies::Road;

constexpr std::array<std::string_view, 9> kRegionColours{"#6f9fd0", "#eba45c", "#74b874", "#e08585", "#a58fcc",
                                                         "#5fbdb8", "#c9b94f", "#dd93c4", "#a89482"};
constexpr std::array<std::string_view, 6> kLevelColours{"#111827", "#c81e3a", "#1d4ed8",
                                                        "#047857", "#7e22ce", "#b45309"};
constexpr std::string_view kInk = "#1f2933";
constexpr std::string_view kClosedColour = "#d7263d";
constexpr Pen kUsualPen{"#e8890c", 11, true};
constexpr Pen kDetourPen{"#1565c0", 11};

/// With more closures than this, their signs would hide the map.
constexpr std::size_t kMostBarriers = 12;

/// Thinner as the map gets denser.
double road_width(std::size_t roads) { return std::clamp(330 / std::sqrt(static_cast<double>(roads) + 1), 1.0, 5.0); }

std::string_view credit_for(const LabelSet& labels) {
  return labels.arrays().integer("way_ids") > 0 ? "Map data © OpenStreetMap contributors" : "";
}

std::string describe(const Route& route, const LabelSet& labels) {
  std::string text;
  append_answer(text, route.distance, labels);
  const std::string& unit = labels.catalog().units().weight_name;
  return route.distance != kUnreachable && (unit == "metres" || unit == "seconds") ? text + " " + unit : text;
}

/// Both routes and their ends, with a margin. Far closures stay out of it, as they did not matter.
Box view_of(std::span<const Position> positions, std::initializer_list<std::span<const Vertex>> groups) {
  Box view;
  for (const std::span<const Vertex> vertices : groups) {
    for (const Vertex v : vertices) view.add(positions[v]);
  }
  const double margin = std::max(view.width(), view.height()) / 10;
  if (margin == 0) return Box::around(positions);
  return {{view.low.x - margin, view.low.y - margin}, {view.high.x + margin, view.high.y + margin}};
}

std::vector<Road> closed_roads(const Catalog& catalog, const ClosedSet& closed) {
  std::vector<Road> roads;
  for (const StoredArc& arc : closed.arcs) {
    const Vertex head = catalog.head(arc.index);
    roads.push_back({std::min(arc.tail, head), std::max(arc.tail, head)});
  }
  sort_distinct(roads);
  return roads;
}

void draw_closures(MapCanvas& canvas, std::span<const Vertex> vertices, std::span<const Road> roads) {
  const bool are_few = vertices.size() + roads.size() <= kMostBarriers;
  const Pen pen{kClosedColour, are_few ? 11.0 : 6.0};
  canvas.draw_roads("closed-roads", roads, pen);
  canvas.draw_dots("closed-vertices", vertices, kClosedColour, 6);
  if (are_few) {
    for (const Road road : roads) canvas.draw_barrier(road, kClosedColour);
    for (const Vertex v : vertices) canvas.draw_barrier({v, v}, kClosedColour);
  }
  if (!roads.empty()) canvas.add_line_to_key(pen, counted(roads.size(), "closed road"));
  if (!vertices.empty()) canvas.add_dot_to_key(kClosedColour, 16, counted(vertices.size(), "closed node"));
}

}  // namespace

std::string draw_hierarchy(const LabelSet& labels, unsigned levels) {
  const Catalog& catalog = labels.catalog();
  const std::vector<Landmarks> landmarks = labels.labels().landmarks(levels);
  const bool are_nets = labels.traits().name == "nets";
  const std::vector<Position> positions = studies::list_positions(catalog);
  const std::vector<Road> roads = studies::list_roads(catalog);
  const studies::Neighbours neighbours(catalog.vertex_count(), roads);
  const std::vector<std::uint32_t> region_of =
      (are_nets ? studies::regions_around : studies::regions_between)(neighbours, catalog.vertex_count(), landmarks);
  const std::vector<unsigned> colour_of = studies::colour_regions(region_of, roads, kRegionColours.size());

  MapCanvas canvas(positions, Box::around(positions), catalog.units().geographic);
  std::array<std::vector<Road>, kRegionColours.size()> coloured;
  for (const Road road : roads) coloured.at(colour_of[region_of[road.u]]).push_back(road);
  for (std::size_t i = 0; i < coloured.size(); ++i)
    canvas.draw_roads(fmt::format("regions-{}", i), coloured.at(i),
                      {kRegionColours.at(i), 1.3 * road_width(roads.size())});

  std::map<unsigned, std::vector<Vertex>> by_level;
  for (const Landmarks& group : landmarks)
    by_level[group.level].insert(by_level[group.level].end(), group.vertices.begin(), group.vertices.end());
  const auto colour = [](unsigned level) { return kLevelColours.at(level % kLevelColours.size()); };
  const auto radius = [](unsigned level) { return std::max(15 * std::pow(0.82, level), 4.0); };
  for (auto level = by_level.rbegin(); level != by_level.rend(); ++level)
    canvas.draw_dots(fmt::format("level-{}", level->first), level->second, colour(level->first), radius(level->first));
  for (const auto& [level, vertices] : by_level)
    canvas.add_dot_to_key(colour(level), radius(level),
                          fmt::format("level {}: {}", level, counted(vertices.size(), "node")));

  const char* subject = landmarks.empty() ? "The network" : are_nets ? "Net points" : "Separators and regions";
  return canvas.finish(
      fmt::format("{} of the {} scheme, on {}", subject, labels.traits().name, counted(catalog.vertex_count(), "node")),
      credit_for(labels));
}

std::string draw_query(const LabelSet& labels, Vertex source, Vertex target, ClosedSet closed) {
  const Catalog& catalog = labels.catalog();
  const std::unique_ptr<Decoder> decoder = labels.labels().decoder();
  Query query{source, target};
  const Route usual = decoder->route(query);
  labels.resolve(closed, {}, query.closures);
  const Route detour = decoder->route(query);
  const bool has_closures = !closed.vertices.empty() || !closed.arcs.empty();

  const std::vector<Position> positions = studies::list_positions(catalog);
  const std::array ends{source, target};
  MapCanvas canvas(positions, view_of(positions, {ends, usual.vertices, detour.vertices}), catalog.units().geographic);
  std::vector<Road> roads = studies::list_roads(catalog);
  std::erase_if(roads, [&](Road road) { return !canvas.shows(road); });
  canvas.draw_roads("roads", roads, {"#b9bec4", road_width(roads.size())});

  const Pen& usual_pen = has_closures ? kUsualPen : kDetourPen;
  canvas.draw_route("usual-route", usual.vertices, usual_pen);
  canvas.add_line_to_key(usual_pen, "usual route: " + describe(usual, labels));
  if (has_closures) {
    std::string text = "with closures: " + describe(detour, labels);
    if (detour.distance != kUnreachable && detour.distance > usual.distance && usual.distance > 0) {
      const auto added = static_cast<double>(detour.distance - usual.distance);
      text += fmt::format(" (+{:.1f}%)", 100 * added / static_cast<double>(usual.distance));
    }
    canvas.draw_route("detour", detour.vertices, kDetourPen);
    canvas.add_line_to_key(kDetourPen, text);
    draw_closures(canvas, closed.vertices, closed_roads(catalog, closed));
  }
  canvas.draw_dots("endpoints", ends, kInk, 18);
  for (const Vertex v : ends) canvas.draw_label(v, catalog.name(v));
  return canvas.finish(fmt::format("From {} to {}", catalog.name(source), catalog.name(target)), credit_for(labels));
}

}  // namespace byway::io
