#include "engine/studies/streets.h"

#include <tuple>

namespace byway::studies {

std::vector<Street> streets_of(const Catalog& catalog, std::vector<StoredArc> arcs) {
  std::vector<std::tuple<Vertex, Vertex, StoredArc>> sorted;
  sorted.reserve(arcs.size());
  for (const StoredArc arc : arcs) {
    const Vertex head = catalog.head(arc.index);
    sorted.emplace_back(std::min(arc.tail, head), std::max(arc.tail, head), arc);
  }
  arcs = {};
  std::sort(sorted.begin(), sorted.end());
  sorted.erase(std::unique(sorted.begin(), sorted.end()), sorted.end());

  std::vector<Street> streets;
  std::size_t first_parallel = 0;
  Line line;
  for (const auto& [from, to, arc] : sorted) {
    line.clear();
    append_line(catalog, arc, line);
    if (from == to && line.size() <= 2) continue;
    if (arc.tail != from) std::reverse(line.begin(), line.end());
    if (streets.empty() || streets.back().from != from || streets.back().to != to) first_parallel = streets.size();
    const bool is_loop = from == to;
    const std::span<Street> parallel = std::span(streets).subspan(first_parallel);
    const auto same = std::ranges::find_if(parallel, [&](const Street& street) {
      return street.line == line ||
             (is_loop && std::equal(line.rbegin(), line.rend(), street.line.begin(), street.line.end()));
    });
    if (same == parallel.end()) {
      streets.push_back({from, to, line, {arc}});
    } else {
      same->arcs.push_back(arc);
    }
  }
  return streets;
}

std::vector<Street> streets_in(const Catalog& catalog, const RoadFinder& finder, std::span<const Box> windows) {
  Box all;
  double area = 0;
  for (const Box& window : windows) {
    all.add(window);
    area += window.width() * window.height();
  }
  // Windows that overlap much would each find the same roads.
  if (!windows.empty() && area > all.width() * all.height()) windows = {&all, 1};
  std::vector<StoredArc> arcs;
  for (const Box& window : windows) {
    const std::vector<StoredArc> found = finder.arcs_in(window);
    arcs.insert(arcs.end(), found.begin(), found.end());
  }
  return streets_of(catalog, std::move(arcs));
}

NearestStreets nearest_streets(const Catalog& catalog, const RoadFinder& finder, Position point, double radius) {
  // Far more than rounding, and far less than a map's precision.
  const double tie = catalog.units().geographic ? 1e-3 : 1e-7 * radius;
  std::vector<StoredArc> arcs;
  double distance = 0;
  finder.nearest(point, radius, [&](const RoadPoint& found) {
    if (arcs.empty()) distance = found.distance;
    if (found.distance > distance + tie) return true;
    if (catalog.head(found.arc.index) != found.arc.tail || line_of(catalog, found.arc).size() > 2)
      arcs.push_back(found.arc);
    return false;
  });
  return {streets_of(catalog, std::move(arcs)), distance};
}

}  // namespace byway::studies
