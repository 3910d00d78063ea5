#include "engine/schemes/cells/construction/plan.h"

#include <algorithm>

namespace byway::cells {

Plan::Plan(std::vector<Part> top_parts, bool is_symmetric) : parts(std::move(top_parts)), symmetric(is_symmetric) {
  Vertex first = 0;
  for (const Part& part : parts) {
    const Vertex own = part.is_region ? part.interior : static_cast<Vertex>(part.vertices.size());
    const std::uint32_t hub_begin = part.parent == Part::kNone ? 0 : places[part.parent].hub_end();
    places.push_back({0, first, first + own, first + part.interior, hub_begin});
    first += own;
  }
}

RootPath Plan::path_above(std::size_t part) const {
  if (parts[part].parent == Part::kNone) return {};
  RootPath path = path_above(parts[part].parent);
  path.push(places[parts[part].parent]);
  return path;
}

std::size_t Plan::part_of(Vertex vertex) const {
  return std::ranges::upper_bound(places, vertex, {}, &Place::first) - places.begin() - 1;
}

std::vector<std::vector<std::size_t>> Plan::waves() const {
  std::vector<std::vector<std::size_t>> by_height(parts.front().height + 1);
  for (std::size_t part = 0; part < parts.size(); ++part) by_height[parts[part].height].push_back(part);
  return by_height;
}

std::vector<int> Plan::owners() const {
  std::vector<int> result;
  result.reserve(parts.size());
  for (const Part& part : parts) result.push_back(part.owner);
  return result;
}

std::vector<double> Plan::costs() const {
  std::vector<double> result;
  result.reserve(places.size());
  for (const Place& place : places) result.push_back(place.separator_size() + 1);
  return result;
}

}  // namespace byway::cells
