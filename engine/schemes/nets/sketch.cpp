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

Sketch::Sketch(const NetArrays& nets) : nets_(nets), first_node_{0} {
  for (const Level& level : nets.levels()) {
    first_node_.push_back(narrow<NodeIndex>(first_node_.back() + level.vertex.size()));
  }
  tentative_.resize(first_node_.back());
  nodes_.resize(first_node_.back());
}

Sketch::NodeIndex Sketch::node_of(std::size_t level, PointIndex point) const {
  if (point >= first_node_[level + 1] - first_node_[level]) [[unlikely]]
    nets_.levels()[level].vertex.stored().report_overrun(point, 1);
  return first_node_[level] + point;
}

std::size_t Sketch::level_of(NodeIndex node) const {
  return std::ranges::upper_bound(first_node_, node) - first_node_.begin() - 1;
}

/// Each with the largest offset of the vertices that share it.
std::vector<StandIn> Sketch::distinct_stand_ins(std::span<const Vertex> vertices, std::size_t level) const {
  std::vector<StandIn> stand_ins;
  stand_ins.reserve(vertices.size());
  for (const Vertex vertex : vertices) stand_ins.push_back(nets_.stand_ins(vertex)[level]);
  std::ranges::sort(stand_ins, std::greater<>(), [](StandIn each) { return std::pair(each.point, each.offset); });
  stand_ins.erase(std::ranges::unique(stand_ins, {}, &StandIn::point).begin(), stand_ins.end());
  return stand_ins;
}

void Sketch::clear() {
  for (const NodeRange range : admitted_) {
    std::fill(tentative_.begin() + range.begin, tentative_.begin() + range.end, 0);
    std::fill(nodes_.begin() + range.begin, nodes_.begin() + range.end, Node{});
  }
  admitted_.clear();
  threats_.clear();
  tail_from_guard_.clear();
  queue_.clear();
}

void Sketch::admit(std::size_t level, PointRange points) {
  if (points.begin >= points.end) throw DamagedLabels("the labels are damaged: a net point has no children");
  const NodeRange range{node_of(level, points.begin), node_of(level, points.end - 1) + 1};
  admitted_.push_back(range);
  std::fill(tentative_.begin() + range.begin, tentative_.begin() + range.end, kUnreachable);
}

// The counterpart of `NetArrays::add_part`.
void Sketch::admit_labels(std::span<const Vertex> centres) {
  const std::vector<Level>& levels = nets_.levels();
  const std::size_t top = levels.size() - 1;
  for (const StandIn stand_in : distinct_stand_ins(centres, top)) {
    for (const PointRange points : levels[top].points_within(stand_in.point, levels[top].scale.ball)) {
      admit(top, points);
    }
  }
  for (std::size_t level = top; level > 0; --level) {
    for (const StandIn stand_in : distinct_stand_ins(centres, level)) {
      for (const PointRange parents : levels[level].points_within(stand_in.point, levels[level].scale.zone)) {
        admit_children(level, parents);
      }
    }
  }
}

void Sketch::admit_children(std::size_t level, PointRange parents) {
  const Level& own = nets_.levels()[level];
  admit(level - 1, own.children_of(parents));
  NodeIndex parent = node_of(level, parents.begin);
  for (const PointIndex first_child : own.first_child.slice(parents.begin, parents.size())) {
    if (tentative_[parent] != 0) {
      nodes_[parent].below = node_of(level - 1, first_child);
      nodes_[nodes_[parent].below].above = parent;
    }
    ++parent;
  }
}

