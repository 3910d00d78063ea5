#include "engine/labels/catalog/closed_set.h"

#include <algorithm>

#include "engine/core/error.h"
#include "engine/core/sort.h"
#include "kernels/sorted.h"

namespace byway {

void ClosedSet::add(const Catalog& catalog, const ClosureName& name) {
  using Kind = ClosureName::Kind;
  if (name.kind == Kind::kVertex) return vertices.push_back(catalog.vertex(name.first));
  if (name.kind == Kind::kEdge || name.kind == Kind::kWay) {
    const auto found = name.kind == Kind::kEdge ? catalog.arcs_of_edge(name.first) : catalog.arcs_of_way(name.first);
    arcs.insert(arcs.end(), found.begin(), found.end());
    return;
  }
  const Vertex from = catalog.vertex(name.first);
  const Vertex to = catalog.vertex(name.second);
  const bool forward = add_arcs(catalog, from, to);
  if (name.kind == Kind::kArc) {
    if (!forward) throw QueryError("there is no arc from {} to {}", name.first.text, name.second.text);
  } else if (!add_arcs(catalog, to, from) && !forward) {
    throw QueryError("there is no road between {} and {}", name.first.text, name.second.text);
  }
}

bool ClosedSet::add_arcs(const Catalog& catalog, Vertex tail, Vertex head) {
  const StoredArcs out = catalog.arcs_from(tail);
  const auto [begin, end] = std::equal_range(out.heads.begin(), out.heads.end(), head);
  for (auto arc = begin; arc != end; ++arc)
    arcs.push_back({tail, out.first + static_cast<ArcIndex>(arc - out.heads.begin())});
  return begin != end;
}

void ClosedSet::normalize() {
  kernels::sort(vertices);
  vertices.erase(std::unique(vertices.begin(), vertices.end()), vertices.end());
  sort_distinct(arcs);
}

void ClosedSet::to_closures(const Catalog& catalog, const ClosedSet& shared, Closures& closures) const {
  closures.vertices = vertices;
  closures.links.clear();
  for (const StoredArc& arc : arcs) {
    const Vertex head = catalog.head(arc.index);
    const bool is_known =
        !closures.links.empty() && closures.links.back().tail == arc.tail && closures.links.back().head == head;
    if (head == arc.tail || is_known) continue;
    const StoredArcs out = catalog.arcs_from(arc.tail);
    const auto is_parallel = [&](ArcIndex i) { return i < out.heads.size() && out.heads[i] == head; };
    const auto is_closed = [&](ArcIndex i) {
      const StoredArc parallel{arc.tail, out.first + i};
      return std::ranges::binary_search(arcs, parallel) || std::ranges::binary_search(shared.arcs, parallel);
    };
    const auto lightest = static_cast<ArcIndex>(std::ranges::lower_bound(out.heads, head) - out.heads.begin());
    if (!is_parallel(lightest)) throw DamagedLabels("the labels are damaged: their arcs are out of order");
    ArcIndex open = lightest;
    while (is_parallel(open) && is_closed(open)) ++open;
    const ClosedLink link{arc.tail, head, out.weights[lightest], is_parallel(open) ? out.weights[open] : kUnreachable};
    if (link.remaining > link.weight) closures.links.push_back(link);
  }
}

}  // namespace byway
