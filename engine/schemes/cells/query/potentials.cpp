#include "engine/schemes/cells/query/potentials.h"

#include "engine/schemes/cells/query/scratch.h"

namespace byway::cells {
namespace {

/// How many of a separator's vertices are hubs of `goal`, so that the goal's own row has their distances.
Vertex count_hubs_of(Vertex goal, const Place& place) {
  return place.contains(goal) ? place.hubs_shared_with(goal) - place.hub_begin : 0;
}

}  // namespace

void Potentials::make_room(std::size_t cells, std::size_t slots) {
  grow_to(progress_, cells + kFillBlock);
  grow_to(ways_out_, cells);
  grow_to(rows_, slots);
}

void Potentials::aim(Direction direction, const TripEnd& goal, const Closures& closures) {
  direction_ = direction;
  goal_ = view_.has_rows ? goal.vertex : kNoVertex;
  closures_ = &closures;
  goal_end_ = goal;
  make_room(overlay_.cells().size(), overlay_.slot_count());
  fill_blocks(progress_.data(), overlay_.cells().size(), Progress::kUntouched);
}

// The rows of all the cells on the way up are asked for before the first is read.
void Potentials::add_to_frontier(std::uint32_t index) {
  const OverlayCell& cell = overlay_.cells()[index];
  if (goal_ != kNoVertex && progress_[index] == Progress::kUntouched) fetch(index);
  if (index != 0) prepare(cell.parent);
  progress_[index] = Progress::kAdded;

  const Place& place = cell.place;
  Distance* const potentials = frontier_.add_separator(index, cell.first_slot, place.separator_size());
  if (goal_ != kNoVertex) {
    compute(index, potentials);
  } else {
    std::fill_n(potentials, place.separator_size(), 0);
  }
  for (const Vertex v : overlay_.spoilers_from(cell)) {
    if (v >= place.separator_end) break;
    if (closures_->closes(v)) potentials[v - place.first] = kUnreachable;
  }
  for (const Vertex v : repair_.closed_in_separator(place)) potentials[v - place.first] = kUnreachable;
}

// A cell that holds the goal reaches it by the goal's own hubs. The first cell off the goal's root path reaches it
// through its boundary, and the cells below that one do the same.
void Potentials::fetch(std::uint32_t index) {
  const OverlayCell& cell = overlay_.cells()[index];
  if (index != 0 && progress_[cell.parent] == Progress::kUntouched) fetch(cell.parent);
  progress_[index] = Progress::kFetching;
  const Place& place = cell.place;
  HubRange hubs;
  if (place.contains(goal_)) {
    hubs = {0, place.hubs_shared_with(goal_)};
  } else if (const Place& parent = overlay_.cells()[cell.parent].place;
             parent.contains(goal_) && !parent.separates(goal_)) {
    const std::span<const Hub> boundary = view_.boundary(place.index);
    if (!boundary.empty()) {
      // A fused entry misses the terminals above it, but those are hubs of this cell too.
      const std::span<const HubTerminal> terminals = goal_end_.terminals();
      hubs.first = std::min<std::uint32_t>(boundary.front(), terminals.empty() ? kMostHubs : terminals.back().hub);
      if (boundary.back() < hubs.first) report_bad_boundary();
      hubs.count = boundary.back() + 1U - hubs.first;
    }
  } else {
    hubs = ways_out_[cell.parent];
  }
  ways_out_[index] = hubs;

  const RowArrays rows = view_.rows[direction_];
  const Vertex known = count_hubs_of(goal_, place);
  kernels::PackedRow* next = rows_.data() + cell.first_slot.value + known;
  const std::size_t offset_bytes = std::size_t{hubs.count} * sizeof(std::uint16_t);
  const void* last_base = nullptr;
  for (const RowStart start : rows.start.slice(place.first + known, place.separator_size() - known)) {
    const kernels::PackedRow row = *next++ = rows.part(start, hubs);
    prefetch_bytes(row.offset, offset_bytes);
    if (row.base != last_base) prefetch_bytes(last_base = row.base, std::size_t{hubs.count} * rows.base.width());
  }
}

void Potentials::compute(std::uint32_t index, Distance* results) const {
  const OverlayCell& cell = overlay_.cells()[index];
  const RowArrays& goal_rows = view_.rows[opposite(direction_)];
  const Vertex known = count_hubs_of(goal_, cell.place);
  if (known > 0) {
    view_.row_kernels.unpack(goal_end_.part(goal_rows, {cell.place.hub_begin, known}), known, results);
    lower_by_terminals_above(cell.place, known, results);
  }
  if (known == cell.place.separator_size()) return;
  const HubRange hubs = ways_out_[index];
  view_.row_kernels.scan_each(goal_end_.part(goal_rows, hubs),
                              {rows_.data() + cell.first_slot.value + known, cell.place.separator_size() - known},
                              hubs.count, results + known);
}

void Potentials::lower_by_terminals_above(const Place& place, Vertex count, Distance* results) const {
  const RowArrays& rows = view_.rows[direction_];
  for (const HubTerminal& terminal : goal_end_.terminals()) {
    for (Vertex v = std::max(place.first, terminal.vertex + 1); v < place.first + count; ++v) {
      Distance& least = results[v - place.first];
      least = std::min(least, rows.entry(rows.start_of(v), terminal.hub) + terminal.offset);
    }
  }
}

}  // namespace byway::cells