// A point outside the protected ball is farther from the fault than any edge of its level is long.
void Sketch::protect(std::span<const Vertex> faults) {
  for (std::size_t level = 1; level < nets_.levels().size(); ++level) {
    const Level& own = nets_.levels()[level];
    for (const StandIn stand_in : distinct_stand_ins(faults, level)) {
      const auto guard = static_cast<std::uint32_t>(tail_from_guard_.size());
      tail_from_guard_.push_back(kUnreachable);
      const Ball ball = own.ball_of(stand_in.point);
      for (std::size_t i = 0; i < ball.points.size(); ++i) {
        const auto at_least = static_cast<Hops>(ball.hops[i] - std::min<Distance>(ball.hops[i], stand_in.offset));
        const NodeIndex node = node_of(level, ball.points[i]);
        if (at_least > own.scale.edge_limit || tentative_[node] == 0) continue;
        threats_.push_back({guard, at_least, nodes_[node].first_threat});
        nodes_[node].first_threat = narrow<std::int32_t>(threats_.size() - 1);
      }
    }
  }
}

// A fault f lies on a shortest path from x to y only if d(x, f) + d(f, y) is that path's length.
bool Sketch::may_pass_fault(NodeIndex head, Hops length) const {
  for (std::uint32_t threat = nodes_[head].first_threat; threat != kNone; threat = threats_[threat].next) {
    if (tail_from_guard_[threats_[threat].guard] + threats_[threat].at_least <= length) return true;
  }
  return false;
}

void Sketch::reach(NodeIndex node, NodeIndex previous, Distance distance) {
  tentative_[node] = distance;
  nodes_[node].previous = previous;
  queue_.emplace_back(distance, node);
  std::ranges::push_heap(queue_, std::greater<>());
}

void Sketch::scan(NodeIndex node, const Closures& closures) {
  const Distance so_far = tentative_[node];
  for (const NodeIndex twin : {nodes_[node].above, nodes_[node].below}) {
    if (twin != kNone && so_far < tentative_[twin]) reach(twin, node, so_far);
  }

  const std::uint32_t first_threat = nodes_[node].first_threat;
  for (std::uint32_t threat = first_threat; threat != kNone; threat = threats_[threat].next) {
    tail_from_guard_[threats_[threat].guard] = threats_[threat].at_least;
  }
  const std::size_t level = level_of(node);
  const Level& own = nets_.levels()[level];
  const PointIndex point = node - first_node_[level];
  const bool check_roads = level == 0 && !closures.links.empty();
  for (const LevelEdge& edge : own.edges_of(point)) {
    const NodeIndex head = node_of(level, edge.head);
    if (so_far + edge.length >= tentative_[head]) continue;
    if (first_threat != kNone && may_pass_fault(head, edge.length)) continue;
    if (check_roads && closures.find_link(own.vertex[point], own.vertex[edge.head]) != nullptr) continue;
    reach(head, node, so_far + edge.length);
  }
  for (std::uint32_t threat = first_threat; threat != kNone; threat = threats_[threat].next) {
    tail_from_guard_[threats_[threat].guard] = kUnreachable;
  }
}

Distance Sketch::search(const Query& query) {
  const auto lowest_node = [&](Vertex vertex) { return node_of(0, nets_.stand_ins(vertex).front().point); };
  clear();
  const std::vector<Vertex> faults = faults_of(query.closures);
  std::vector<Vertex> centres = faults;
  centres.insert(centres.end(), {query.source, query.target});
  admit_labels(centres);
  protect(faults);
  for (const Vertex closed : query.closures.vertices) tentative_[lowest_node(closed)] = 0;

  target_ = lowest_node(query.target);
  reach(lowest_node(query.source), kNone, 0);
  while (!queue_.empty()) {
    std::ranges::pop_heap(queue_, std::greater<>());
    const auto [distance, node] = queue_.back();
    queue_.pop_back();
    if (node == target_) return distance;
    if (distance == tentative_[node]) scan(node, query.closures);
  }
  return kUnreachable;
}

std::vector<Sketch::Leg> Sketch::legs() const {
  std::vector<Leg> legs;
  for (NodeIndex node = target_; nodes_[node].previous != kNone; node = nodes_[node].previous) {
    const std::size_t level = level_of(node);
    if (level != level_of(nodes_[node].previous)) continue;
    legs.push_back({nets_.levels()[level].vertex[node - first_node_[level]], level});
  }
  std::ranges::reverse(legs);
  return legs;
}

}  // namespace byway::nets
