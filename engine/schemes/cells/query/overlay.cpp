#include "engine/schemes/cells/query/overlay.h"

#include <algorithm>

#include "engine/schemes/cells/query/scratch.h"

namespace byway::cells {
namespace {

/// A binary search without a branch on the values, which would be mispredicted half the time.
std::size_t count_below(std::span<const Vertex> ascending, Vertex v) {
  if (ascending.empty()) return 0;
  std::uint32_t low = 0;
  for (auto count = static_cast<std::uint32_t>(ascending.size()); count > 1; count -= count / 2) {
    low = either(ascending[low + count / 2] < v, low + count / 2, low);
  }
  return low + static_cast<std::size_t>(ascending[low] < v);
}

}  // namespace

void report_bad_boundary() { throw DamagedLabels("the labels are damaged: a boundary does not match its cell"); }

void Overlay::open(std::span<const Vertex> spoilers, const Endpoint& start, const Endpoint& goal) {
  spoilers_ = spoilers;
  start_ = start;
  goal_ = goal;
  cells_.clear();
  firsts_.clear();
  opened_firsts_.clear();
  clique_cells_.clear();
  slot_count_ = 0;
  add(view_.root(), kNoIndex, spoilers);
  firsts_.seal();
  prefetch();
}

void Overlay::add(const Place& place, std::uint32_t parent, std::span<const Vertex> spoilers) {
  const bool has_start = place.contains(start_.vertex);
  const bool has_goal = place.contains(goal_.vertex);
  const bool opened = !spoilers.empty() || (has_start && (has_goal || !is_clear(place, start_))) ||
                      (has_goal && !is_clear(place, goal_));
  const auto index = static_cast<std::uint32_t>(cells_.size());
  const OverlayCell* const above = parent == kNoIndex ? nullptr : &cells_[parent];
  const bool follows_parent =
      above != nullptr && above->first_slot + above->place.separator_size() == Slot(slot_count_);
  const std::uint32_t chain_top = follows_parent ? above->chain_top : index;
  cells_.push_back({place, parent, opened ? Slot(slot_count_) : kNoSlot, chain_top,
                    static_cast<std::uint32_t>(spoilers.data() - spoilers_.data())});
  firsts_.push_back(place.first);
  if (!opened) return clique_cells_.push_back(&view_.cell_at(place.index));
  if (place.separator_size() > 0) opened_firsts_.push_back(place.first);

  grow_to(slot_cells_, std::size_t{slot_count_} + place.separator_size() + kFillBlock);
  fill_blocks(slot_cells_.data() + slot_count_, place.separator_size(), index);
  slot_count_ += place.separator_size();
  if (view_.is_leaf(place)) return;
  const Place left = view_.child(place, 0);
  const Place right = view_.child(place, 1);
  const std::size_t here = count_below(spoilers, left.first);
  const std::size_t before_right = count_below(spoilers, right.first);
  if (left.first != left.end) add(left, index, spoilers.subspan(here, before_right - here));
  if (right.first != right.end) add(right, index, spoilers.subspan(before_right));
}

// Starts to fetch what the search may need. A prefetch stalls on a TLB miss; in short loops, those stalls overlap.
void Overlay::prefetch() const {
  const ArcArrays& arcs = view_.arcs[start_.outward];
  const RowArrays& rows = view_.rows[start_.outward];
  for (const Vertex first : opened_firsts_) {
    arcs.first_arc.prefetch(first);
    if (view_.has_rows) rows.start.prefetch(first);
  }
  for (const Cell* cell : clique_cells_) {
    view_.boundaries.prefetch(cell->boundary_begin);
    view_.matrices.prefetch(cell->matrix_begin());
  }
  for (const Vertex first : opened_firsts_) {
    const ArcIndex first_arc = arcs.first_arc[first];
    arcs.neighbour.prefetch(first_arc);
    arcs.neighbour.prefetch(first_arc + kLineEntries);
    arcs.weight.prefetch(first_arc);
    if (view_.has_rows) rows.prefetch_page(first);
  }
}

bool Overlay::is_clear(const Place& place, const Endpoint& endpoint) const {
  if (endpoint.clear_radius == 0) return false;
  const RowArrays& rows = view_.rows[endpoint.outward];
  const kernels::PackedRow row = endpoint.prefix(rows, place.hub_begin);
  return std::ranges::all_of(view_.boundary(place.index), [&](Hub hub) {
    if (hub >= place.hub_begin) report_bad_boundary();
    const Distance distance = rows.entry(row, hub);
    return distance < endpoint.clear_radius || distance == kUnreachable;
  });
}

RootPath Overlay::path_to(std::uint32_t cell) const {
  RootPath path = cells_[cell].parent == kNoIndex ? RootPath() : path_to(cells_[cell].parent);
  path.push(cells_[cell].place);
  return path;
}

}  // namespace byway::cells
