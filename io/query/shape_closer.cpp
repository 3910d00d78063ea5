#include "io/query/shape_closer.h"

#include <fmt/ranges.h>

#include "engine/core/sort.h"
#include "engine/studies/areas.h"
#include "engine/studies/line_matching.h"
#include "io/gis/depth_raster.h"
#include "io/query/terms.h"
#include "io/tables/table_header.h"
#include "io/text/words.h"

namespace byway::io {
namespace {

constexpr double kLineReachMetres = 25;
constexpr double kPointReachInLineReaches = 4;
constexpr double kTermReachMetres = 1000;

RoadKind parse_spared(std::string_view list) {
  std::vector<std::string_view> words;
  split_terms(list, words);
  RoadKind kinds;
  for (const std::string_view word : words) {
    bool* kind = is_among(word, {"bridges", "bridge"})   ? &kinds.is_bridge
                 : is_among(word, {"tunnels", "tunnel"}) ? &kinds.is_tunnel
                 : is_among(word, {"ferries", "ferry"})  ? &kinds.is_ferry
                                                         : nullptr;
    if (kind == nullptr) throw UsageError("--spare takes bridges, tunnels and ferries, not {}", cite(word));
    *kind = true;
  }
  return kinds;
}

bool shares_a_kind(RoadKind a, RoadKind b = {true, true, true}) {
  return (a.is_bridge && b.is_bridge) || (a.is_tunnel && b.is_tunnel) || (a.is_ferry && b.is_ferry);
}

bool is_in_degrees(const Box& box) {
  return box.low.x >= -180 && box.high.x <= 180 && box.low.y >= -90 && box.high.y <= 90;
}

Shape with_axes_swapped(Shape shape) {
  const auto swap_axes = [](std::vector<Position>& positions) {
    for (Position& at : positions) std::swap(at.x, at.y);
  };
  swap_axes(shape.points);
  std::ranges::for_each(shape.lines, swap_axes);
  for (studies::Polygon& polygon : shape.polygons) std::ranges::for_each(polygon, swap_axes);
  return shape;
}

void require_sound_rings(const studies::Polygon& polygon) {
  for (const std::vector<Position>& ring : polygon) {
    if (ring.size() < 4 || ring.front() != ring.back())
      throw BadInput("a ring needs at least four positions, of which the last repeats the first");
  }
  if (const std::optional<std::size_t> ring = studies::find_false_hole(polygon)) {
    throw BadInput(
        "ring {} of a polygon is no hole, as it lies outside the first ring or inside another hole; write separate "
        "areas as a MultiPolygon",
        *ring + 1);
  }
}

}  // namespace

void ShapeTally::Counts::note(std::uint64_t& count, Position where) {
  constexpr std::size_t kMostExamples = 3;
  ++count;
  if (examples.size() < kMostExamples) examples.push_back(where);
}

void ShapeTally::Arcs::add(StoredArc arc) {
  constexpr std::size_t kFewArcs = 1 << 14;
  list.push_back(arc);
  if (list.size() < 2 * distinct + kFewArcs) return;
  sort_distinct(list);
  distinct = list.size();
}

ShapeCloser::ShapeCloser(const Catalog& catalog, const ClosureOptions& options)
    : catalog_(catalog),
      finder_(catalog),
      spared_(parse_spared(options.spare)),
      depth_rule_(options.depth_closes, options.depth_slows),
      reach_(options.reach),
      keeps_shapes_(options.keep_shapes) {
  if (reach_ && !(*reach_ > 0 && std::isfinite(*reach_))) throw UsageError("--reach takes a distance above 0");
  if (shares_a_kind(spared_) && !catalog.is_folded()) {
    throw Error(
        "--spare needs labels that know their bridges and tunnels, and these do not; build them from a map, without "
        "--format-version 1");
  }
}

/// A plane has no unit, so a small one has a shorter reach.
double ShapeCloser::line_reach() const {
  if (reach_ || catalog_.units().geographic) return reach_.value_or(kLineReachMetres);
  const Box map = finder_.extent();
  return std::clamp(std::max(map.width(), map.height()) / 10, 1e-9, kLineReachMetres);
}

double ShapeCloser::point_reach() const { return reach_ ? *reach_ : kPointReachInLineReaches * line_reach(); }

std::vector<studies::Street> ShapeCloser::streets_touching(const Shape& shape) const {
  return studies::streets_touching(catalog_, finder_, shape.polygons);
}

bool ShapeCloser::finds_a_road(const Shape& shape) const {
  const auto is_near_road = [&](Position at) {
    return (!catalog_.units().geographic || is_in_degrees({at, at})) &&
           !studies::nearest_streets(catalog_, finder_, at, point_reach()).streets.empty();
  };
  return !streets_touching(shape).empty() || std::ranges::any_of(shape.points, is_near_road) ||
         std::ranges::any_of(shape.lines, [&](const Shape::Line& line) { return is_near_road(line.front()); });
}

/// For a shape of one part, in `box`. Refuses one that cannot have been meant as it is written.
bool ShapeCloser::lies_off_map(const Shape& part, const Box& box) const {
  const bool is_off = !box.meets(finder_.extent());
  const bool is_off_globe = catalog_.units().geographic && !is_in_degrees(box);
  if (is_off && (is_off_globe || !finds_a_road(part)) && finds_a_road(with_axes_swapped(part)))
    throw BadInput("the axes look swapped: a position has the longitude first, then the latitude");
  if (is_off_globe)
    throw BadInput("the positions are not degrees of longitude and latitude; save the file in WGS 84 (EPSG:4326)");
  return is_off;
}

bool ShapeCloser::is_spared(StoredArc arc, ShapeTally& tally) const {
  const RoadKind kind = catalog_.kind_of(arc.index);
  const bool spares = shares_a_kind(kind, spared_);
  if (shares_a_kind(kind)) (spares ? tally.spared : tally.off_the_ground).add(arc);
  return spares;
}

bool ShapeCloser::marks_spared_roads() const {
  for (Vertex v = 0; v < catalog_.vertex_count(); ++v) {
    const StoredArcs out = catalog_.arcs_from(v);
    for (ArcIndex i = 0; i < out.heads.size(); ++i) {
      if (shares_a_kind(catalog_.kind_of(out.first + i), spared_)) return true;
    }
  }
  return false;
}

void ShapeCloser::close(const Shape& shape, const SlowDown& slow_down, ClosedSet& closed, ShapeTally& tally) const {
  studies::require_coordinates(catalog_, "closing roads by a shape");
  const auto close_streets = [&](std::span<const studies::Street> streets, bool may_spare) {
    for (const studies::Street& street : streets) {
      for (const StoredArc arc : street.arcs) {
        if (may_spare && is_spared(arc, tally)) continue;
        closed.add(catalog_, arc, slow_down);
        (slow_down.is_set() ? tally.slowed : tally.closed).add(arc);
      }
    }
  };
  const auto close_point = [&](Position point) {
    ++tally.points.read;
    lies_off_map({.points = {point}}, {point, point});
    const studies::NearestStreets nearest = studies::nearest_streets(catalog_, finder_, point, point_reach());
    if (nearest.streets.empty()) tally.points.note(tally.points.missed, point);
    if (nearest.distance > line_reach()) tally.points.note(tally.points.doubtful, point);
    close_streets(nearest.streets, false);
  };
  if (shape.empty()) ++tally.empty_shapes;
  for (const studies::Polygon& polygon : shape.polygons) {
    ++tally.polygons.read;
    require_sound_rings(polygon);
    if (lies_off_map({.polygons = {polygon}}, Box::around(polygon.front()))) ++tally.polygons.missed;
  }
  close_streets(streets_touching(shape), true);
  std::ranges::for_each(shape.points, close_point);
  for (const Shape::Line& line : shape.lines) {
    const Box box = Box::around(line);
    if (box.low == box.high) {
      close_point(box.low);
      continue;
    }
    ++tally.lines.read;
    lies_off_map({.lines = {line}}, box);
    const studies::LineMatch match = studies::match_line(catalog_, finder_, line, line_reach());
    if (match.streets.empty()) {
      tally.lines.note(tally.lines.missed, line.front());
    } else if (match.length_off_road > std::min(2 * line_reach(), match.length / 2)) {
      tally.lines.note(tally.lines.doubtful, line.front());
    }
    close_streets(match.streets, false);
  }
  if (keeps_shapes_) tally.shapes.add(shape);
}

std::string ShapeCloser::describe(const ShapeTally& tally, const std::string& name, const std::string& means) const {
  const auto roads = [&](const ShapeTally::Arcs& arcs) { return studies::streets_of(catalog_, arcs.list).size(); };
  std::string note = fmt::format("{} closes {}", name, counted(roads(tally.closed), "road"));
  if (!tally.slowed.list.empty()) note += fmt::format(" and slows {}", roads(tally.slowed));
  note += " " + means;
  if (shares_a_kind(spared_)) note += fmt::format("; roads spared: {}", roads(tally.spared));
  if (shares_a_kind(spared_) && tally.spared.list.empty() && !marks_spared_roads())
    note += ", as these labels mark no such road";
  if (!tally.off_the_ground.list.empty()) {
    note += fmt::format("; bridges, tunnels or ferries among them, which --spare can leave open: {}",
                        roads(tally.off_the_ground));
  }
  return note;
}

void ShapeCloser::report(const ShapeTally& tally, const std::string& name, std::vector<std::string>& notes) const {
  if (tally.empty()) return;
  const bool geographic = catalog_.units().geographic;
  if (!geographic && tally.polygons.read > 0 && tally.polygons.missed == tally.polygons.read) {
    const Box map = finder_.extent();
    throw Error("{}: the polygons are off the map, whose plane coordinates run from ({}, {}) to ({}, {})", name,
                map.low.x, map.low.y, map.high.x, map.high.y);
  }
  std::vector<std::string> means;
  if (tally.polygons.read > 0 || tally.lines.read + tally.points.read == 0)
    means.push_back(counted(tally.polygons.read, "polygon"));
  if (tally.lines.read > 0) means.push_back(counted(tally.lines.read, "line"));
  if (tally.points.read > 0) means.push_back(counted(tally.points.read, "point"));
  std::string note = describe(tally, name, fmt::format("with {}", fmt::join(means, " and ")));
  if (tally.polygons.missed > 0) note += fmt::format("; polygons off the map: {}", tally.polygons.missed);
  if (tally.empty_shapes > 0) note += fmt::format("; features without a shape: {}", tally.empty_shapes);
  notes.push_back(std::move(note));

  const auto warn = [&](const ShapeTally::Counts& counts, const std::string& missed, const std::string& doubtful) {
    if (counts.examples.empty()) return;
    std::string warning = "warning: " + name;
    if (counts.missed > 0) warning += fmt::format(": {}, and so close nothing: {}", missed, counts.missed);
    if (counts.doubtful > 0)
      warning += fmt::format("{} {}: {}", counts.missed > 0 ? ";" : ":", doubtful, counts.doubtful);
    warning += "; see";
    for (const Position at : counts.examples)
      warning += geographic ? fmt::format(" @{:.6f},{:.6f}", at.y, at.x) : fmt::format(" ({}, {})", at.x, at.y);
    notes.push_back(warning + ", and --reach");
  };
  const char* unit = geographic ? " m" : "";
  warn(tally.lines, fmt::format("lines that follow no road within {}{}", line_reach(), unit),
       "lines that follow a road only in part");
  warn(tally.points, fmt::format("points that have no road within {}{}", point_reach(), unit),
       fmt::format("points over {}{} from their road", line_reach(), unit));
}

void ShapeCloser::close_nearest(const ClosureName& point, ClosedSet& closed) const {
  const std::string_view word = point.first.text;
  const std::optional<Position> at = parse_point(word);
  if (!at) throw QueryError("{} is neither a vertex nor a point such as @42.507,1.521", cite(word));
  studies::require_coordinates(catalog_, word);
  if (!catalog_.units().geographic)
    throw QueryError("{} needs coordinates in degrees, but these labels have those of a plane", word);
  const auto streets_at = [&](Position where) {
    return is_in_degrees({where, where}) ? studies::nearest_streets(catalog_, finder_, where, kTermReachMetres).streets
                                         : std::vector<studies::Street>();
  };
  const std::vector<studies::Street> streets = streets_at(*at);
  if (streets.empty()) {
    throw QueryError("{} is more than {} m from every road{}", word, kTermReachMetres,
                     streets_at({at->y, at->x}).empty() ? "" : "; it looks swapped: the latitude comes first");
  }
  for (const studies::Street& street : streets) {
    for (const StoredArc arc : street.arcs) closed.add(catalog_, arc, point.slow_down);
  }
}

ClosureFile ShapeCloser::close_under_water(const std::filesystem::path& raster, int band) const {
  studies::require_coordinates(catalog_, "closing roads by a raster");
  DepthRaster water(raster, band, catalog_.units().geographic);
  const std::string& unit = water.layout().unit;
  if (depth_rule_.has_usual_limit() && !unit.empty() && !is_among(unit, {"m", "metre", "metres", "meter", "meters"}))
    throw BadInput("its depths are in {}; give --depth-closes in that unit", cite(unit));
  const std::vector<studies::Street> streets = studies::streets_in(catalog_, finder_, {&water.extent(), 1});
  if (streets.empty() && !catalog_.units().geographic && !water.extent().meets(finder_.extent()))
    throw BadInput("it is off the map, whose plane coordinates must be in the raster's own system");
  std::vector<const Shape::Line*> lines(streets.size());
  std::ranges::transform(streets, lines.begin(), [](const studies::Street& street) { return &street.line; });
  const std::vector<float> depths = water.deepest(lines);

  ClosureFile file;
  ShapeTally tally;
  for (std::size_t i = 0; i < streets.size(); ++i) {
    for (const StoredArc arc : streets[i].arcs) {
      const Distance before = catalog_.weight(arc.index);
      const Distance after = depth_rule_.weight_under(depths[i], before);
      if (after == before || is_spared(arc, tally)) continue;
      (after == kUnreachable ? tally.closed : tally.slowed).add(arc);
      if (after == kUnreachable) file.closed.arcs.push_back(arc);
      if (after != kUnreachable) file.closed.slowed.push_back({arc, after});
    }
  }
  const std::string name = raster.string();
  const std::string means = fmt::format("from a depth of {}{}; the deepest water on a road is {}", depth_rule_.limit(),
                                        depth_rule_.has_usual_limit() ? " (see --depth-closes)" : "",
                                        depths.empty() ? 0 : std::ranges::max(depths));
  file.notes.push_back(describe(tally, name, means));
  if (streets.empty()) file.notes.push_back(fmt::format("warning: {} is off the map", name));
  if (catalog_.units().geographic && !water.layout().declares_system)
    file.notes.push_back(fmt::format("{} declares no coordinate system, and is taken as longitude and latitude", name));
  if (keeps_shapes_) file.shapes.polygons = water.sketch_water(finder_.extent());
  return file;
}

}  // namespace byway::io
