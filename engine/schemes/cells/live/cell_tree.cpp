#include "engine/schemes/cells/live/cell_tree.h"

#include <algorithm>

namespace byway::cells {
namespace {

/// Bounds the work of an update, whatever the insertions do to the separators. In min-plus steps; assembling a front
/// costs about as much as `kAssemblyPivots` of its pivots.
constexpr std::uint64_t kMostStepsForCell = std::uint64_t{1} << 22;
constexpr std::uint64_t kAssemblyPivots = 32;

std::uint64_t area(const LiveCell& cell) { return std::uint64_t{cell.front_size()} * cell.front_size(); }

}  // namespace

CellTree::CellTree(const View& view, std::span<const LiveVertex> number_of)
    : cells_(1), home_(number_of.size(), kNoCell) {
  cells_.reserve(view.cells.size());
  cells_.front().stays_open = true;
  RootPath path;
  path.push(view.root());
  copy_below(view, path, number_of, kRootCell);

  for (Vertex tail = 0; tail < view.vertex_count; ++tail) {
    const ArcList arcs = view.arcs[kForward].of(tail);
    for (std::size_t a = 0; a < arcs.neighbours.size(); ++a) {
      const Vertex head = arcs.neighbours[a];
      if (head >= view.vertex_count) throw DamagedLabels("the labels are damaged: an arc leads nowhere");
      if (head == tail || (a > 0 && head == arcs.neighbours[a - 1])) continue;
      const LiveArc arc{number_of[tail], number_of[head], arcs.weights[a]};
      cells_[holder(arc.tail, arc.head)].arcs.push_back(arc);
    }
  }
  for (LiveCell& cell : cells_) cell.arcs.shrink_to_fit();
}

void CellTree::copy_below(const View& view, RootPath& path, std::span<const LiveVertex> number_of, CellIndex index) {
  const Place place = path.last();
  const CellMatrix stored = view.matrix(place.index);
  LiveCell& cell = cells_[index];
  for (const Hub hub : stored.boundary) {
    if (hub >= place.hub_begin) throw DamagedLabels("the labels are damaged: a boundary lies below its cell");
    cell.boundary.push_back(number_of[path.vertex_of(hub)]);
  }
  cell.separator.assign(number_of.begin() + place.first, number_of.begin() + place.separator_end);
  for (const LiveVertex v : cell.separator) home_[v] = index;
  const std::size_t size = cell.boundary.size();
  cell.matrix.resize(size * size + kernels::kPadLanes);
  for (std::size_t from = 0; from < size; ++from) {
    for (std::size_t to = 0; to < size; ++to) cell.matrix[from * size + to] = stored.at(from, to);
  }
  front_area_ += area(cell);
  open_if_costly(index);

  for (int side = 0; side < 2 && !view.is_leaf(place); ++side) {
    const CellIndex child(narrow<std::uint32_t>(cells_.size()));
    cells_[index].children[side] = child;
    cells_.push_back({.parent = index, .depth = cells_[index].depth + 1});
    path.push(view.child(place, side));
    copy_below(view, path, number_of, child);
    path.pop();
  }
}

void CellTree::apply(std::span<const live::Change> changes) {
  for (const live::Change& change : changes) record({LiveVertex(change.tail), LiveVertex(change.head), change.weight});
  while (!spoiled_.empty()) {
    const CellIndex index = spoiled_.top();
    spoiled_.pop();
    LiveCell& cell = cells_[index];
    cell.is_spoiled = false;
    open_if_costly(index);
    if (!cell.stays_open && eliminate(cell)) spoil(cell.parent);
  }
}

void CellTree::record(const LiveArc& change) {
  if (home(change.tail) != kNoCell && home(change.head) != kNoCell) {
    const CellIndex index = holder(change.tail, change.head);
    std::vector<LiveArc>& arcs = cells_[index].arcs;
    const auto arc = std::ranges::find_if(
        arcs, [&](const LiveArc& own) { return own.tail == change.tail && own.head == change.head; });
    if (arc != arcs.end()) {
      arc->weight = change.weight;
      if (change.weight == kUnreachable) arcs.erase(arc);
      return spoil(index);
    }
  }
  if (change.weight == kUnreachable) return;
  make_room_for_arc(change.tail, change.head);
  const CellIndex index = holder(change.tail, change.head);
  cells_[index].arcs.push_back(change);
  spoil(index);
}

void CellTree::make_room_for_arc(LiveVertex u, LiveVertex v) {
  home_.resize(std::max({vertex_count(), u.value + 1, v.value + 1}), kNoCell);
  const CellIndex last_leaf(static_cast<std::uint32_t>(cells_.size() - 1));
  if (home_[u] == kNoCell) settle_in(u, home_[v] == kNoCell ? last_leaf : home_[v]);
  if (home_[v] == kNoCell) settle_in(v, home_[u]);

  if (cells_[home_[u]].depth > cells_[home_[v]].depth) std::swap(u, v);
  const CellIndex ancestor = common_ancestor(home_[u], home_[v]);
  if (ancestor != home_[u]) promote(u, ancestor);
  extend_boundaries(u, home_[v]);
}

void CellTree::settle_in(LiveVertex v, CellIndex index) {
  front_area_ += 2 * cells_[index].front_size() + 1;
  cells_[index].separator.push_back(v);
  home_[v] = index;
  spoil(index);
}

void CellTree::promote(LiveVertex v, CellIndex ancestor) {
  const CellIndex former = home_[v];
  LiveCell& cell = cells_[former];
  std::erase(cell.separator, v);
  front_area_ -= 2 * cell.front_size() + 1;
  settle_in(v, ancestor);
  extend_boundaries(v, former);
  for (const LiveArc& arc : std::exchange(cell.arcs, {})) {
    const CellIndex index = holder(arc.tail, arc.head);
    cells_[index].arcs.push_back(arc);
    spoil(index);
  }
}

void CellTree::extend_boundaries(LiveVertex v, CellIndex from) {
  for (CellIndex index = from; index != home_[v]; index = cells_[index].parent) {
    LiveCell& cell = cells_[index];
    if (std::ranges::find(cell.boundary, v) != cell.boundary.end()) return;
    front_area_ += 2 * cell.front_size() + 1;
    cell.boundary.push_back(v);
    spoil(index);
  }
}

CellIndex CellTree::common_ancestor(CellIndex a, CellIndex b) const {
  while (a != b) {
    CellIndex& later = a > b ? a : b;
    later = cells_[later].parent;
  }
  return a;
}

void CellTree::spoil(CellIndex index) {
  if (!std::exchange(cells_[index].is_spoiled, true)) spoiled_.push(index);
}

void CellTree::open_if_costly(CellIndex index) {
  if (area(cells_[index]) * (cells_[index].separator.size() + kAssemblyPivots) <= kMostStepsForCell) return;
  for (; !cells_[index].stays_open; index = cells_[index].parent) {
    cells_[index].stays_open = true;
    cells_[index].matrix = std::vector<Distance>();
  }
}

bool CellTree::eliminate(LiveCell& cell) {
  front_.reset(cell.boundary, cell.separator, home_.size());
  for (const LiveArc& arc : cell.arcs)
    front_.add_arc(front_.position_of(arc.tail.value), front_.position_of(arc.head.value), arc.weight);
  for (const CellIndex child : cell.children) {
    if (child != kNoCell)
      front_.add_matrix(MatrixOver<LiveVertex>{cells_[child].boundary, cells_[child].matrix.data()});
  }
  front_.eliminate();
  fresh_matrix_.clear();
  front_.append_matrix(fresh_matrix_);
  fresh_matrix_.resize(fresh_matrix_.size() + kernels::kPadLanes);

  // A boundary never shrinks, so a matrix of the same size is over the same vertices.
  if (fresh_matrix_ == cell.matrix) return false;
  cell.matrix = fresh_matrix_;
  return true;
}

}  // namespace byway::cells
