#include "engine/studies/roads.h"

#include <numeric>

#include "engine/core/error.h"

namespace byway::studies {

std::vector<Road> list_roads(const Catalog& catalog) {
  std::vector<Road> roads;
  for (Vertex u = 0; u < catalog.vertex_count(); ++u) {
    const StoredArcs out = catalog.arcs_from(u);
    for (ArcIndex i = 0; i < out.heads.size(); ++i) {
      const Vertex v = catalog.head(out.first + i);
      if (v == u || (i > 0 && out.heads[i - 1] == v)) continue;
      if (u < v || !std::ranges::binary_search(catalog.arcs_from(v).heads, u)) roads.push_back({u, v});
    }
  }
  return roads;
}

void close_road(const Catalog& catalog, Road road, ClosedSet& closed) {
  closed.add_arcs(catalog, road.u, road.v);
  closed.add_arcs(catalog, road.v, road.u);
}

void require_whole_file(const Catalog& catalog, std::string_view purpose) {
  if (catalog.is_part()) throw QueryError("{} needs the whole label file, not an exported part", purpose);
}

void require_coordinates(const Catalog& catalog, std::string_view purpose) {
  require_whole_file(catalog, purpose);
  if (!catalog.has_coordinates()) throw QueryError("{} needs coordinates; build the labels with --coords", purpose);
}

Position position_of(const Catalog& catalog, Vertex v) {
  const int decimals = catalog.units().coordinate_decimals;
  const Point point = catalog.position(v);
  // Dividing gives the very number that the same digits give when parsed, so a vertex on a border is on it.
  const double scale = std::pow(10.0, std::abs(decimals));
  return decimals >= 0 ? Position{point.x / scale, point.y / scale} : Position{point.x * scale, point.y * scale};
}

std::vector<Position> list_positions(const Catalog& catalog) {
  std::vector<Position> positions(catalog.vertex_count());
  for (Vertex v = 0; v < catalog.vertex_count(); ++v) positions[v] = position_of(catalog, v);
  return positions;
}

/// Gabow's path-based method, without recursion.
std::vector<std::uint32_t> strong_component_sizes(const Catalog& catalog) {
  struct Visit {
    Vertex vertex;
    ArcIndex arcs_tried;
  };
  std::vector<std::uint32_t> size(catalog.vertex_count());
  std::vector<Vertex> open;                           // Seen, but not yet in a component.
  std::vector<Vertex> place(size.size(), kNoVertex);  // In `open`.
  std::vector<Vertex> starts;                         // Of the runs of `open` that are known to be strongly connected.
  std::vector<Visit> path;
  const auto enter = [&](Vertex v) {
    place[v] = static_cast<Vertex>(open.size());
    starts.push_back(place[v]);
    open.push_back(v);
    path.push_back({v, 0});
  };
  for (Vertex root = 0; root < size.size(); ++root) {
    if (place[root] == kNoVertex) enter(root);
    while (!path.empty()) {
      const Vertex v = path.back().vertex;
      if (const StoredArcs out = catalog.arcs_from(v); path.back().arcs_tried < out.heads.size()) {
        const Vertex head = catalog.head(out.first + path.back().arcs_tried++);
        if (place[head] == kNoVertex) enter(head);
        while (size[head] == 0 && starts.back() > place[head]) starts.pop_back();
        continue;
      }
      path.pop_back();
      if (starts.back() != place[v]) continue;
      starts.pop_back();
      const std::span<const Vertex> component = std::span(open).subspan(place[v]);
      for (const Vertex member : component) size[member] = static_cast<std::uint32_t>(component.size());
      open.resize(place[v]);
    }
  }
  return size;
}

Neighbours::Neighbours(Vertex vertex_count, std::span<const Road> roads)
    : first_(std::size_t{vertex_count} + 1), neighbours_(2 * roads.size()) {
  for (const Road road : roads) {
    ++first_[road.u];
    ++first_[road.v];
  }
  std::inclusive_scan(first_.begin(), first_.end(), first_.begin());
  for (const Road road : roads) {
    neighbours_[--first_[road.u]] = road.v;
    neighbours_[--first_[road.v]] = road.u;
  }
}

}  // namespace byway::studies
