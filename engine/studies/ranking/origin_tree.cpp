#include "engine/studies/ranking/origin_tree.h"

#include <bit>
#include <numeric>

#include "engine/core/error.h"
#include "engine/parallel/interrupt.h"

namespace byway::studies {
namespace {

constexpr std::uint32_t kOffTrunk = std::numeric_limits<std::uint32_t>::max();
constexpr std::uint32_t kUnnumbered = kOffTrunk - 1;

}  // namespace

OpenGraph::OpenGraph(const Setting& setting) : first_out{0} {
  const Catalog& catalog = setting.catalog;
  for (Vertex v = 0; v < catalog.vertex_count(); ++v) {
    first_out.push_back(first_out.back() + static_cast<ArcIndex>(catalog.arcs_from(v).heads.size()));
    for (ArcIndex a = first_out[v]; a < first_out[v + 1]; ++a) {
      head.push_back(catalog.head(a));
      weight.push_back(setting.weight_now({v, a}));
    }
  }
  for (Vertex v = 0; v < vertex_count() && is_symmetric; ++v) {
    for (ArcIndex a = first_out[v]; a < first_out[v + 1]; ++a) {
      Distance back = kUnreachable;
      const auto end = head.begin() + first_out[head[a] + 1];
      for (auto twin = std::lower_bound(head.begin() + first_out[head[a]], end, v); twin != end && *twin == v; ++twin)
        back = std::min(back, weight[twin - head.begin()]);
      is_symmetric = is_symmetric && back <= weight[a];
    }
  }
}

OriginTree::OriginTree(const Setting& setting, const OpenGraph& graph, RouteCloser& closer)
    : setting_(setting),
      graph_(graph),
      closer_(closer),
      unclosed_(setting.labels.labels().decoder()),
      swept_(graph.vertex_count()),
      parent_arc_(graph.vertex_count()) {}

void OriginTree::sweep(Vertex from, Heading heading) {
  poll_interrupt();
  const Facility facility{from};
  closer_.decoder().sweep({&facility, 1}, heading, swept_);
}

Approach OriginTree::approach(Vertex destination) {
  sweep(destination, Heading::kToFacility);
  Approach result{destination};
  const auto fits = [](const Nearest& each) {
    return each.distance < Approach::kNarrowInfinity || each.distance == kUnreachable;
  };
  if (std::ranges::all_of(swept_, fits)) {
    result.narrow.resize(swept_.size());
    std::ranges::transform(swept_, result.narrow.begin(), [](const Nearest& each) {
      return static_cast<std::uint32_t>(std::min<Distance>(each.distance, Approach::kNarrowInfinity));
    });
  } else {
    result.wide.resize(swept_.size());
    std::ranges::transform(swept_, result.wide.begin(), &Nearest::distance);
  }
  return result;
}

void OriginTree::assess(std::span<const Trip> trips, std::span<const Approach> approaches) {
  grow(trips.front().origin.vertex);
  std::vector<Trip> routed;
  std::ranges::copy_if(trips, std::back_inserter(routed),
                       [&](const Trip& trip) { return parent_[trip.destination.vertex] != kNoVertex; });
  closer_.tally.unreachable_pairs += trips.size() - routed.size();
  if (routed.empty()) return;
  number_trunk(routed);
  list_entries();

  effects_.assign(trunk_.size(), {});
  route_.assign(1, 0);
  parting_depth_.assign(trunk_.size(), 0);
  live_entries_.clear();
  std::ranges::sort(routed, {}, [&](const Trip& trip) { return foot_[trip.destination.vertex]; });
  for (const Trip& trip : routed) {
    poll_interrupt();
    const Approach& approach =
        *std::ranges::lower_bound(approaches, trip.destination.vertex, {}, &Approach::destination);
    move_to(foot_[trip.destination.vertex]);
    bound_detours(approach);
    record(trip, approach);
  }
  for (Node node = 1; node < trunk_.size(); ++node)
    closer_.tally.add(setting_.links.of(parent_arc_[trunk_[node].vertex]), effects_[node]);
}

/// Along the arcs that the distances show to be on shortest paths.
void OriginTree::grow(Vertex origin) {
  sweep(origin, Heading::kFromFacility);
  parent_.assign(graph_.vertex_count(), kNoVertex);
  preorder_.clear();
  if (swept_[origin].distance == kUnreachable) return;
  parent_[origin] = origin;
  std::vector<Vertex> waiting{origin};
  while (!waiting.empty()) {
    const Vertex v = waiting.back();
    waiting.pop_back();
    preorder_.push_back(v);
    for (ArcIndex a = graph_.first_out[v]; a < graph_.first_out[v + 1]; ++a) {
      const Vertex head = graph_.head[a];
      if (swept_[v].distance + graph_.weight[a] != swept_[head].distance || graph_.weight[a] == kUnreachable ||
          parent_[head] != kNoVertex)
        continue;
      parent_[head] = v;
      parent_arc_[head] = a;
      waiting.push_back(head);
    }
  }
  const auto is_reached = [](const Nearest& each) { return each.distance != kUnreachable; };
  if (std::cmp_not_equal(std::ranges::count_if(swept_, is_reached), preorder_.size()))
    throw DamagedLabels("the labels are damaged: their distances disagree with their arcs");
}

void OriginTree::number_trunk(std::span<const Trip> trips) {
  foot_.assign(graph_.vertex_count(), kOffTrunk);
  for (const Trip& trip : trips) {
    for (Vertex v = trip.destination.vertex; foot_[v] == kOffTrunk; v = parent_[v]) foot_[v] = kUnnumbered;
  }
  foot_[preorder_.front()] = 0;
  trunk_.assign(1, {preorder_.front(), 0, 0, 1, 0});
  for (const Vertex v : std::span(preorder_).subspan(1)) {
    const Node above = foot_[parent_[v]];
    if (foot_[v] == kOffTrunk) {
      foot_[v] = above;
      continue;
    }
    foot_[v] = static_cast<Node>(trunk_.size());
    const TrunkNode& parent = trunk_[above];
    const TrunkNode& landing = trunk_[parent.jump];
    const bool are_even = parent.depth - landing.depth == landing.depth - trunk_[landing.jump].depth;
    trunk_.push_back({v, above, are_even ? landing.jump : above, foot_[v] + 1, parent.depth + 1});
  }
  for (auto node = trunk_.rbegin(); node != trunk_.rend(); ++node)
    trunk_[node->parent].end = std::max(trunk_[node->parent].end, node->end);
}

void OriginTree::list_entries() {
  std::vector<Entry> found;
  first_entry_.assign(trunk_.size() + 1, 0);
  for (Vertex tail = 0; tail < graph_.vertex_count(); ++tail) {
    const Node outside = foot_[tail];
    if (outside == kOffTrunk) continue;
    for (ArcIndex a = graph_.first_out[tail]; a < graph_.first_out[tail + 1]; ++a) {
      const Vertex head = graph_.head[a];
      const Node foot = foot_[head];
      if (foot == outside || graph_.weight[a] == kUnreachable || holds(foot, outside)) continue;
      // It could only stand in for the tree's own arc, with which it closes.
      if (parent_[head] == tail && setting_.links.of(a) == setting_.links.of(parent_arc_[head])) continue;
      Node top = foot;
      while (!holds(trunk_[top].parent, outside))
        top = holds(trunk_[top].jump, outside) ? trunk_[top].parent : trunk_[top].jump;
      found.push_back({add(swept_[tail].distance, graph_.weight[a]), head, foot, top, trunk_[top].depth});
      ++first_entry_[top];
    }
  }
  std::inclusive_scan(first_entry_.begin(), first_entry_.end(), first_entry_.begin());
  entries_.resize(found.size());
  for (const Entry& entry : found) entries_[--first_entry_[entry.top]] = entry;
}

void OriginTree::move_to(Node destination) {
  const auto set_parting = [&](Node begin, Node end, std::size_t depth) {
    std::fill(parting_depth_.begin() + begin, parting_depth_.begin() + end, static_cast<std::uint32_t>(depth));
  };
  // Destinations come in preorder, so the route never returns to a node that it has left.
  Node left = kOffTrunk;
  while (!holds(route_.back(), destination)) {
    left = route_.back();
    route_.pop_back();
    live_entries_.resize(live_entries_.size() - (first_entry_[left + 1] - first_entry_[left]));
  }
  const std::size_t kept = route_.size();
  if (left != kOffTrunk) set_parting(left, trunk_[left].end, kept - 1);

  route_.resize(trunk_[destination].depth + 1);
  for (Node node = destination; trunk_[node].depth >= kept; node = trunk_[node].parent)
    route_[trunk_[node].depth] = node;
  for (std::size_t depth = kept; depth < route_.size(); ++depth) {
    const Node node = route_[depth];
    live_entries_.insert(live_entries_.end(), entries_.begin() + first_entry_[node],
                         entries_.begin() + first_entry_[node + 1]);
    if (node == destination) {
      set_parting(node, trunk_[node].end, depth);
    } else {
      set_parting(node, route_[depth + 1], depth);
      set_parting(trunk_[route_[depth + 1]].end, trunk_[node].end, depth);
    }
  }
}

/// Two runs whose length is a power of two cover any other. Each row is then handed down to its halves.
void OriginTree::bound_detours(const Approach& approach) {
  const std::size_t columns = route_.size();
  const auto rows = static_cast<std::size_t>(std::bit_width(columns));
  bounds_.assign(rows * columns, {});
  const auto lower = [](Bound& bound, const Bound& offer) {
    if (offer.length < bound.length) bound = offer;
  };
  for (const Entry& entry : live_entries_) {
    const Bound offer{entry.reach + approach.from(entry.head), entry.head};
    const std::size_t end = parting_depth_[entry.foot] + 1;
    const auto row = static_cast<std::size_t>(std::bit_width(end - entry.top_depth) - 1);
    lower(bounds_[row * columns + entry.top_depth], offer);
    lower(bounds_[row * columns + end - (std::size_t{1} << row)], offer);
  }
  for (std::size_t row = rows - 1; row > 0; --row) {
    const std::size_t half = std::size_t{1} << (row - 1);
    Bound* below = &bounds_[(row - 1) * columns];
    for (std::size_t i = 0; i + 2 * half <= columns; ++i) {
      lower(below[i], below[columns + i]);
      lower(below[i + half], below[columns + i]);
    }
  }
}

/// True only if no shortest route from `from` to the destination passes `avoided`.
bool OriginTree::misses(Vertex from, Vertex avoided, const Approach& approach) {
  // Closures only lengthen the way there.
  return approach.from(from) < add(unclosed_->distance({from, avoided}), approach.from(avoided));
}

void OriginTree::record(const Trip& trip, const Approach& approach) {
  const Links& links = setting_.links;
  const auto vertex_at = [&](std::size_t depth) { return trunk_[route_[depth]].vertex; };
  const auto link_at = [&](std::size_t depth) { return links.of(parent_arc_[vertex_at(depth)]); };
  const Distance before = swept_[trip.destination.vertex].distance;
  Distance after = before;
  // A way that misses one vertex of the route misses the earlier ones too, or it could have followed the route.
  Vertex proven = kNoVertex;
  for (std::size_t depth = route_.size() - 1; depth > 0; --depth) {
    const Bound& bound = bounds_[depth];
    if (graph_.is_symmetric || bound.length == kUnreachable || bound.through == proven) {
      after = bound.length;
    } else if (depth + 1 < route_.size() &&
               links.continues_chain(vertex_at(depth - 1), vertex_at(depth), vertex_at(depth + 1)) &&
               links.is_whole_road(link_at(depth)) && links.is_whole_road(link_at(depth + 1))) {
      // The same as for the next arc.
    } else if (misses(bound.through, vertex_at(depth - 1), approach)) {
      proven = bound.through;
      after = bound.length;
    } else {
      const Link link = link_at(depth);
      after = closer_.distance_without(trip.origin, trip.destination, {&link, 1});
    }
    effects_[route_[depth]].add(before, after, trip.demand);
  }
}

}  // namespace byway::studies
