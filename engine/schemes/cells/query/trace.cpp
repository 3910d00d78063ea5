#include "engine/schemes/cells/query/trace.h"

#include <algorithm>

namespace byway::cells {

std::size_t Trace::predecessor(std::size_t order) const {
  const Entry& settled = settled_[order];
  if (!overlay_.cells()[settled.group].is_clique()) {
    while (order-- > 0) {
      if (settled_[order].slot == tails_[settled.slot]) return order;
    }
    report_bad_boundary();
  }
  const CellMatrix matrix = repair_.matrix(overlay_.cells()[settled.group].place.index);
  // Slots ascend with the hubs of one root path.
  const std::span<const Slot> members = frontier_.slots_of(settled.group);
  const std::size_t to = std::ranges::find(members, settled.slot) - members.begin();
  while (order-- > 0) {
    const Entry& before = settled_[order];
    const auto from = std::ranges::lower_bound(members, before.slot);
    if (from == members.end() || *from != before.slot) continue;
    if (before.distance + matrix.at(from - members.begin(), to) == settled.distance) return order;
  }
  report_bad_boundary();
}

std::vector<OverlayStep> Trace::path() const {
  std::vector<OverlayStep> steps;
  for (std::size_t order = settled_.size() - 1; order != 0; order = predecessor(order)) {
    const Entry& step = settled_[order];
    steps.push_back({overlay_.vertex_of(step.slot), overlay_.cells()[step.group].is_clique() ? step.group : kNoIndex});
  }
  std::ranges::reverse(steps);
  return steps;
}

}  // namespace byway::cells
