#include "engine/schemes/nets/sketch.h"

#include "engine/core/error.h"

namespace byway::nets {

std::vector<Vertex> faults_of(const Closures& closures) {
  require_two_way(closures, "nets");
  std::vector<Vertex> faults = closures.vertices;
  for (const ClosedLink& link : closures.links) {
    if (link.remaining != kUnreachable) throw QueryError("--scheme nets can only close a road wholly");
    if (link.tail < link.head) faults.push_back(link.tail);
  }
  return faults;
}

Sketch::Sketch(const NetArrays& nets) : nets_(nets), zones_(nets), first_slot_{0} {
  for (const Level& level : nets.levels()) {
    first_slot_.push_back(narrow<std::uint32_t>(first_slot_.back() + level.vertex.size()));
  }
  slots_.resize(first_slot_.back());
}

std::uint32_t Sketch::slot_of(std::size_t level, PointIndex point) const {
  if (point >= first_slot_[level + 1] - first_slot_[level]) [[unlikely]]
    nets_.levels()[level].vertex.stored().report_overrun(point, 1);
  return first_slot_[level] + point;
}

// Every label holds all of the top level that its vertex can reach.
Sketch::NodeIndex Sketch::node_of(std::size_t level, PointIndex point) {
  Slot& slot = slots_[slot_of(level, point)];
  if (slot.node != kNone) return slot.node;
  Node node{.point = point, .level = static_cast<std::uint16_t>(level)};
  if (level + 1 < nets_.levels().size()) {
    node.parent = zones_.parent_of(level, point).value_or(kNone);
    node.is_done = node.parent == kNone;
  }
  nodes_.push_back(node);
  return slot.node = static_cast<NodeIndex>(nodes_.size() - 1);
}

void Sketch::prepare(const Query& query) {
  for (const Threat& threat : threats_) slots_[threat.slot].first_threat = kNone;
  threats_.clear();
  tail_from_guard_.clear();
  is_protected_.assign(nets_.levels().size(), false);
  faults_ = faults_of(query.closures);
  zones_.reset(query.source, query.target, faults_);
  scanned_ = 0;

  target_balls_.clear();
  for (const StandIn stand_in : nets_.stand_ins(query.target)) {
    target_balls_.push_back({nets_.levels()[target_balls_.size()].ball_of(stand_in.point), stand_in.offset});
  }
}

// A point outside the protected ball is farther from the fault than any edge of its level is long.
void Sketch::protect(std::size_t level) {
  const Level& own = nets_.levels()[level];
  for (const StandIn stand_in : nets_.distinct_stand_ins(faults_, level)) {
    const auto guard = static_cast<std::uint32_t>(tail_from_guard_.size());
    tail_from_guard_.push_back(kUnreachable);
    const Ball ball = own.ball_of(stand_in.point);
    for (std::size_t i = 0; i < ball.points.size(); ++i) {
      const auto at_least = static_cast<Hops>(ball.hops[i] - std::min<Distance>(ball.hops[i], stand_in.offset));
      if (at_least > own.scale.edge_limit) continue;
      const std::uint32_t slot = slot_of(level, ball.points[i]);
      threats_.push_back({guard, at_least, slots_[slot].first_threat, slot});
      slots_[slot].first_threat = narrow<std::int32_t>(threats_.size() - 1);
    }
  }
  is_protected_[level] = true;
}

// A fault f lies on a shortest path from x to y only if d(x, f) + d(f, y) is that path's length.
bool Sketch::may_pass_fault(std::uint32_t first_threat, Hops length) const {
  for (std::uint32_t threat = first_threat; threat != kNone; threat = threats_[threat].next) {
    if (tail_from_guard_[threats_[threat].guard] + threats_[threat].at_least <= length) return true;
  }
  return false;
}

// A point that the target's ball does not hold goes by its parent, which leads the search up. Each level adds its
// cover, which leads it down again. No answer's bound rests on this.
Distance Sketch::estimate(NodeIndex node) {
  const Node own = nodes_[node];
  if (own.estimate != kUnreachable) return own.estimate;
  const Scale& scale = nets_.levels()[own.level].scale;
  const auto& [ball, offset] = target_balls_[own.level];
  Distance guess = Distance{2} * nets_.levels().back().scale.ball;
  if (const std::optional<Distance> hops = ball.hops_to(own.point)) {
    guess = *hops + offset + scale.cover;
  } else if (own.parent != kNone) {
    const Level& above = nets_.levels()[own.level + 1];
    const Distance to_parent = above.first_child[own.parent] == own.point ? 0 : above.scale.cover;
    guess = estimate(node_of(own.level + 1, own.parent)) + to_parent + 1;
  }
  return nodes_[node].estimate = guess;
}

void Sketch::reach(NodeIndex node, NodeIndex previous, Distance distance) {
  if (nodes_[node].is_done || distance >= nodes_[node].distance) return;
  nodes_[node].distance = distance;
  nodes_[node].previous = previous;
  queue_.emplace_back(distance * kWeightOfDistance + (greed_ == 0 ? 0 : greed_ * estimate(node)), node);
  std::ranges::push_heap(queue_, std::greater<>());
}

void Sketch::follow_edges(const Node& tail, NodeIndex node, const Closures& closures) {
  const Level& own = nets_.levels()[tail.level];
  if (tail.level > 0 && !is_protected_[tail.level]) protect(tail.level);
  const std::uint32_t first_threat = slots_[slot_of(tail.level, tail.point)].first_threat;
  for (std::uint32_t threat = first_threat; threat != kNone; threat = threats_[threat].next) {
    tail_from_guard_[threats_[threat].guard] = threats_[threat].at_least;
  }
  const bool check_roads = tail.level == 0 && !closures.links.empty();
  for (const LevelEdge& edge : own.edges_of(tail.point, unpacked_)) {
    const Distance distance = tail.distance + edge.length;
    const Slot slot = slots_[slot_of(tail.level, edge.head)];
    if (slot.node != kNone && distance >= nodes_[slot.node].distance) continue;
    if (first_threat != kNone && may_pass_fault(slot.first_threat, edge.length)) continue;
    const NodeIndex head = node_of(tail.level, edge.head);
    if (nodes_[head].is_done) continue;
    if (check_roads && closures.find_link(own.vertex[tail.point], own.vertex[edge.head]) != nullptr) continue;
    reach(head, node, distance);
  }
  for (std::uint32_t threat = first_threat; threat != kNone; threat = threats_[threat].next) {
    tail_from_guard_[threats_[threat].guard] = kUnreachable;
  }
}

void Sketch::scan(NodeIndex node, const Closures& closures) {
  ++scanned_;
  nodes_[node].is_done = true;
  const Node tail = nodes_[node];
  if (tail.parent != kNone && nets_.levels()[tail.level + 1].first_child[tail.parent] == tail.point) {
    reach(node_of(tail.level + 1, tail.parent), node, tail.distance);
  }
  if (tail.level > 0) {
    const std::optional<PointIndex> twin = zones_.first_child_of(tail.level, tail.point);
    if (twin) reach(node_of(tail.level - 1, *twin), node, tail.distance);
  }
  follow_edges(tail, node, closures);
}

// A node is scanned once, however greedy the order, so a search that ends without the target has seen all that H joins
// to the source.
Distance Sketch::run(const Query& query, Distance greed) {
  for (const Node& node : nodes_) slots_[slot_of(node.level, node.point)].node = kNone;
  nodes_.clear();
  queue_.clear();
  greed_ = greed;
  const auto lowest_node = [&](Vertex vertex) { return node_of(0, nets_.stand_ins(vertex).front().point); };
  for (const Vertex closed : query.closures.vertices) nodes_[lowest_node(closed)].is_done = true;

  target_ = lowest_node(query.target);
  reach(lowest_node(query.source), kNone, 0);
  while (!queue_.empty()) {
    std::ranges::pop_heap(queue_, std::greater<>());
    const NodeIndex node = queue_.back().second;
    queue_.pop_back();
    if (node == target_) return nodes_[node].distance;
    if (!nodes_[node].is_done) scan(node, query.closures);
  }
  return kUnreachable;
}

Distance Sketch::search(const Query& query) {
  prepare(query);
  const Distance lower = nets_.bounds(query.source, query.target).lower;
  if (lower == kUnreachable) return kUnreachable;
  const double epsilon = nets_.epsilon();
  const Distance length = run(query, static_cast<Distance>(kWeightOfDistance * (1 + std::min(epsilon, 1.0))));
  const bool stands = length == kUnreachable || length <= lower ||
                      static_cast<long double>(length - lower) <= epsilon * static_cast<long double>(lower);
  return stands ? length : run(query, 0);
}

Distance Sketch::search_exactly(const Query& query) {
  prepare(query);
  return run(query, 0);
}

std::vector<Sketch::Leg> Sketch::legs() const {
  std::vector<Leg> legs;
  for (const Node* node = &nodes_[target_]; node->previous != kNone; node = &nodes_[node->previous]) {
    if (node->level != nodes_[node->previous].level) continue;
    legs.push_back({nets_.levels()[node->level].vertex[node->point], node->level});
  }
  std::ranges::reverse(legs);
  return legs;
}

}  // namespace byway::nets
