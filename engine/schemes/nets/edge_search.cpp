#include "engine/schemes/nets/edge_search.h"

#include <algorithm>
#include <utility>

namespace byway::nets {

std::span<const Vertex> EdgeSearch::run(Vertex source, std::span<const PointIndex> point_at, Hops edge_limit) {
  for (const Vertex vertex : seen_) marks_[vertex] = {};
  seen_.assign(1, source);
  marks_[source].hops = 0;
  last_layer_ = 0;
  changed_.clear();
  heads_.clear();

  // Beyond a layer that is wholly served, so is everything.
  const auto is_unserved = [&](Vertex vertex) { return marks_[vertex].slack == kUnserved; };
  std::span<const Vertex> layer = seen_;
  for (Hops hops = 1; hops <= edge_limit && std::ranges::any_of(layer, is_unserved); ++hops) {
    add_layer(hops);
    layer = std::span(seen_).subspan(last_layer_);
    for (const Vertex vertex : layer) {
      if (!is_unserved(vertex) || point_at[vertex] == kNotAPoint) continue;
      spread_slack();
      if (!is_unserved(vertex)) continue;
      heads_.push_back(vertex);
      marks_[vertex].slack = static_cast<std::int32_t>(thinning_.allowance(hops));
      changed_.push_back(vertex);
    }
  }
  std::ranges::sort(heads_);
  return heads_;
}

std::span<const Vertex> EdgeSearch::widen(Hops radius) {
  for (std::size_t i = last_layer_; i < seen_.size() && hops_to(seen_[i]) < radius; ++i) {
    const Hops hops = hops_to(seen_[i]) + 1;
    for (const ArcIndex a : graph_.arcs_from(seen_[i])) {
      if (hops_to(graph_.head[a]) != kUnseen) continue;
      marks_[graph_.head[a]].hops = hops;
      seen_.push_back(graph_.head[a]);
    }
  }
  return seen_;
}

void EdgeSearch::add_layer(Hops hops) {
  const std::size_t previous_layer = std::exchange(last_layer_, seen_.size());
  for (std::size_t i = previous_layer; i < last_layer_; ++i) {
    const std::int32_t slack = marks_[seen_[i]].slack;
    for (const ArcIndex a : graph_.arcs_from(seen_[i])) {
      Mark& head = marks_[graph_.head[a]];
      if (head.hops < hops) continue;
      if (head.hops == kUnseen) seen_.push_back(graph_.head[a]);
      head = {hops, std::max(head.slack, slack)};
    }
  }
  for (const Vertex vertex : std::span(seen_).subspan(last_layer_)) {
    if (marks_[vertex].slack > 0) changed_.push_back(vertex);
  }
}

// A step away from the source wastes nothing, one within a layer wastes a hop, and one back wastes two.
void EdgeSearch::spread_slack() {
  for (std::size_t next = 0; next < changed_.size(); ++next) {
    const Mark tail = marks_[changed_[next]];
    for (const ArcIndex a : graph_.arcs_from(changed_[next])) {
      Mark& head = marks_[graph_.head[a]];
      if (head.hops == kUnseen) continue;
      const std::int32_t slack = tail.slack - static_cast<std::int32_t>(tail.hops + 1 - head.hops);
      if (slack <= head.slack) continue;
      head.slack = slack;
      changed_.push_back(graph_.head[a]);
    }
  }
  changed_.clear();
}

Vertex EdgeSearch::towards_source(Vertex vertex) const {
  ArcIndex a = graph_.first_out[vertex];
  while (hops_to(graph_.head[a]) >= hops_to(vertex)) ++a;
  return graph_.head[a];
}

}  // namespace byway::nets
