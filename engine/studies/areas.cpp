#include "engine/studies/areas.h"

namespace byway::studies {
namespace {

/// A rectangle at any angle around a run of a ring's sides. Upright boxes around long slanting spikes all overlap.
class Strip {
 public:
  Strip() = default;

  /// Along the longest side, or the line from the first corner to the last if that is longer.
  explicit Strip(std::span<const Position> corners) : origin_(corners.front()) {
    double longest = 0;
    for (std::size_t i = 0; i < corners.size(); ++i) {
      const Position before = i == 0 ? corners.back() : corners[i - 1];
      const Position step{corners[i].x - before.x, corners[i].y - before.y};
      if (const double length = std::hypot(step.x, step.y); length > longest) {
        longest = length;
        along_ = {step.x / length, step.y / length};
      }
    }
    for (const Position corner : corners) extent_.add(turned(corner));
    // Far more than the rounding of `turned`.
    const double margin = 1e-12 * (std::abs(origin_.x) + std::abs(origin_.y) + extent_.width() + extent_.height());
    extent_ = {{extent_.low.x - margin, extent_.low.y - margin}, {extent_.high.x + margin, extent_.high.y + margin}};
  }

  bool may_meet(const Segment& line) const { return extent_.meets(Segment{turned(line.from), turned(line.to)}.box()); }

 private:
  Position turned(Position at) const {
    const Position offset{at.x - origin_.x, at.y - origin_.y};
    return {offset.x * along_.x + offset.y * along_.y, offset.y * along_.x - offset.x * along_.y};
  }

  Position origin_;
  Position along_{1, 0};
  Box extent_;
};

/// A strip tree: the ring is halved again and again, and each run of sides has its `Strip`.
class Ring {
 public:
  explicit Ring(std::span<const Position> corners) : corners_(corners), box_(Box::around(corners)) {
    build(0, corners);
  }

  const Box& box() const { return box_; }

  bool border_touches(const Segment& line) const { return touches(0, corners_, line); }

  /// By the winding number, so that a ring which overlaps itself has no false hole. `point` is not on the border.
  bool encloses(Position point) const { return winding(0, corners_, point) != 0; }

 private:
  using Run = std::span<const Position>;

  static constexpr std::size_t kLeafCorners = 9;

  // The two halves share a corner.
  static Run first_half(Run run) { return run.first(run.size() / 2 + 1); }
  static Run second_half(Run run) { return run.subspan(run.size() / 2); }

  /// How `side` crosses the ray from `point` to the right.
  static int crossing(const Segment& side, Position point) {
    if (side.from.y <= point.y && point.y < side.to.y) return side.side_of(point) > 0 ? 1 : 0;
    return side.to.y <= point.y && point.y < side.from.y && side.side_of(point) < 0 ? -1 : 0;
  }

  void build(std::size_t node, Run run) {
    if (strips_.size() <= node) strips_.resize(node + 1);
    strips_[node] = Strip(run);
    if (run.size() <= kLeafCorners) return;
    build(2 * node + 1, first_half(run));
    build(2 * node + 2, second_half(run));
  }

  bool touches(std::size_t node, Run run, const Segment& line) const {
    if (!strips_[node].may_meet(line)) return false;
    if (run.size() > kLeafCorners)
      return touches(2 * node + 1, first_half(run), line) || touches(2 * node + 2, second_half(run), line);
    return std::ranges::adjacent_find(run, [&](Position from, Position to) {
             return Segment{from, to}.touches(line);
           }) != run.end();
  }

  /// Seen from outside its strip, a run winds as the straight line between its ends does.
  int winding(std::size_t node, Run run, Position point) const {
    if (!strips_[node].may_meet({point, point})) return crossing({run.front(), run.back()}, point);
    if (run.size() > kLeafCorners)
      return winding(2 * node + 1, first_half(run), point) + winding(2 * node + 2, second_half(run), point);
    int sum = 0;
    for (std::size_t i = 1; i < run.size(); ++i) sum += crossing({run[i - 1], run[i]}, point);
    return sum;
  }

  Run corners_;
  Box box_;
  std::vector<Strip> strips_;  ///< In heap order.
};

/// A hole may touch the outline, and rounding may then put it a hair outside.
bool is_on_border(const Ring& ring, Position at) {
  constexpr double kHair = 1e-6;
  return ring.border_touches({{at.x - kHair, at.y - kHair}, {at.x + kHair, at.y + kHair}}) ||
         ring.border_touches({{at.x - kHair, at.y + kHair}, {at.x + kHair, at.y - kHair}});
}

class Area {
 public:
  explicit Area(const Polygon& polygon)
      : outline_(polygon.front()),
        holes_(polygon.begin() + 1, polygon.end()),
        hole_tree_(holes_, [](const Ring& hole) { return hole.box(); }) {}

  const Box& box() const { return outline_.box(); }

  /// A line that touches no border is wholly inside or wholly outside each ring.
  bool touches(const Segment& line) const {
    if (outline_.border_touches(line)) return true;
    return outline_.encloses(line.from) && !hole_tree_.any_in(line.box(), [&](std::uint32_t hole) {
      return holes_[hole].encloses(line.from) && !holes_[hole].border_touches(line);
    });
  }

  /// Whether the hole, which has these `corners`, lies within the outline and not within another hole.
  bool has_room_for(std::size_t hole, std::span<const Position> corners) const {
    const auto is_within = [](const Ring& ring, Position at) { return ring.encloses(at) || is_on_border(ring, at); };
    const auto is_in = [&](const Ring& ring) {
      return std::ranges::adjacent_find(corners, [&](Position from, Position to) {
               return !is_within(ring, from) || !is_within(ring, Segment{from, to}.box().centre());
             }) == corners.end();
    };
    return is_in(outline_) && !hole_tree_.any_in(holes_[hole].box(), [&](std::uint32_t other) {
      return other != hole && is_in(holes_[other]);
    });
  }

 private:
  Ring outline_;
  std::vector<Ring> holes_;
  BoxTree hole_tree_;
};

}  // namespace

std::optional<std::size_t> find_false_hole(const Polygon& polygon) {
  if (polygon.size() < 2) return std::nullopt;
  const Area area(polygon);
  for (std::size_t ring = 1; ring < polygon.size(); ++ring) {
    if (!area.has_room_for(ring - 1, polygon[ring])) return ring;
  }
  return std::nullopt;
}

std::vector<Street> streets_touching(const Catalog& catalog, const RoadFinder& finder,
                                     std::span<const Polygon> polygons) {
  if (polygons.empty()) return {};
  const std::vector<Area> areas(polygons.begin(), polygons.end());
  std::vector<Box> boxes(areas.size());
  std::ranges::transform(areas, boxes.begin(), &Area::box);
  const BoxTree tree(boxes, [](const Box& box) { return box; });
  std::vector<Street> streets = streets_in(catalog, finder, boxes);
  std::erase_if(streets, [&](const Street& street) {
    bool is_touched = false;
    for (std::size_t i = 1; i < street.line.size() && !is_touched; ++i) {
      trace(street.line[i - 1], street.line[i], catalog.units().geographic, [&](const Segment& line) {
        is_touched |= tree.any_in(line.box(), [&](std::uint32_t area) { return areas[area].touches(line); });
      });
    }
    return !is_touched;
  });
  return streets;
}

}  // namespace byway::studies
