// The part of roads.h that turns vertices, arcs, spots and routes into positions.
#include <array>

#include "engine/studies/roads.h"

namespace byway::studies {
namespace {

double power_of_ten(int exponent) {
  static constexpr std::array<double, 10> kPowers{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9};
  return exponent < std::ssize(kPowers) ? kPowers[exponent] : std::pow(10.0, exponent);
}

Position between(Position from, Position to, double share, bool geographic) {
  if (share <= 0 || share >= 1) return share <= 0 ? from : to;
  if (geographic && std::abs(to.x - from.x) > 180) to.x += to.x < from.x ? 360 : -360;
  const double x = std::lerp(from.x, to.x, share);
  return {geographic ? std::remainder(x, 360) : x, std::lerp(from.y, to.y, share)};
}

double share_of(const Spot& spot) { return std::ldexp(spot.beyond.share, -Beyond::kShareBits); }

/// From the spot's vertex to the segment's other end.
Line segment_of(const Catalog& catalog, const Spot& spot) {
  if (spot.beyond.onward != kNoArc) return line_of(catalog, {spot.vertex, spot.beyond.onward});
  Line line = line_of(catalog, {spot.beyond.next, spot.beyond.back});
  std::ranges::reverse(line);
  return line;
}

/// The way between a spot and the `end` of its segment, from the spot on. A loop has two, and the trip takes the
/// lighter.
Line way_to_end(const Catalog& catalog, const Spot& spot, Vertex end, bool is_leaving, const ClosedSet& closed) {
  const Beyond& past = spot.beyond;
  bool is_near_end = end == spot.vertex;
  if (past.next == spot.vertex) {
    const auto cost = [&](ArcIndex arc, bool is_near) {
      const Distance weight = arc == kNoArc ? kUnreachable : closed.weight_of({end, arc}, catalog.weight(arc));
      if (weight == kUnreachable) return weight;
      return is_near ? past.near_part(weight) : weight - past.near_part(weight);
    };
    is_near_end = cost(is_leaving ? past.back : past.onward, true) <= cost(is_leaving ? past.onward : past.back, false);
  }
  return part_of(segment_of(catalog, spot), share_of(spot), is_near_end ? 0 : 1, catalog.units().geographic);
}

}  // namespace

Position position_of(const Catalog& catalog, Point point) {
  const int decimals = catalog.units().coordinate_decimals;
  // Dividing gives the very number that the same digits give when parsed, so a vertex on a border is on it.
  const double scale = power_of_ten(std::abs(decimals));
  return decimals >= 0 ? Position{point.x / scale, point.y / scale} : Position{point.x * scale, point.y * scale};
}

Position position_of(const Catalog& catalog, Vertex v) { return position_of(catalog, catalog.position(v)); }

Position position_of(const Catalog& catalog, const Spot& spot) {
  if (!spot.beyond.is_set()) return position_of(catalog, spot.vertex);
  return part_of(segment_of(catalog, spot), share_of(spot), share_of(spot), catalog.units().geographic).front();
}

std::vector<Position> list_positions(const Catalog& catalog) {
  std::vector<Position> positions(catalog.vertex_count());
  for (Vertex v = 0; v < catalog.vertex_count(); ++v) positions[v] = position_of(catalog, v);
  return positions;
}

Line line_of(const Catalog& catalog, StoredArc arc) {
  Line line;
  append_line(catalog, arc, line);
  return line;
}

void append_line(const Catalog& catalog, StoredArc arc, Line& line) {
  if (line.empty()) line.push_back(position_of(catalog, arc.tail));
  std::vector<Point> shape;
  catalog.append_shape(arc, shape);
  for (const Point point : shape) line.push_back(position_of(catalog, point));
  line.push_back(position_of(catalog, catalog.head(arc.index)));
}

double distance_between(Position from, Position to, bool geographic) {
  return geographic ? metres_between(from, to) : std::hypot(to.x - from.x, to.y - from.y);
}

double length_of(std::span<const Position> line, bool geographic) {
  double length = 0;
  for (std::size_t i = 1; i < line.size(); ++i) length += distance_between(line[i - 1], line[i], geographic);
  return length;
}

Line part_of(std::span<const Position> line, double from, double to, bool geographic) {
  const double length = length_of(line, geographic);
  const double begin = std::min(from, to) * length;
  const double end = std::max(from, to) * length;
  Line part;
  double passed = 0;
  for (std::size_t i = 1; i < line.size(); ++i) {
    const double step = distance_between(line[i - 1], line[i], geographic);
    const auto at = [&](double along) {
      return along >= passed + step ? line[i] : between(line[i - 1], line[i], (along - passed) / step, geographic);
    };
    const bool is_last = i + 1 == line.size() || end <= passed + step;
    if (part.empty() && (is_last || begin < passed + step)) part.push_back(begin > passed ? at(begin) : line[i - 1]);
    if (!part.empty()) part.push_back(at(end));
    if (is_last) break;
    passed += step;
  }
  if (to < from) std::ranges::reverse(part);
  return part;
}

Line route_line(const Catalog& catalog, const Spot& from, const Spot& to, std::span<const Vertex> vertices,
                const ClosedSet& closed) {
  if (vertices.empty()) {
    if (!from.beyond.is_set() || !to.beyond.is_set()) return {position_of(catalog, from), position_of(catalog, to)};
    const bool is_aligned = to.beyond.onward == from.beyond.onward;
    return part_of(segment_of(catalog, from), share_of(from), is_aligned ? share_of(to) : 1 - share_of(to),
                   catalog.units().geographic);
  }
  Line line = from.beyond.is_set() ? way_to_end(catalog, from, vertices.front(), true, closed)
                                   : Line{position_of(catalog, vertices.front())};
  for (std::size_t i = 1; i < vertices.size(); ++i) {
    // Only folded labels have shapes.
    if (const auto arc =
            catalog.is_folded() ? lightest_open_arc(catalog, vertices[i - 1], vertices[i], closed) : std::nullopt) {
      append_line(catalog, *arc, line);
    } else {
      line.push_back(position_of(catalog, vertices[i]));
    }
  }
  if (to.beyond.is_set()) {
    const Line last = way_to_end(catalog, to, vertices.back(), false, closed);
    line.insert(line.end(), last.rbegin() + 1, last.rend());
  }
  return line;
}

}  // namespace byway::studies
