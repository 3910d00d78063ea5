// Augmenting paths, as in flow_cut.cpp: each search is best-first towards the sinks, and what a failed one reached is
// on the source side for good. Here edges have capacities, and nodes have none.
#include "engine/separators/top/coarse_cut.h"

#include <algorithm>
#include <utility>

#include "engine/parallel/interrupt.h"
#include "engine/separators/flow_cut.h"

namespace byway::separators {
namespace {

class EdgeFlow {
 public:
  EdgeFlow(const Piece& piece, std::span<const ArcIndex> opposite, std::span<const std::uint32_t> positions,
           std::uint32_t position_count)
      : shape_(piece.shape), opposite_(opposite), residual_(piece.capacity), nodes_(shape_.size()) {
    for (Vertex node = 0; node < shape_.size(); ++node) nodes_[node].position = positions[node];
    bucket_.assign(position_count, kNoVertex);
  }

  void add_source(Vertex node) { nodes_[node].seen_in = kSourceSide; }
  void add_sink(Vertex node) { nodes_[node].is_sink = true; }
  bool is_on_source_side(Vertex node) const { return nodes_[node].seen_in == kSourceSide; }

  /// Tries to send more from `source`.
  bool augment(Vertex source) {
    ++search_;
    reached_.clear();
    std::uint32_t top = 0;
    std::uint32_t bottom = std::numeric_limits<std::uint32_t>::max();
    Vertex waiting = 0;
    for (Vertex from = source;;) {
      for (ArcIndex edge = shape_.first_neighbour[from]; edge < shape_.first_neighbour[from + 1]; ++edge) {
        const Vertex to = shape_.neighbour[edge];
        Node& node = nodes_[to];
        if (node.seen_in >= search_ || residual_[edge] == 0) continue;
        node.seen_in = search_;
        node.entered_by = edge;
        if (node.is_sink) {
          if (waiting > 0) std::fill(bucket_.begin() + bottom, bucket_.begin() + top + 1, kNoVertex);
          send(source, to);
          return true;
        }
        reached_.push_back(to);
        node.next_in_bucket = std::exchange(bucket_[node.position], to);
        top = std::max(top, node.position);
        bottom = std::min(bottom, node.position);
        ++waiting;
      }
      if (waiting-- == 0) break;
      while (bucket_[top] == kNoVertex) --top;
      from = bucket_[top];
      bucket_[top] = nodes_[from].next_in_bucket;
    }
    for (const Vertex node : reached_) add_source(node);
    return false;
  }

 private:
  static constexpr std::uint32_t kSourceSide = std::numeric_limits<std::uint32_t>::max();

  struct Node {
    std::uint32_t seen_in = 0;
    std::uint32_t position = 0;
    ArcIndex entered_by = 0;
    Vertex next_in_bucket = kNoVertex;
    bool is_sink = false;
  };

  void send(Vertex source, Vertex sink) {
    const auto before = [&](Vertex node) { return shape_.neighbour[opposite_[nodes_[node].entered_by]]; };
    std::uint32_t amount = std::numeric_limits<std::uint32_t>::max();
    for (Vertex node = sink; node != source; node = before(node))
      amount = std::min(amount, residual_[nodes_[node].entered_by]);
    for (Vertex node = sink; node != source; node = before(node)) {
      residual_[nodes_[node].entered_by] -= amount;
      residual_[opposite_[nodes_[node].entered_by]] += amount;
    }
  }

  const Subgraph& shape_;
  std::span<const ArcIndex> opposite_;
  std::vector<std::uint32_t> residual_;
  std::vector<Node> nodes_;
  std::vector<Vertex> bucket_;
  std::vector<Vertex> reached_;
  std::uint32_t search_ = 0;
};

std::vector<Vertex> by_position(std::span<const Vertex> nodes, std::span<const std::uint32_t> positions,
                                std::uint32_t position_count) {
  std::vector<Vertex> next(position_count + 1);
  for (const Vertex node : nodes) ++next[positions[node] + 1];
  std::inclusive_scan(next.begin(), next.end(), next.begin());
  std::vector<Vertex> order(nodes.size());
  for (const Vertex node : nodes) order[next[positions[node]]++] = node;
  return order;
}

/// The shortest prefix of `nodes` that has `vertices` vertices.
template <class Nodes>
std::size_t prefix_with(const Piece& piece, const Nodes& nodes, Vertex vertices) {
  std::size_t count = 0;
  for (Vertex sum = 0; sum < vertices; ++count) sum += piece.size[nodes[count]];
  return count;
}

}  // namespace

CoarseCut CoarseCutter::cut(int direction) const {
  CoarseCut cut{.sides = std::vector(piece_.node_count(), kRight)};
  if (survey_.main_component().empty()) {
    survey_.place_other_components(cut.sides, {0, 0});
    return cut;
  }
  std::vector<std::uint32_t> positions;
  const std::uint32_t position_count = survey_.positions(direction, positions);
  cut.order = by_position(survey_.main_component(), positions, position_count);
  const std::span<const Vertex> order = cut.order;
  Vertex vertices = 0;
  for (const Vertex node : order) vertices += piece_.size[node];

  EdgeFlow flow(piece_, opposite_, positions, position_count);
  const auto sources = order.first(prefix_with(piece_, order, vertices / kTerminalShare));
  for (const Vertex node : sources) flow.add_source(node);
  for (const Vertex node : order.last(prefix_with(piece_, std::views::reverse(order), vertices / kTerminalShare)))
    flow.add_sink(node);
  std::uint64_t paths = 0;
  for (const Vertex source : sources) {
    for (; paths <= most_paths_ && flow.augment(source); ++paths) poll_interrupt();
  }

  const std::size_t half = prefix_with(piece_, order, vertices / 2);
  std::array<Vertex, 2> sizes{};
  for (std::size_t i = 0; i < order.size(); ++i) {
    const bool is_left = paths <= most_paths_ ? flow.is_on_source_side(order[i]) : i < half;
    sizes[cut.sides[order[i]] = is_left ? kLeft : kRight] += piece_.size[order[i]];
  }
  double capacity = 0;
  for (const Vertex node : order) {
    if (cut.sides[node] == kRight) continue;
    for (ArcIndex edge = piece_.shape.first_neighbour[node]; edge < piece_.shape.first_neighbour[node + 1]; ++edge)
      capacity += cut.sides[piece_.shape.neighbour[edge]] == kRight ? piece_.capacity[edge] : 0;
  }
  cut.score = score_of(capacity, sizes[kLeft], sizes[kRight]);
  survey_.place_other_components(cut.sides, sizes);
  return cut;
}

}  // namespace byway::separators
