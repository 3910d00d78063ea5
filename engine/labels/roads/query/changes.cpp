#include "engine/labels/roads/query/changes.h"

#include "engine/core/sort.h"

namespace byway::roads {

void Changes::set(const Closures& closures, Closures& of_states) {
  closures_ = &closures;
  touched_roads_.clear();
  surcharges_.clear();
  of_states.clear();
  if (closures.empty()) return;
  for (const Vertex node : closures.vertices) view_.prefetch(node);
  for (const Vertex node : closures.vertices) close_node(node, of_states);
  for (const ClosedLink& link : closures.links) change_link(link);
  sort_distinct(touched_roads_);
  sort_distinct(surcharges_);
  for (std::size_t i = 0; i < surcharges_.size(); ++i) {
    const Surcharge& next = surcharges_[i];
    if (i == 0 || next.junction != surcharges_[i - 1].junction || next.hop != surcharges_[i - 1].hop)
      change_links_of_states(next.junction, next.hop, of_states);
  }
  of_states.normalize();
}

void Changes::close_node(Vertex node, Closures& of_states) {
  if (view_.is_junction(node))
    return view_.for_each_state(node, [&](Vertex state) { of_states.vertices.push_back(state); });
  touched_roads_.push_back(view_.road_index(node));
  if (view_.step(node) == kOffChain) return;
  const Road& road = view_.road_of(node);
  // A closed end stops through trips already.
  if (closes(road.junction[0]) || closes(road.junction[1])) return;
  for (int end = 0; end < 2; ++end) surcharges_.push_back({road.junction[end], road.hop[end], node, kUnreachable});
}

void Changes::change_link(const ClosedLink& link) {
  const Distance extra = link.remaining == kUnreachable ? kUnreachable : link.remaining - link.weight;
  const Step from = view_.step(link.tail);
  const Step to = view_.step(link.head);
  if (from >= kOffChain || to >= kOffChain)
    touched_roads_.push_back(view_.road_index(from >= kOffChain ? link.tail : link.head));
  if (from == kOffChain || to == kOffChain) return;
  if (from < kOffChain) return surcharges_.push_back({link.tail, link.head, link.tail, extra});
  const Road& road = view_.road_of(link.tail);
  const bool leads_to_end_0 = to < kOffChain ? link.head == road.junction[0] && link.tail == road.hop[0] : to < from;
  const int start = leads_to_end_0 ? 1 : 0;
  surcharges_.push_back({road.junction[start], road.hop[start], link.tail, extra});
}

void Changes::change_links_of_states(Vertex junction, Vertex hop, Closures& of_states) const {
  view_.for_each_state(junction, Gate::kLeave, hop, [&](Vertex state) {
    const StateArcs arcs = view_.arcs_from(state);
    const auto found = std::ranges::find(arcs.hops, hop);
    if (found == arcs.hops.end()) return;
    const Vertex head = view_.checked_state(arcs.heads[found - arcs.hops.begin()]);
    if (head == state) return;
    ClosedLink link{state, head, kUnreachable, kUnreachable};
    for (std::size_t i = 0; i < arcs.heads.size(); ++i) {
      if (arcs.heads[i] != head) continue;
      link.weight = std::min(link.weight, arcs.weights[i]);
      link.remaining = std::min(link.remaining, passage_weight(junction, arcs.hops[i], arcs.weights[i]));
    }
    if (link.remaining > link.weight) of_states.links.push_back(link);
  });
}

std::span<const Changes::Surcharge> Changes::surcharges(Vertex junction, Vertex hop) const {
  return std::ranges::equal_range(surcharges_, std::pair(junction, hop), {},
                                  [](const Surcharge& one) { return std::pair(one.junction, one.hop); });
}

Distance Changes::passage_weight(Vertex junction, Vertex hop, Distance weight) const {
  std::array<std::span<const Surcharge>, 2> lists{surcharges(junction, hop)};
  if (shared_ != nullptr) lists[1] = shared_->surcharges(junction, hop);
  // Of those for one place, the worst counts.
  while (!lists[0].empty() || !lists[1].empty()) {
    Vertex at = kNoVertex;
    for (const auto& list : lists) at = list.empty() ? at : std::min(at, list.front().at);
    Distance worst = 0;
    for (auto& list : lists) {
      for (; !list.empty() && list.front().at == at; list = list.subspan(1))
        worst = std::max(worst, list.front().extra);
    }
    weight = add(weight, worst);
  }
  return weight;
}

Distance Changes::link_weight(Vertex tail, Vertex head, Distance weight) const {
  weight = std::max(weight, closures_->weight_of(tail, head, 0));
  return shared_ == nullptr ? weight : shared_->link_weight(tail, head, weight);
}

Distance Changes::arc_weight(Vertex tail, ArcIndex arc) const {
  const Catalog& catalog = view_.catalog();
  // A link is never heavier than any of its arcs.
  Distance weight = link_weight(tail, catalog.head(arc), catalog.weight(arc));
  for (const Changes* layer = this; layer != nullptr; layer = layer->shared_) {
    const std::vector<ChangedArc>& changed = layer->closures_->parallel_arcs;
    const auto found = std::ranges::lower_bound(changed, arc, {}, &ChangedArc::arc);
    if (found != changed.end() && found->arc == arc) weight = std::max(weight, found->weight);
  }
  return weight;
}

}  // namespace byway::roads
