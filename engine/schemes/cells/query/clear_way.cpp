#include "engine/schemes/cells/query/clear_way.h"

namespace byway::cells {

bool ClearWay::misses_all(const Settled& settled, Vertex v) {
  const Distance potential = settled.potential;
  const std::uint32_t cell = overlay_.cell_of(settled.slot);
  const Place& place = overlay_.cells()[cell].place;
  const Direction back = opposite(direction_);
  const auto blocks = [&](const Obstacle& obstacle) {
    const Distance onward = obstacle.weight + obstacle.approach[back];
    if (onward > potential) return false;
    const Vertex end = obstacle.ends[direction_];
    const RowStart row = view_.rows[back].start_of(end);
    // If v is a hub of that end, one entry of the end's row is the distance between them.
    if (place.contains(end) && v <= end) return view_.rows[back].entry(row, place.hub_of(v)) <= potential - onward;
    return view_.scan(direction_, view_.rows[direction_].start_of(v), row,
                      std::min(overlay_.shared_hubs(cell, end), place.hub_of(v) + 1)) <= potential - onward;
  };
  if (blocks(obstacles_[last_blocker_])) return false;
  for (std::size_t i = 0; i < obstacles_.size() && obstacles_[i].through <= settled.distance + potential; ++i) {
    if (i == last_blocker_ || !blocks(obstacles_[i])) continue;
    last_blocker_ = i;
    return false;
  }
  return true;
}

}  // namespace byway::cells
