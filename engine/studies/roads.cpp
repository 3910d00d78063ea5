#include "engine/studies/roads.h"

#include <numeric>

#include "engine/core/error.h"

namespace byway::studies {
namespace {

std::vector<StoredArc> arcs_joining(const Catalog& catalog, Vertex tail, Vertex head) {
  ClosedSet found;
  found.add_arcs(catalog, tail, head);
  return std::move(found.arcs);
}

std::optional<StoredArc> twin_in_edge(const Catalog& catalog, StoredArc arc) {
  for (const StoredArc back : arcs_joining(catalog, catalog.head(arc.index), arc.tail)) {
    if (back != arc && catalog.edge_of(back.index) == catalog.edge_of(arc.index)) return back;
  }
  return std::nullopt;
}

}  // namespace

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

std::optional<StoredArc> lightest_open_arc(const Catalog& catalog, Vertex tail, Vertex head, const ClosedSet& closed) {
  std::optional<StoredArc> lightest;
  Distance least = kUnreachable;
  for (const StoredArc arc : arcs_joining(catalog, tail, head)) {
    if (const Distance weight = closed.weight_of(arc, catalog.weight(arc.index)); weight < least) {
      least = weight;
      lightest = arc;
    }
  }
  return lightest;
}

std::optional<StoredArc> twin_of(const Catalog& catalog, StoredArc arc) {
  if (const std::optional<StoredArc> twin = twin_in_edge(catalog, arc)) return twin;
  const Vertex head = catalog.head(arc.index);
  const auto shape_of = [&](StoredArc of) {
    std::vector<Point> shape;
    catalog.append_shape(of, shape);
    return shape;
  };
  const auto one_way_arcs = [&](Vertex from, Vertex to, const std::vector<Point>& shape) {
    std::vector<StoredArc> arcs = arcs_joining(catalog, from, to);
    std::erase_if(arcs, [&](StoredArc other) {
      const auto is_same = [](Point a, Point b) { return a.x == b.x && a.y == b.y; };
      return twin_in_edge(catalog, other) || !std::ranges::equal(shape_of(other), shape, is_same);
    });
    return arcs;
  };
  std::vector<Point> shape = shape_of(arc);
  const std::vector<StoredArc> onward = one_way_arcs(arc.tail, head, shape);
  std::ranges::reverse(shape);
  const std::vector<StoredArc> back = one_way_arcs(head, arc.tail, shape);
  // Arcs that lie on top of each other pair off by weight.
  const auto place = static_cast<std::size_t>(std::ranges::find(onward, arc) - onward.begin());
  return place < back.size() && back[place] != arc ? std::optional(back[place]) : std::nullopt;
}

bool is_closed(const Catalog& catalog, const Spot& spot, const ClosedSet& closed) {
  const auto closes_vertex = [&](Vertex v) { return std::ranges::binary_search(closed.vertices, v); };
  const auto closes = [&](StoredArc arc) {
    return arc.index == kNoArc || std::ranges::binary_search(closed.arcs, arc);
  };
  if (const Beyond& past = spot.beyond; past.is_set()) {
    return (closes({spot.vertex, past.onward}) && closes({past.next, past.back})) ||
           (closes_vertex(spot.vertex) && closes_vertex(past.next));
  }
  if (closes_vertex(spot.vertex)) return true;
  const StoredArcs out = catalog.arcs_from(spot.vertex);
  if (out.heads.empty())
    return std::ranges::any_of(closed.arcs, [&](StoredArc arc) { return catalog.head(arc.index) == spot.vertex; });
  for (ArcIndex i = 0; i < out.heads.size(); ++i) {
    if (!closes({spot.vertex, out.first + i}) ||
        !std::ranges::all_of(arcs_joining(catalog, catalog.head(out.first + i), spot.vertex), closes))
      return false;
  }
  return true;
}

void require_whole_file(const Catalog& catalog, std::string_view purpose) {
  if (catalog.is_part()) throw QueryError("{} needs the whole label file, not an exported part", purpose);
}

void require_coordinates(const Catalog& catalog, std::string_view purpose) {
  require_whole_file(catalog, purpose);
  if (!catalog.has_coordinates()) throw QueryError("{} needs coordinates; build the labels with --coords", purpose);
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
