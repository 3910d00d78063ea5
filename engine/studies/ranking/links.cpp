#include "engine/studies/ranking/links.h"

#include <numeric>

#include "engine/core/error.h"
#include "engine/core/sort.h"

namespace byway::studies {
namespace {

/// Or `kNoArc`.
ArcIndex first_arc_between(const Catalog& catalog, Vertex tail, Vertex head) {
  const StoredArcs out = catalog.arcs_from(tail);
  const auto found = std::ranges::lower_bound(out.heads, head);
  return found != out.heads.end() && *found == head ? out.first + static_cast<ArcIndex>(found - out.heads.begin())
                                                    : kNoArc;
}

}  // namespace

Links::Links(const Catalog& catalog, bool by_edge)
    : catalog_(catalog),
      by_edge_(by_edge),
      has_driving_rules_(!StoredMap(catalog.arrays()).load_rules(catalog.vertex_count()).empty()),
      neighbours_(catalog.vertex_count(), list_roads(catalog)) {
  std::vector<StoredArc> all;
  Link links = 0;
  for (Vertex v = 0; v < catalog.vertex_count(); ++v) {
    const StoredArcs out = catalog.arcs_from(v);
    if (out.first != all.size()) throw DamagedLabels("the labels are damaged: their arcs are out of order");
    for (ArcIndex a = out.first; a < out.first + out.heads.size(); ++a) {
      all.push_back({v, a});
      const Vertex head = catalog.head(a);
      const ArcIndex first = std::min(first_arc_between(catalog, v, head), first_arc_between(catalog, head, v));
      link_of_arc_.push_back(by_edge ? catalog.edge_of(a) : first < a ? link_of_arc_[first] : links);
      links = std::max(links, narrow<Link>(std::uint64_t{link_of_arc_.back()} + 1));
    }
  }
  first_.assign(std::size_t{links} + 1, 0);
  for (const Link link : link_of_arc_) ++first_[link];
  std::inclusive_scan(first_.begin(), first_.end(), first_.begin());
  arcs_.resize(all.size());
  for (auto arc = all.rbegin(); arc != all.rend(); ++arc) arcs_[--first_[of(arc->index)]] = *arc;

  const auto ends_of = [&](StoredArc arc) -> std::pair<Vertex, Vertex> {
    return std::minmax({arc.tail, catalog.head(arc.index)});
  };
  if (by_edge)
    are_short_ =
        std::ranges::all_of(all, [&](StoredArc arc) { return ends_of(arc) == ends_of(arcs(of(arc.index))[0]); });
  measure_degrees();
}

void Links::measure_degrees() {
  std::vector<Vertex> dead_ends;
  for (Vertex v = 0; v < catalog_.vertex_count(); ++v) {
    degree_.push_back(static_cast<std::uint32_t>(neighbours_.of(v).size()));
    if (degree_[v] == 1) dead_ends.push_back(v);
  }
  // Where turns may be banned, a dead end is a place to turn round, and so is the junction at its mouth. Nobody turns
  // in the middle of a road.
  if (has_driving_rules_) return;
  least_degree_ = 2;
  while (!dead_ends.empty()) {
    const Vertex v = dead_ends.back();
    dead_ends.pop_back();
    for (const Vertex next : neighbours_.of(v)) {
      if (degree_[next] > 1 && --degree_[next] == 1) dead_ends.push_back(next);
    }
  }
}

Leg Links::leg_of(Link link) const {
  const std::span<const StoredArc> own = arcs(link);
  const auto ascends = [&](StoredArc arc) {
    return catalog_.id_index(arc.tail) <= catalog_.id_index(catalog_.head(arc.index));
  };
  const auto found = std::ranges::find_if(own, ascends);
  return found != own.end() ? Leg{*found, false} : Leg{own.front(), !by_edge_};
}

std::vector<Link> Links::at_points(const Trip& trip) const {
  std::vector<Link> found;
  for (const Beyond& end : {trip.origin.beyond, trip.destination.beyond}) {
    for (const ArcIndex arc : {end.onward, end.back}) {
      if (arc != kNoArc) found.push_back(of(arc));
    }
  }
  sort_distinct(found);
  return found;
}

bool Links::is_whole_road(Link link) const {
  if (!by_edge_) return true;
  if (!are_short_) return false;
  const StoredArc arc = arcs(link).front();
  const Vertex head = catalog_.head(arc.index);
  const auto between = [&](Vertex from, Vertex to) {
    return std::ranges::equal_range(catalog_.arcs_from(from).heads, to).size();
  };
  return between(arc.tail, head) + between(head, arc.tail) == arcs(link).size();
}

/// Tarjan's search for bridges, without recursion.
std::vector<bool> Links::find_cut_links() const {
  struct Visit {
    Vertex vertex;
    Vertex parent;
    std::uint32_t tried;
  };
  std::vector<bool> is_cut(count());
  std::vector<Vertex> seen_at(catalog_.vertex_count(), kNoVertex);
  std::vector<Vertex> earliest(seen_at.size());  // Of what the vertex's subtree has a road back to.
  std::vector<Visit> path;
  Vertex clock = 0;
  const auto enter = [&](Vertex v, Vertex parent) {
    seen_at[v] = earliest[v] = clock++;
    path.push_back({v, parent, 0});
  };
  for (Vertex root = 0; root < seen_at.size(); ++root) {
    if (seen_at[root] == kNoVertex) enter(root, kNoVertex);
    while (!path.empty()) {
      const auto [v, parent, tried] = path.back();
      if (tried < neighbours_.of(v).size()) {
        const Vertex next = neighbours_.of(v)[path.back().tried++];
        if (seen_at[next] == kNoVertex) enter(next, v);
        if (next != parent) earliest[v] = std::min(earliest[v], seen_at[next]);
        continue;
      }
      path.pop_back();
      if (parent == kNoVertex) continue;
      earliest[parent] = std::min(earliest[parent], earliest[v]);
      if (earliest[v] <= seen_at[parent]) continue;
      const Link link = of(std::min(first_arc_between(catalog_, v, parent), first_arc_between(catalog_, parent, v)));
      is_cut[link] = is_whole_road(link);
    }
  }
  return is_cut;
}

Distance Setting::weight_now(StoredArc arc) const {
  const auto is_shut = [&](Vertex v) { return std::ranges::binary_search(shared.vertices, v); };
  if (is_shut(arc.tail) || is_shut(catalog.head(arc.index))) return kUnreachable;
  return shared.weight_of(arc, catalog.weight(arc.index));
}

}  // namespace byway::studies
