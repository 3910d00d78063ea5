// Points, segments and boxes in the units of the input's coordinates, and an index of boxes.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <numbers>
#include <span>
#include <vector>

namespace byway {

inline constexpr double kRadiansInDegree = std::numbers::pi / 180;
inline constexpr double kEarthRadiusMetres = 6'371'008.8;

struct Position {
  double x = 0;  ///< Longitude, if geographic.
  double y = 0;  ///< Latitude, if geographic.

  bool operator==(const Position&) const = default;
};

/// Along a great circle of the mean sphere.
double metres_between(Position a, Position b);

/// Includes its border. Empty at first.
struct Box {
  static constexpr double kFar = std::numeric_limits<double>::infinity();

  Position low{kFar, kFar};
  Position high{-kFar, -kFar};

  static Box around(std::span<const Position> points);

  void add(const Box& other) {
    low = {std::min(low.x, other.low.x), std::min(low.y, other.low.y)};
    high = {std::max(high.x, other.high.x), std::max(high.y, other.high.y)};
  }
  void add(Position point) { add(Box{point, point}); }

  bool meets(const Box& other) const {
    return low.x <= other.high.x && other.low.x <= high.x && low.y <= other.high.y && other.low.y <= high.y;
  }
  double width() const { return high.x - low.x; }
  double height() const { return high.y - low.y; }
  Position centre() const { return {(low.x + high.x) / 2, (low.y + high.y) / 2}; }
};

struct Segment {
  Position from;
  Position to;

  Box box() const {
    Box result{from, from};
    result.add(to);
    return result;
  }

  /// Positive if `point` is to the left of the line, and negative if to the right.
  double side_of(Position point) const {
    return (to.x - from.x) * (point.y - from.y) - (to.y - from.y) * (point.x - from.x);
  }

  /// Whether the two have a point in common.
  bool touches(const Segment& other) const;
};

/// A static bounding-volume tree, split at medians. Building takes O(n log n).
class BoxTree {
 public:
  BoxTree() = default;

  template <class Items, class BoxOf>
  BoxTree(const Items& items, const BoxOf& box_of) {
    entries_.reserve(items.size());
    for (const auto& item : items) entries_.push_back({box_of(item), static_cast<std::uint32_t>(entries_.size())});
    build(0, entries_);
  }

  /// Calls `accept` with the index of each item whose box meets `window`, until it returns true.
  template <class Accept>
  bool any_in(const Box& window, const Accept& accept) const {
    return !entries_.empty() && any_below(0, entries_, window, accept);
  }

 private:
  static constexpr std::size_t kLeafSize = 16;

  struct Entry {
    Box box;
    std::uint32_t item;
  };

  void build(std::size_t node, std::span<Entry> entries);

  template <class Accept>
  bool any_below(std::size_t node, std::span<const Entry> entries, const Box& window, const Accept& accept) const {
    if (!bounds_[node].meets(window)) return false;
    if (entries.size() <= kLeafSize) {
      return std::ranges::any_of(entries,
                                 [&](const Entry& entry) { return entry.box.meets(window) && accept(entry.item); });
    }
    return any_below(2 * node + 1, entries.first(entries.size() / 2), window, accept) ||
           any_below(2 * node + 2, entries.subspan(entries.size() / 2), window, accept);
  }

  std::vector<Entry> entries_;
  std::vector<Box> bounds_;  ///< In heap order.
};

}  // namespace byway
