#include "engine/labels/catalog/closed_set.h"

#include <algorithm>
#include <tuple>

#include "engine/core/error.h"
#include "engine/core/sort.h"
#include "kernels/sorted.h"

namespace byway {

Distance SlowDown::applied_to(Distance weight) const {
  __extension__ using Wide = unsigned __int128;
  Wide slowed = Wide{weight} + amount;
  if (kind == Kind::kFactor) {
    slowed = Wide{weight} * amount;
    for (int i = 0; i < exponent && slowed < kUnreachable; ++i) slowed *= 10;
    // A factor of at least 1 has at most 19 decimal places.
    std::uint64_t divisor = 1;
    for (int i = 0; i > exponent; --i) divisor *= 10;
    slowed = (slowed + divisor / 2) / divisor;
  }
  if (slowed - weight >= kSlowDownLimit)
    throw QueryError("the slow-down is too large: it adds 2^59 stored units or more; close the road instead");
  return static_cast<Distance>(slowed);
}

void ClosedSet::add(const Catalog& catalog, const ClosureName& name) {
  using Kind = ClosureName::Kind;
  if (name.kind == Kind::kVertex) {
    if (name.slow_down.is_set()) throw QueryError("a vertex cannot be slowed, only a road, an arc, an edge or a way");
    return vertices.push_back(catalog.vertex(name.first));
  }
  if (name.kind == Kind::kPoint) throw QueryError("here a closure needs an id, and not the point {}", name.first.text);
  if (name.slow_down.is_set()) {
    ClosedSet named;
    named.add(catalog, {name.kind, name.first, name.second});
    for (const StoredArc arc : named.arcs) add(catalog, arc, name.slow_down);
    return;
  }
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

void ClosedSet::add(const Catalog& catalog, StoredArc arc, const SlowDown& slow_down) {
  if (!slow_down.is_set()) return arcs.push_back(arc);
  slowed.push_back({arc, slow_down.applied_to(catalog.weight(arc.index))});
}

bool ClosedSet::add_arcs(const Catalog& catalog, Vertex tail, Vertex head) {
  const StoredArcs out = catalog.arcs_from(tail);
  const auto [begin, end] = std::equal_range(out.heads.begin(), out.heads.end(), head);
  for (auto arc = begin; arc != end; ++arc)
    arcs.push_back({tail, out.first + static_cast<ArcIndex>(arc - out.heads.begin())});
  return begin != end;
}

void ClosedSet::add(const ClosedSet& others) {
  vertices.insert(vertices.end(), others.vertices.begin(), others.vertices.end());
  arcs.insert(arcs.end(), others.arcs.begin(), others.arcs.end());
  slowed.insert(slowed.end(), others.slowed.begin(), others.slowed.end());
}

void ClosedSet::normalize() {
  kernels::sort(vertices);
  vertices.erase(std::unique(vertices.begin(), vertices.end()), vertices.end());
  sort_distinct(arcs);
  if (slowed.size() < 2) return;
  std::sort(slowed.begin(), slowed.end(), [](const SlowedArc& a, const SlowedArc& b) {
    return std::tie(a.arc, b.weight) < std::tie(b.arc, a.weight);
  });
  slowed.erase(std::ranges::unique(slowed, {}, &SlowedArc::arc).begin(), slowed.end());
}

Distance ClosedSet::weight_of(StoredArc arc, Distance weight) const {
  if (std::ranges::binary_search(arcs, arc)) return kUnreachable;
  const auto found = std::ranges::lower_bound(slowed, arc, {}, &SlowedArc::arc);
  return found != slowed.end() && found->arc == arc ? found->weight : weight;
}

void ClosedSet::to_closures(const Catalog& catalog, const ClosedSet& shared, Closures& closures) const {
  closures.vertices = vertices;
  closures.links.clear();
  closures.parallel_arcs.clear();
  const auto add_link = [&](const StoredArc& arc) {
    const Vertex head = catalog.head(arc.index);
    const StoredArcs out = catalog.arcs_from(arc.tail);
    const auto weight_now = [&](ArcIndex i) {
      const StoredArc parallel{arc.tail, out.first + i};
      return std::max(weight_of(parallel, out.weights[i]), shared.weight_of(parallel, out.weights[i]));
    };
    const auto lightest = static_cast<ArcIndex>(std::ranges::lower_bound(out.heads, head) - out.heads.begin());
    ArcIndex end = lightest;
    while (end < out.heads.size() && out.heads[end] == head) ++end;
    if (arc.index - out.first - lightest >= end - lightest)
      throw DamagedLabels("the labels are damaged: their arcs are out of order");
    if (catalog.is_folded() && (head == arc.tail || end - lightest > 1))
      closures.parallel_arcs.push_back({arc.index, weight_now(arc.index - out.first)});
    const bool is_known =
        !closures.links.empty() && closures.links.back().tail == arc.tail && closures.links.back().head == head;
    if (head == arc.tail || is_known) return;
    ClosedLink link{arc.tail, head, out.weights[lightest], kUnreachable};
    for (ArcIndex i = lightest; i < end && out.weights[i] < link.remaining; ++i)
      link.remaining = std::min(link.remaining, weight_now(i));
    if (link.remaining > link.weight) closures.links.push_back(link);
  };
  for (const StoredArc& arc : arcs) add_link(arc);
  if (slowed.empty()) return;
  Distance added = 0;
  for (const SlowedArc& slow : slowed) {
    add_link(slow.arc);
    added = byway::add(added, slow.weight - catalog.weight(slow.arc.index));
  }
  // The shared set has passed this test too, so a path is at most twice `kPathLimit`.
  if (added >= kSlowDownLimit)
    throw QueryError("the slow-downs are too large: together they add 2^59 stored units or more; close roads instead");
  closures.normalize();
}

}  // namespace byway
