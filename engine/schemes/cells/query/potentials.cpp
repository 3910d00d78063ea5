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
  grow_to(ways_out_, cells);
  grow_to(rows_, slots);
}

void Potentials::aim(Direction direction, Vertex goal) {
  direction_ = direction;
  goal_ = goal;
  goal_row_ = view_.rows[opposite(direction)].start[goal];
}

void Potentials::announce(std::uint32_t index) {
  const OverlayCell& cell = overlay_.cells()[index];
  const Place& place = cell.place;
  HubRange hubs;
  if (place.contains(goal_)) {
    hubs = {0, place.hubs_shared_with(goal_)};
  } else if (const Place& parent = overlay_.cells()[cell.parent].place;
             parent.contains(goal_) && !parent.separates(goal_)) {
    const std::span<const Hub> boundary = view_.boundary(place.index);
    if (!boundary.empty()) hubs = {boundary.front(), boundary.back() + 1U - boundary.front()};
  } else {
    hubs = ways_out_[cell.parent];
  }
  ways_out_[index] = hubs;

  const RowArrays rows = view_.rows[direction_];
  const Vertex known = count_hubs_of(goal_, place);
  kernels::PackedRow* next = rows_.data() + cell.first_slot + known;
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
  if (known > 0) view_.row_kernels.unpack(goal_rows.part(goal_row_, {cell.place.hub_begin, known}), known, results);
  if (known == cell.place.separator_size()) return;
  const HubRange hubs = ways_out_[index];
  view_.row_kernels.scan_each(goal_rows.part(goal_row_, hubs),
                              {rows_.data() + cell.first_slot + known, cell.place.separator_size() - known}, hubs.count,
                              results + known);
}

}  // namespace byway::cells
