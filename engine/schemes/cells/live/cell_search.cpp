#include "engine/schemes/cells/live/cell_search.h"

#include <algorithm>
#include <functional>

#include "engine/schemes/cells/live/cell_tree.h"
#include "kernels/relax.h"

namespace byway::live {
namespace {

/// Changes do not make the tree inexact. It is still rebuilt now and then, which empties the log of changes.
constexpr std::uint64_t kShortestLifetime = 1024;
constexpr std::uint64_t kVerticesForEachUpdate = 32;
constexpr std::uint64_t kNegligibleArea = 1 << 14;

class CellSearch {
 public:
  explicit CellSearch(const CellTree& tree)
      : tree_(tree), node_of_(tree.vertex_count()), is_open_(tree.cells().size()) {}

  Distance distance(const Query& query) {
    if (tree_.home(query.source) == kNoCell || tree_.home(query.target) == kNoCell) return kUnreachable;
    assemble(query);
    const std::uint32_t target = node_of(query.target);
    heap_.assign(1, {0, node_of(query.source)});
    while (!heap_.empty()) {
      std::ranges::pop_heap(heap_, std::greater(), &Candidate::distance);
      const Candidate next = heap_.back();
      heap_.pop_back();
      if (next.node == target) return next.distance;
      if (!nodes_[next.node].is_done) settle(next);
    }
    return kUnreachable;
  }

 private:
  static constexpr std::uint32_t kEnd = ~std::uint32_t{0};

  /// A vertex in the separator of an opened cell, with the heads of its two lists.
  struct Node {
    Vertex vertex;
    std::uint32_t first_step = kEnd;
    std::uint32_t first_lane = kEnd;
    bool is_done = false;  ///< Settled or closed.
  };

  struct Step {
    std::uint32_t head;
    std::uint32_t next;
    Distance weight;
  };

  /// An unopened child of an opened cell. Only its least key is in the heap.
  struct Shortcuts {
    const Distance* matrix;
    std::uint32_t first_lane;
    std::uint32_t size;
    kernels::LeastKey least{kUnreachable, 0};
  };

  /// A node's place on the boundary of an unopened cell.
  struct Lane {
    std::uint32_t node;
    std::uint32_t shortcuts;
    std::uint32_t next;
  };

  struct Candidate {
    Distance distance;
    std::uint32_t node;
  };

  void assemble(const Query& query) {
    node_of_.resize(tree_.vertex_count());
    nodes_.clear();
    steps_.clear();
    shortcuts_.clear();
    lanes_.clear();
    potentials_.clear();
    open_root_path(tree_.home(query.source));
    open_root_path(tree_.home(query.target));
    for (const Vertex v : query.closures.vertices) {
      if (tree_.home(v) == kNoCell) continue;
      open_root_path(tree_.home(v));
      nodes_[node_of(v)].is_done = true;
    }
    for (const ClosedLink& link : query.closures.links) open_root_path(tree_.holder(link.tail, link.head));
    add_cell(0, query.closures);
    keys_.assign(lanes_.size(), kUnreachable);
  }

  void open_root_path(CellIndex index) {
    for (; index != kNoCell && !is_open_[index]; index = tree_.cells()[index].parent) is_open_[index] = true;
  }

  void add_cell(CellIndex index, const Closures& closures) {
    const LiveCell& cell = tree_.cells()[index];
    if (!is_open_[index] && !cell.stays_open) return add_shortcuts(cell);
    is_open_[index] = false;
    for (const Arc& arc : cell.arcs) {
      const std::uint32_t head = node_of(arc.head);
      Node& tail = nodes_[node_of(arc.tail)];
      const std::uint32_t next = std::exchange(tail.first_step, static_cast<std::uint32_t>(steps_.size()));
      steps_.push_back({head, next, closures.weight_of(arc.tail, arc.head, arc.weight)});
    }
    for (const CellIndex child : cell.children) {
      if (child != kNoCell) add_cell(child, closures);
    }
  }

