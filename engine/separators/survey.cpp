#include "engine/separators/survey.h"

#include <algorithm>
#include <cstdlib>

namespace byway::separators {
namespace {

using Hops = std::vector<std::int32_t>;
constexpr std::int32_t kUnseen = -1;

/// Breadth-first search into `queue`, which has room for one more than it reaches. Returns how many that is.
/// The inner loop has no branch on the data: mispredictions would otherwise be most of its time.
Vertex explore(const Subgraph& graph, std::span<const Vertex> starts, Hops& hop_counts, Vertex* queue) {
  auto* hops = reinterpret_cast<std::uint32_t*>(hop_counts.data());
  Vertex reached = 0;
  for (const Vertex start : starts) {
    queue[reached++] = start;
    hops[start] = 0;
  }
  for (Vertex next = 0; next < reached; ++next) {
    const std::uint32_t onward = hops[queue[next]] + 1;
    for (const Vertex w : graph.neighbours(queue[next])) {
      const std::uint32_t known = hops[w];
      queue[reached] = w;
      reached += known >> 31;
      hops[w] = std::min(known, onward);
    }
  }
  return reached;
}

}  // namespace

Survey::Survey(const Subgraph& graph, std::span<const Vertex> sizes) : by_component_(graph.size() + 1) {
  const Vertex size = graph.size();
  Hops from_west(size, kUnseen);
  Vertex found = 0;
  Vertex total = 0;
  const auto add_component = [&](Vertex start) {
    const Vertex count = explore(graph, {&start, 1}, from_west, by_component_.data() + found);
    Component component{found, found + count, sizes.empty() ? count : 0};
    for (; found < component.end && !sizes.empty(); ++found) component.size += sizes[by_component_[found]];
    found = component.end;
    total += component.size;
    others_.push_back(component);
  };
  add_component(graph.outlier == kNoVertex ? 0 : graph.outlier);
  for (Vertex v = 0; v < size && found < size; ++v) {
    if (from_west[v] == kUnseen) add_component(v);
  }
  std::ranges::sort(others_, [](const Component& a, const Component& b) {
    return a.size != b.size ? a.size > b.size : a.begin < b.begin;
  });
  const Component largest = others_.front();
  const bool west_is_known = graph.outlier != kNoVertex && largest.begin == 0;
  if (largest.size > total / 4 * 3) {
    main_begin_ = largest.begin;
    main_size_ = largest.end - largest.begin;
    others_.erase(others_.begin());
  }
  if (main_size_ == 0) return;

  std::vector<Vertex> queue(main_size_ + 1);
  const auto farthest_from = [&](Vertex start, Hops& hops) {
    hops.assign(size, kUnseen);
    return queue[explore(graph, {&start, 1}, hops, queue.data()) - 1];
  };
  Vertex east = main_component().back();
  if (!west_is_known) east = farthest_from(east, from_west);
  Hops from_east;
  farthest_from(east, from_east);

  Vertex north = east;
  std::int32_t remoteness = 0;
  for (Vertex v = 0; v < size; ++v) {
    if (const std::int32_t nearer = std::min(from_west[v], from_east[v]); nearer > remoteness) {
      remoteness = nearer;
      north = v;
    }
  }
  Hops from_north;
  farthest_from(north, from_north);
  Vertex south = north;
  remoteness = 0;
  for (Vertex v = 0; v < size; ++v) {
    if (const std::int32_t far = from_north[v] + std::min(from_west[v], from_east[v]);
        far > remoteness && from_east[v] != kUnseen) {
      remoteness = far;
      south = v;
    }
  }
  Hops from_south;
  farthest_from(south, from_south);
  lengths_ = {from_west[east], from_north[south]};
  for (Vertex v = 0; v < size; ++v) {
    from_west[v] = from_east[v] == kUnseen ? 0 : from_west[v] - from_east[v];
    from_north[v] -= from_south[v];
  }
  axes_ = {std::move(from_west), std::move(from_north)};
}

std::uint32_t Survey::positions(int direction, std::vector<std::uint32_t>& position) const {
  static constexpr std::array<std::array<std::int32_t, 2>, kDirections> kWeights{
      {{1, 0}, {0, 1}, {1, 1}, {1, -1}, {2, 1}, {1, 2}, {2, -1}, {1, -2}}};
  const auto [along_first, along_second] = kWeights[direction];
  const std::int32_t reach = along_first * lengths_[0] + std::abs(along_second) * lengths_[1];
  position.resize(axes_[0].size());
  for (std::size_t v = 0; v < position.size(); ++v)
    position[v] = reach + along_first * axes_[0][v] + along_second * axes_[1][v];
  const std::uint32_t count = 2 * reach + 1;
  for (const Component& other : others_) {
    for (Vertex i = other.begin; i < other.end; ++i) position[by_component_[i]] = count;
  }
  return count;
}

void Survey::place_other_components(std::vector<Side>& sides, std::array<Vertex, 2> counts) const {
  for (const Component& other : others_) {
    const Side side = counts[kLeft] <= counts[kRight] ? kLeft : kRight;
    counts[side] += other.size;
    for (Vertex i = other.begin; i < other.end; ++i) sides[by_component_[i]] = side;
  }
}

std::vector<std::int32_t> hops_from(const Subgraph& graph, std::span<const Vertex> starts) {
  Hops hops(graph.size(), kUnseen);
  std::vector<Vertex> queue(graph.size() + 1);
  explore(graph, starts, hops, queue.data());
  return hops;
}

}  // namespace byway::separators
