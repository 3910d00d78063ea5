#include "engine/graph/geometry.h"

#include <cmath>

namespace byway {

double metres_between(Position a, Position b) {
  const auto haversine = [](double degrees) { return std::pow(std::sin(degrees * kRadiansInDegree / 2), 2); };
  const double squeeze = std::cos(a.y * kRadiansInDegree) * std::cos(b.y * kRadiansInDegree);
  const double sum = haversine(b.y - a.y) + squeeze * haversine(b.x - a.x);
  return 2 * kEarthRadiusMetres * std::asin(std::sqrt(std::min(sum, 1.0)));
}

Box Box::around(std::span<const Position> points) {
  Box box;
  for (const Position point : points) box.add(point);
  return box;
}

bool Segment::touches(const Segment& other) const {
  const auto is_to_one_side = [](const Segment& line, const Segment& segment) {
    const double first = line.side_of(segment.from);
    const double second = line.side_of(segment.to);
    return (first > 0 && second > 0) || (first < 0 && second < 0);
  };
  // The boxes settle the case of two segments on one line.
  return box().meets(other.box()) && !is_to_one_side(*this, other) && !is_to_one_side(other, *this);
}

void BoxTree::build(std::size_t node, std::span<Entry> entries) {
  Box bounds;
  for (const Entry& entry : entries) bounds.add(entry.box);
  if (bounds_.size() <= node) bounds_.resize(node + 1);
  bounds_[node] = bounds;
  if (entries.size() <= kLeafSize) return;
  const std::size_t half = entries.size() / 2;
  const auto axis = bounds.width() > bounds.height() ? &Position::x : &Position::y;
  std::ranges::nth_element(entries, entries.begin() + static_cast<std::ptrdiff_t>(half), {},
                           [&](const Entry& entry) { return entry.box.low.*axis + entry.box.high.*axis; });
  build(2 * node + 1, entries.first(half));
  build(2 * node + 2, entries.subspan(half));
}

}  // namespace byway
