#include "engine/schemes/planar/sketch.h"

#include <numeric>
#include <queue>

#include "engine/core/error.h"

namespace byway::planar {

void Sketch::clear() {
  node_of_.resize(labels_.place_count(), kNoNode);
  for (const Node& node : nodes_) node_of_[node.place] = kNoNode;
  nodes_.clear();
  sorted_places_.clear();
  edges_.clear();
}

Sketch::NodeIndex Sketch::node_at(Place place) {
  if (place < node_of_.size() && node_of_[place] != kNoNode) return node_of_[place];
  nodes_.push_back({place, labels_.position(place)});
  return node_of_[place] = static_cast<NodeIndex>(nodes_.size() - 1);
}

void Sketch::close(Place place) { nodes_[node_at(place)].closed = true; }

void Sketch::cut_below(Place place) { nodes_[node_at(place)].cut_below = true; }

bool Sketch::admit(Place place) { return !std::exchange(nodes_[node_at(place)].admitted, true); }

void Sketch::add_edge(const Step& step) {
  if (step.length > kUnreachable) throw DamagedLabels("the labels are damaged: a distance is negative");
  const NodeIndex from = node_at(step.from);
  const NodeIndex to = node_at(step.to);
  if (from != to && !nodes_[from].closed && !nodes_[to].closed) edges_.push_back(step);
}

Plan Sketch::shortest_path(Place source, Place target) {
  const NodeIndex source_node = node_at(source);
  const NodeIndex target_node = node_at(target);
  const std::size_t lasting_edges = edges_.size();
  add_tail_edges();
  index_exits();
  search(source_node, target_node);
  Plan plan = trace_back(source, target);
  edges_.resize(lasting_edges);
  return plan;
}

/// Every closed place and every cut is a node, so a stretch between successive nodes has no fault inside.
void Sketch::add_tail_edges() {
  const auto sorted_before = static_cast<std::ptrdiff_t>(sorted_places_.size());
  for (const Node& node : std::span(nodes_).subspan(sorted_before)) sorted_places_.push_back(node.place);
  std::sort(sorted_places_.begin() + sorted_before, sorted_places_.end());
  std::inplace_merge(sorted_places_.begin(), sorted_places_.begin() + sorted_before, sorted_places_.end());
  for (std::size_t index = 1; index < sorted_places_.size(); ++index) {
    const Node& upper = nodes_[node_of_[sorted_places_[index - 1]]];
    const Node& lower = nodes_[node_of_[sorted_places_[index]]];
    if (upper.position.tail != lower.position.tail || upper.cut_below) continue;
    add_edge({StepKind::kAlongTail, upper.place, lower.place, lower.position.depth - upper.position.depth});
  }
}

void Sketch::index_exits() {
  first_exit_.assign(nodes_.size() + 1, 0);
  for (const Step& edge : edges_) {
    ++first_exit_[node_of_[edge.from]];
    ++first_exit_[node_of_[edge.to]];
  }
  std::inclusive_scan(first_exit_.begin(), first_exit_.end(), first_exit_.begin());
  exits_.resize(first_exit_.back());
  for (auto index = narrow<std::uint32_t>(edges_.size()); index-- > 0;) {
    const NodeIndex from = node_of_[edges_[index].from];
    const NodeIndex to = node_of_[edges_[index].to];
    exits_[--first_exit_[from]] = {to, index, edges_[index].length};
    exits_[--first_exit_[to]] = {from, index, edges_[index].length};
  }
}

void Sketch::search(NodeIndex source, NodeIndex target) {
  using Entry = std::pair<Distance, NodeIndex>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
  arrivals_.assign(nodes_.size(), {});
  arrivals_[source].distance = 0;
  queue.emplace(0, source);
  while (!queue.empty() && queue.top().first < arrivals_[target].distance) {
    const auto [distance, node] = queue.top();
    queue.pop();
    if (distance > arrivals_[node].distance) continue;
    for (std::size_t index = first_exit_[node]; index < first_exit_[node + 1]; ++index) {
      const Exit& exit = exits_[index];
      if (distance + exit.length >= arrivals_[exit.head].distance) continue;
      arrivals_[exit.head] = {distance + exit.length, exit.edge};
      queue.emplace(distance + exit.length, exit.head);
    }
  }
}

Plan Sketch::trace_back(Place source, Place target) const {
  Plan plan{arrivals_[node_of_[target]].distance, {}};
  if (plan.length == kUnreachable) return plan;
  for (Place place = target; place != source; place = plan.steps.back().from) {
    const Step& edge = edges_[arrivals_[node_of_[place]].edge];
    const Step step = edge.to == place ? edge : edge.reversed();
    if (step.kind == StepKind::kAlongTail && !plan.steps.empty() && plan.steps.back().kind == step.kind) {
      plan.steps.back().from = step.from;
      plan.steps.back().length += step.length;
    } else {
      plan.steps.push_back(step);
    }
  }
  std::ranges::reverse(plan.steps);
  return plan;
}

}  // namespace byway::planar
