#include "engine/schemes/cells/live/cell_search.h"

#include <algorithm>

#include "engine/schemes/cells/live/cell_tree.h"
#include "engine/schemes/cells/query/frontier.h"

namespace byway::cells {
namespace {

/// Changes do not make the tree inexact. It is still rebuilt now and then, which empties the log of changes.
constexpr std::uint64_t kShortestLifetime = 1024;
constexpr std::uint64_t kVerticesForEachUpdate = 32;
constexpr std::uint64_t kNegligibleArea = 1 << 14;

template <class T>
std::uint32_t count(const std::vector<T>& list) {
  return static_cast<std::uint32_t>(list.size());
}

class CellSearch {
 public:
  explicit CellSearch(const CellTree& tree)
      : tree_(tree), slot_of_(tree.vertex_count()), is_open_(tree.cells().size()) {}

  Distance distance(const Query& query) {
    const LiveVertex source(query.source);
    const LiveVertex target(query.target);
    if (tree_.home(source) == kNoCell || tree_.home(target) == kNoCell) return kUnreachable;
    slot_of_.resize(tree_.vertex_count());
    nodes_.clear();
    steps_.clear();
    cliques_.clear();
    const Slot start = open_at(source);
    const Slot goal = open_at(target);
    open_round(query.closures);
    fill_frontier();
    reach(start, 0);
    while (const std::optional<Settled> settled = frontier_.settle()) {
      if (settled->slot == goal) return settled->distance;
      expand(nodes_[settled->slot], settled->distance);
    }
    return kUnreachable;
  }

 private:
  /// Updates can make a separator of any size, so the frontier's separators are simply runs of this many slots.
  static constexpr std::uint32_t kRun = 16;

  /// An overlay vertex, with the heads of its two linked lists.
  struct Node {
    LiveVertex vertex;
    std::uint32_t first_step = kNoIndex;
    std::uint32_t first_lane = kNoIndex;
    bool is_closed = false;
  };

  struct Step {
    Slot head;
    std::uint32_t next;
    Distance weight;
  };

  /// A node's place on the boundary of a clique.
  struct Lane {
    std::uint32_t clique;
    std::uint32_t lane;
    std::uint32_t next;
  };

  Slot open_at(LiveVertex v) {
    open_root_path(tree_.home(v));
    return slot_of(v);
  }

  void open_root_path(CellIndex index) {
    for (; index != kNoCell && !is_open_[index.value]; index = tree_.cells()[index].parent)
      is_open_[index.value] = true;
  }

  void open_round(const Closures& closures) {
    for (const Vertex v : closures.vertices) {
      if (tree_.home(LiveVertex(v)) != kNoCell) nodes_[open_at(LiveVertex(v))].is_closed = true;
    }
    for (const ClosedLink& link : closures.links)
      open_root_path(tree_.holder(LiveVertex(link.tail), LiveVertex(link.head)));
    lanes_.clear();
    add_cell(kRootCell, closures);
  }

  void add_cell(CellIndex index, const Closures& closures) {
    const LiveCell& cell = tree_.cells()[index];
    if (!is_open_[index.value] && !cell.stays_open) return add_clique(cell);
    is_open_[index.value] = false;
    for (const LiveArc& arc : cell.arcs) {
      const Slot head = slot_of(arc.head);
      Node& tail = nodes_[slot_of(arc.tail)];
      const std::uint32_t next = std::exchange(tail.first_step, count(steps_));
      steps_.push_back({head, next, closures.weight_of(arc.tail.value, arc.head.value, arc.weight)});
    }
    for (const CellIndex child : cell.children) {
      if (child != kNoCell) add_cell(child, closures);
    }
  }

  void add_clique(const LiveCell& cell) {
    if (cell.boundary.size() < 2) return;
    for (std::uint32_t lane = 0; lane < cell.boundary.size(); ++lane) {
      Node& node = nodes_[slot_of(cell.boundary[lane])];
      lanes_.push_back({count(cliques_), lane, std::exchange(node.first_lane, count(lanes_))});
    }
    cliques_.push_back({cell.boundary, cell.matrix.data()});
  }

  Slot slot_of(LiveVertex v) {
    Slot& slot = slot_of_[v];
    if (slot.value >= nodes_.size() || nodes_[slot].vertex != v) {
      slot = Slot(count(nodes_));
      nodes_.push_back({v});
    }
    return slot;
  }

  void fill_frontier() {
    frontier_.reset(group_of(Slot(count(nodes_) - 1)) + 1, nodes_.size());
    for (Slot first; first.value < nodes_.size(); first = first + kRun) {
      const std::uint32_t size = std::min(kRun, count(nodes_) - first.value);
      Distance* const potentials = frontier_.add_separator(group_of(first), first, size);
      for (std::uint32_t i = 0; i < size; ++i) potentials[i] = nodes_[first + i].is_closed ? kUnreachable : 0;
    }
    for (std::uint32_t clique = 0; clique < cliques_.size(); ++clique) {
      const std::span<const LiveVertex> boundary = cliques_[clique].boundary;
      frontier_.add_clique(clique, boundary.size(), [&](std::size_t lane) { return slot_of_[boundary[lane]]; });
    }
  }

  /// The cliques are the first groups.
  std::uint32_t group_of(Slot slot) const { return count(cliques_) + slot.value / kRun; }
  void reach(Slot slot, Distance distance) { frontier_.relax_arc(group_of(slot), slot, distance); }

  void expand(const Node& node, Distance distance) {
    for (std::uint32_t i = node.first_step; i != kNoIndex; i = steps_[i].next)
      reach(steps_[i].head, add(distance, steps_[i].weight));
    for (std::uint32_t i = node.first_lane; i != kNoIndex; i = lanes_[i].next) {
      const auto [clique, lane, next] = lanes_[i];
      const MatrixOver<LiveVertex>& matrix = cliques_[clique];
      const Distance* const row = static_cast<const Distance*>(matrix.entries) + lane * matrix.boundary.size();
      matrix.prefetch_row(frontier_.relax_row(clique, lane, row, distance));
    }
  }

  const CellTree& tree_;
  IndexedBy<LiveVertex, Slot> slot_of_;  ///< Stale unless the node names the vertex.
  std::vector<bool> is_open_;            ///< By cell. All false between queries.
  IndexedBy<Slot, Node> nodes_;
  std::vector<Step> steps_;
  std::vector<Lane> lanes_;
  std::vector<MatrixOver<LiveVertex>> cliques_;
  Frontier frontier_;
};

class CellOracle final : public live::Oracle {
 public:
  CellOracle(const View& view, std::span<const LiveVertex> number_of)
      : tree_(view, number_of), search_(tree_), fresh_area_(tree_.front_area()) {}

  void apply(std::span<const live::Change> changes) override { tree_.apply(changes); }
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

std::unique_ptr<live::Oracle> make_oracle(const View& view, std::span<const LiveVertex> number_of) {
  return std::make_unique<CellOracle>(view, number_of);
}

}  // namespace byway::cells
