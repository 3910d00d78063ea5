// What a finished search has found besides its distance, read from the order in which it settled vertices.
#include <algorithm>

#include "engine/schemes/cells/query/search.h"

namespace byway::cells {

std::size_t Search::predecessor(std::size_t order) const {
  const Settled& settled = settled_[order];
  if (!overlay_.cells()[settled.group].is_clique()) {
    while (order-- > 0) {
      if (settled_[order].slot == slot_tails_[settled.slot]) return order;
    }
    report_damage();
  }
  const Group& clique = groups_[settled.group];
  // Slots ascend with the hubs of one root path.
  const auto members = std::span(lane_slots_).subspan(clique.first_lane, clique.matrix.boundary.size());
  const std::size_t to = std::ranges::find(members, settled.slot) - members.begin();
  while (order-- > 0) {
    const Settled& before = settled_[order];
    const auto from = std::ranges::lower_bound(members, before.slot);
    if (from == members.end() || *from != before.slot) continue;
    if (before.distance + clique.matrix.at(from - members.begin(), to) == settled.distance) return order;
  }
  report_damage();
}

std::vector<OverlayStep> Search::path() const {
  std::vector<OverlayStep> steps;
  for (std::size_t order = settled_.size() - 1; order != 0; order = predecessor(order)) {
    const Settled& step = settled_[order];
    steps.push_back({vertex_of(step.slot), overlay_.cells()[step.group].is_clique() ? step.group : kNoIndex});
  }
  std::ranges::reverse(steps);
  return steps;
}

void Search::append_hub_distances(std::vector<Distance>& distances) const {
  const std::size_t first = distances.size();
  const std::span<const OverlayCell> cells = overlay_.cells();
  const std::uint32_t hubs = cells[overlay_.locate(start_)].place.hubs_shared_with(start_);
  distances.resize(first + hubs, kUnreachable);
  for (const Settled& settled : settled_) {
    const Place& place = cells[overlay_.cell_of(settled.slot)].place;
    const Vertex v = vertex_of(settled.slot);
    if (place.contains(start_) && v <= start_) distances[first + place.hub_of(v)] = settled.distance;
  }
}

}  // namespace byway::cells
