#include "engine/schemes/cells/construction/plan.h"

#include <algorithm>

namespace byway::cells {

Plan::Plan(std::vector<Part> top_parts, bool is_symmetric, int ranks)
    : parts(std::move(top_parts)), symmetric(is_symmetric) {
  Vertex first = 0;
  for (const Part& part : parts) {
    const Vertex own = part.is_region ? part.interior : static_cast<Vertex>(part.separator.size());
    const std::uint32_t hub_begin = part.parent == Part::kNone ? 0 : places[part.parent].hub_end();
    places.push_back({{}, first, first + own, first + part.interior, hub_begin});
    first += own;
  }
  // A rank's parts are consecutive, so that it writes long runs of every array, and most children are their parent's.
  for (const Place& place : places) {
    const std::uint64_t middle = place.first + place.separator_size() / 2;
    owners.push_back(static_cast<int>(middle * ranks / (vertex_count() + std::uint64_t{1})));
  }
}

RootPath Plan::path_above(std::size_t part) const {
  if (parts[part].parent == Part::kNone) return {};
  RootPath path = path_above(parts[part].parent);
  path.push(places[parts[part].parent]);
  return path;
}

std::vector<std::vector<std::size_t>> Plan::waves() const {
  std::vector<std::vector<std::size_t>> by_height(parts.front().height + 1);
  for (std::size_t part = 0; part < parts.size(); ++part) by_height[parts[part].height].push_back(part);
  return by_height;
}

std::vector<double> Plan::costs() const {
  std::vector<double> result;
  result.reserve(places.size());
  for (const Place& place : places) result.push_back(place.separator_size() + 1);
  return result;
}

PlannedNetwork plan_network(const NetworkSlice& network, const BuildOptions& options, Workshop& workshop) {
  workshop.progress().begin_phase("clusters");
  separators::NetworkShape shape = separators::shape_of(network, workshop.team());
  const Vertex region_size = std::max(separators::region_size(network.vertex_count), leaf_size(options));
  separators::TopTree tree =
      separators::cut_into_regions(std::move(shape.graph), region_size, options.max_separator, workshop);
  return {{std::move(tree.parts), shape.symmetric, workshop.team().size()}, std::move(tree.part_of)};
}

}  // namespace byway::cells
