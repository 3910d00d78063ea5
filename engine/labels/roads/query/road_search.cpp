#include "engine/labels/roads/query/road_search.h"

namespace byway::roads {

void RoadSearch::start_at(Vertex folded_node, const Changes& changes) {
  run(view_.road_of(folded_node), folded_node, 0, changes);
}

void RoadSearch::enter(const Road& road, int end, const Changes& changes) {
  const Vertex hop = road.hop[end];
  const StoredArcs out = view_.catalog().arcs_from(road.junction[end]);
  const auto found = std::ranges::lower_bound(out.heads, hop);
  const Distance weight =
      found != out.heads.end() && *found == hop ? out.weights[found - out.heads.begin()] : kUnreachable;
  run(road, hop, changes.link_weight(road.junction[end], hop, weight), changes);
}

std::size_t RoadSearch::bucket_of(Vertex node) const {
  std::size_t bucket = (node * 0x9E3779B1U) >> 23;
  while (buckets_[bucket] != kNone && reached_[buckets_[bucket]].node != node) bucket = (bucket + 1) % buckets_.size();
  return bucket;
}

Distance RoadSearch::to_node(Vertex node) const {
  const Index index = buckets_[bucket_of(node)];
  return index == kNone ? kUnreachable : reached_[index].distance;
}

void RoadSearch::reach(Vertex node, Index parent, Distance distance) {
  Index& index = buckets_[bucket_of(node)];
  if (index == kNone) {
    if (reached_.size() == kMostNodesInRoad) RoadView::report_damage();
    index = static_cast<Index>(reached_.size());
    reached_.push_back({node, kNone, kUnreachable});
  }
  if (distance >= reached_[index].distance) return;
  reached_[index] = {node, parent, distance};
  queue_.emplace_back(distance, index);
  std::ranges::push_heap(queue_, std::greater());
}

void RoadSearch::run(const Road& road, Vertex start, Distance distance, const Changes& changes) {
  reached_.clear();
  queue_.clear();
  buckets_.fill(kNone);
  to_end_.fill(kUnreachable);
  if (!changes.closes(start)) reach(start, kNone, distance);
  while (!queue_.empty()) {
    std::ranges::pop_heap(queue_, std::greater());
    const auto [so_far, index] = queue_.back();
    queue_.pop_back();
    if (so_far > reached_[index].distance) continue;
    const Vertex node = reached_[index].node;
    const StoredArcs out = view_.catalog().arcs_from(node);
    for (std::size_t i = 0; i < out.heads.size(); ++i) {
      const Vertex head = out.heads[i];
      const Distance further = add(so_far, changes.link_weight(node, head, std::min(out.weights[i], kPathLimit)));
      if (head == road.junction[0] || head == road.junction[1]) {
        Distance& to_end = to_end_[head == road.junction[0] && node == road.hop[0] ? 0 : 1];
        to_end = std::min(to_end, further);
      } else if (!changes.closes(head)) {
        reach(head, index, further);
      }
    }
  }
}

void RoadSearch::append_way_to(Vertex node, std::vector<Vertex>& route) const {
  if (to_node(node) == kUnreachable) RoadView::report_damage();
  const auto before = static_cast<std::ptrdiff_t>(route.size());
  for (Index index = buckets_[bucket_of(node)]; index != kNone; index = reached_[index].parent)
    route.push_back(reached_[index].node);
  std::reverse(route.begin() + before, route.end());
}

}  // namespace byway::roads
