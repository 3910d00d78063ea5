#include "engine/studies/ranking/origin_tree.h"

#include <bit>
#include <numeric>

#include "engine/core/error.h"
#include "engine/parallel/interrupt.h"

namespace byway::studies {
namespace {

constexpr std::uint32_t kOffTrunk = std::numeric_limits<std::uint32_t>::max();

}  // namespace

OriginTree::OriginTree(const Setting& setting, const OpenGraph& graph, RouteCloser& closer)
    : setting_(setting),
      graph_(graph),
      closer_(closer),
      unclosed_(setting.labels.labels().decoder()),
      swept_(graph.ends.count()) {}

void OriginTree::sweep(Vertex from, Heading heading) {
  poll_interrupt();
  const Vertex first_point = graph_.ends.first_point();
  const Facility facility{graph_.ends.spot(from)};
  closer_.decoder().sweep({&facility, 1}, heading, std::span(swept_).first(first_point));
  std::ranges::fill(std::span(swept_).subspan(first_point), Nearest());
  if (from >= first_point) swept_[from].distance = 0;
  if (heading == Heading::kToFacility) return;
  for (const auto& [tail, head, weight] : std::span(graph_.arcs).subspan(graph_.first_arc_of_points)) {
    if (head >= first_point)
      swept_[head].distance = std::min(swept_[head].distance, add(swept_[tail].distance, weight));
  }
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

void OriginTree::assess(std::span<const NumberedTrip> trips, std::span<const Approach> approaches) {
  grow(trips.front().origin);
  std::vector<NumberedTrip> routed;
  std::ranges::copy_if(trips, std::back_inserter(routed),
                       [&](const NumberedTrip& trip) { return swept_[trip.destination].distance != kUnreachable; });
  closer_.tally.unreachable_pairs += trips.size() - routed.size();
  if (routed.empty()) return;
  number_trunk(routed);
  find_feet();
  list_entries();

  effects_.assign(trunk_.size(), {});
  route_.assign(1, 0);
  parting_depth_.assign(trunk_.size(), 0);
  live_entries_.clear();
  std::ranges::sort(routed, {}, [&](const NumberedTrip& trip) { return foot_[trip.destination]; });
  for (const NumberedTrip& trip : routed) {
    poll_interrupt();
    const Approach& approach = *std::ranges::lower_bound(approaches, trip.destination, {}, &Approach::destination);
    move_to(foot_[trip.destination]);
    bound_detours(approach);
    record(trip, approach);
  }
  for (Node node = 1; node < trunk_.size(); ++node) closer_.tally.add(link_into(node), effects_[node]);
}

/// Of the arcs that the distances show to be on shortest paths.
void OriginTree::grow(Vertex origin) {
  sweep(origin, Heading::kFromFacility);
  parent_.assign(graph_.ends.count(), kNoVertex);
  parent_arc_.resize(graph_.ends.count());
  const std::span<const OpenGraph::Arc> arcs = graph_.arcs;
  for (ArcIndex a = 0; a < arcs.size(); ++a) {
    const auto [tail, head, weight] = arcs[a];
    // Without a weight, it could close a cycle.
    const Distance step = std::max<Distance>(weight, 1);
    const Distance misfit = ((swept_[tail].distance + step) ^ swept_[head].distance) | (step ^ weight);
    parent_[head] = either(misfit == 0, tail, parent_[head]);
    parent_arc_[head] = either(misfit == 0, a, parent_arc_[head]);
  }

  const auto is_in_tree = [&](Vertex v) { return v == origin || parent_[v] != kNoVertex; };
  const auto tail_of = [&](ArcIndex a) { return arcs[a].tail; };
  std::vector<ArcIndex> waiting;
  std::ranges::copy_if(graph_.weightless, std::back_inserter(waiting), is_in_tree, tail_of);
  while (!waiting.empty()) {
    const ArcIndex a = waiting.back();
    waiting.pop_back();
    const Vertex head = arcs[a].head;
    if (is_in_tree(head) || swept_[tail_of(a)].distance != swept_[head].distance) continue;
    parent_[head] = tail_of(a);
    parent_arc_[head] = a;
    std::ranges::copy(std::ranges::equal_range(graph_.weightless, head, {}, tail_of), std::back_inserter(waiting));
  }
}

Vertex OriginTree::parent_of(Vertex v) const {
  if (parent_[v] == kNoVertex) throw DamagedLabels("the labels are damaged: their distances disagree with their arcs");
  return parent_[v];
}

void OriginTree::number_trunk(std::span<const NumberedTrip> trips) {
  // Until a vertex has its number, its foot is its place in this list.
  struct Family {
    Vertex vertex;
    std::uint32_t first_child = kOffTrunk;
    std::uint32_t next_sibling = kOffTrunk;
  };
  const Vertex origin = trips.front().origin;
  std::vector<Family> families{{origin}};
  foot_.assign(graph_.ends.count(), kOffTrunk);
  foot_[origin] = 0;
  for (const NumberedTrip& trip : trips) {
    std::uint32_t child = kOffTrunk;
    Vertex v = trip.destination;
    for (; foot_[v] == kOffTrunk; v = parent_of(v)) {
      foot_[v] = static_cast<Node>(families.size());
      families.push_back({v, std::exchange(child, foot_[v])});
    }
    if (child != kOffTrunk) families[child].next_sibling = std::exchange(families[foot_[v]].first_child, child);
  }

  trunk_.assign(1, {origin, 0, 0, 1, 0});
  for (std::vector<std::uint32_t> waiting{families.front().first_child}; !waiting.empty();) {
    const std::uint32_t member = waiting.back();
    waiting.pop_back();
    if (member == kOffTrunk) continue;
    const auto [v, first_child, next_sibling] = families[member];
    waiting.push_back(next_sibling);
    waiting.push_back(first_child);
    foot_[v] = static_cast<Node>(trunk_.size());
    const Node above = foot_[parent_of(v)];
    const TrunkNode& parent = trunk_[above];
    const TrunkNode& landing = trunk_[parent.jump];
    const bool are_even = parent.depth - landing.depth == landing.depth - trunk_[landing.jump].depth;
    trunk_.push_back({v, above, are_even ? landing.jump : above, foot_[v] + 1, parent.depth + 1});
  }
  for (const TrunkNode& node : trunk_ | std::views::reverse)
    trunk_[node.parent].end = std::max(trunk_[node.parent].end, node.end);
}

void OriginTree::find_feet() {
  std::vector<Vertex> path;
  for (Vertex start = 0; start < graph_.ends.count(); ++start) {
    if (foot_[start] != kOffTrunk || swept_[start].distance == kUnreachable) continue;
    Vertex v = parent_of(start);
    for (; foot_[v] == kOffTrunk; v = parent_of(v)) path.push_back(v);
    foot_[start] = foot_[v];
    for (const Vertex passed : path) foot_[passed] = foot_[v];
    path.clear();
  }
}

void OriginTree::list_entries() {
  std::vector<Entry> found;
  first_entry_.assign(trunk_.size() + 1, 0);
  for (ArcIndex a = 0; a < graph_.arcs.size(); ++a) {
    const auto [tail, head, weight] = graph_.arcs[a];
    const Node outside = foot_[tail];
    const Node foot = foot_[head];
    if (foot == outside || outside == kOffTrunk || foot == kOffTrunk || holds(foot, outside)) continue;
    // It could only stand in for the tree's own arc, with which it closes.
    if (parent_[head] == tail && graph_.links[a] == graph_.links[parent_arc_[head]]) continue;
    Node top = foot;
    while (!holds(trunk_[top].parent, outside))
      top = holds(trunk_[top].jump, outside) ? trunk_[top].parent : trunk_[top].jump;
    found.push_back({add(swept_[tail].distance, weight), head, foot, top, trunk_[top].depth});
    ++first_entry_[top];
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
  // In a loop of their own, the cache misses overlap.
  offers_.resize(live_entries_.size());
  std::ranges::transform(live_entries_, offers_.begin(),
                         [&](const Entry& entry) { return entry.reach + approach.from(entry.head); });
  for (std::size_t i = 0; i < offers_.size(); ++i) {
    const Entry& entry = live_entries_[i];
    const Bound offer{offers_[i], entry.head};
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
  if (from == approach.destination) return true;
  // Closures only lengthen the way there.
  return approach.from(from) < add(unclosed_->distance({from, avoided}), approach.from(avoided));
}

void OriginTree::record(const NumberedTrip& trip, const Approach& approach) {
  const Links& links = setting_.links;
  const auto vertex_at = [&](std::size_t depth) { return trunk_[route_[depth]].vertex; };
  const auto link_at = [&](std::size_t depth) { return link_into(route_[depth]); };
  const Distance before = swept_[trip.destination].distance;
  // The segment that a point lies on is in the graph more than once, so the tree cannot tell.
  const std::vector<Link> own = links.at_points(*trip.trip);
  for (const Link link : own) closer_.close_alone(*trip.trip, before, link);

  Distance after = 0;
  bool follows_assessed_arc = false;
  // A way that misses one vertex of the route misses the earlier ones too, or it could have followed the route.
  Vertex proven = kNoVertex;
  for (std::size_t depth = route_.size() - 1; depth > 0; --depth) {
    const Bound& bound = bounds_[depth];
    if (!own.empty() && std::ranges::count(own, link_at(depth)) > 0) {
      follows_assessed_arc = false;
      continue;
    }
    if (graph_.is_symmetric || bound.length == kUnreachable || bound.through == proven) {
      after = bound.length;
    } else if (follows_assessed_arc &&
               links.continues_chain(vertex_at(depth - 1), vertex_at(depth), vertex_at(depth + 1)) &&
               links.is_whole_road(link_at(depth)) && links.is_whole_road(link_at(depth + 1))) {
      // The same as for the next arc.
    } else if (misses(bound.through, vertex_at(depth - 1), approach)) {
      proven = bound.through;
      after = bound.length;
    } else {
      const Link link = link_at(depth);
      after = closer_.distance_without(trip.trip->origin, trip.trip->destination, {&link, 1});
    }
    effects_[route_[depth]].add(before, after, trip.trip->demand);
    follows_assessed_arc = true;
  }
}

}  // namespace byway::studies