  void add_shortcuts(const LiveCell& cell) {
    if (cell.boundary.size() < 2) return;
    const auto index = static_cast<std::uint32_t>(shortcuts_.size());
    auto lane = static_cast<std::uint32_t>(lanes_.size());
    shortcuts_.push_back({cell.matrix.data(), lane, static_cast<std::uint32_t>(cell.boundary.size())});
    lanes_.resize(lane + kernels::padded(cell.boundary.size()));
    potentials_.resize(lanes_.size(), kUnreachable);
    for (const Vertex v : cell.boundary) {
      const std::uint32_t node = node_of(v);
      lanes_[lane] = {node, index, std::exchange(nodes_[node].first_lane, lane)};
      potentials_[lane++] = nodes_[node].is_done ? kUnreachable : 0;
    }
  }

  std::uint32_t node_of(Vertex v) {
    std::uint32_t& node = node_of_[v];
    if (node >= nodes_.size() || nodes_[node].vertex != v) {
      node = static_cast<std::uint32_t>(nodes_.size());
      nodes_.push_back({v});
    }
    return node;
  }

  void settle(const Candidate& reached) {
    Node& node = nodes_[reached.node];
    node.is_done = true;
    for (std::uint32_t step = node.first_step; step != kEnd; step = steps_[step].next)
      offer(add(reached.distance, steps_[step].weight), steps_[step].head);
    for (std::uint32_t lane = node.first_lane; lane != kEnd; lane = lanes_[lane].next) {
      Shortcuts& cell = shortcuts_[lanes_[lane].shortcuts];
      const Distance* row = cell.matrix + std::size_t{lane - cell.first_lane} * cell.size;
      const kernels::LeastKey least = kernels_.wide({&keys_[cell.first_lane], &potentials_[cell.first_lane], cell.size},
                                                    lane - cell.first_lane, row, reached.distance);
      if (std::exchange(cell.least, least) != least) offer(least.key, lanes_[cell.first_lane + least.index].node);
    }
  }

  void offer(Distance distance, std::uint32_t node) {
    if (distance >= kUnreachable || nodes_[node].is_done) return;
    heap_.push_back({distance, node});
    std::ranges::push_heap(heap_, std::greater(), &Candidate::distance);
  }

  const CellTree& tree_;
  kernels::RelaxKernels kernels_ = kernels::active<kernels::RelaxKernels>();
  std::vector<std::uint32_t> node_of_;  ///< By vertex; stale unless the node names the vertex.
  std::vector<bool> is_open_;           ///< All false between queries.
  std::vector<Node> nodes_;
  std::vector<Step> steps_;
  std::vector<Shortcuts> shortcuts_;
  std::vector<Lane> lanes_;
  std::vector<Distance> keys_;
  std::vector<Distance> potentials_;  ///< 0, or infinite in a lane that is padding or done.
  std::vector<Candidate> heap_;
};

class CellOracle final : public Oracle {
 public:
  CellOracle(const ArraySet& labels, std::span<const Vertex> number_of)
      : tree_(labels, number_of), search_(tree_), fresh_area_(tree_.front_area()) {}

  void apply(std::span<const Change> changes) override { tree_.apply(changes); }
  Distance distance(const Query& query) override { return search_.distance(query); }

  std::uint64_t lifetime() const override {
    return std::max(kShortestLifetime, tree_.vertex_count() / kVerticesForEachUpdate);
  }
  bool is_worn() const override { return tree_.front_area() > fresh_area_ + fresh_area_ / 4 + kNegligibleArea; }

 private:
  CellTree tree_;
  CellSearch search_;
  std::uint64_t fresh_area_;
};

}  // namespace

std::unique_ptr<Oracle> make_cell_oracle(const ArraySet& labels, std::span<const Vertex> number_of) {
  return std::make_unique<CellOracle>(labels, number_of);
}

}  // namespace byway::live
