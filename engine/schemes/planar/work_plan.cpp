#include "engine/schemes/planar/work_plan.h"

#include <cmath>

namespace byway::planar {
namespace {

/// A unit takes successive regions until it has this many slots.
constexpr std::uint64_t kSlotsPerUnit = 20'000;

/// A region is large if it has more slots than a unit, and more than this share of all.
constexpr std::uint64_t kLargeShare = 64;

/// Fitted to the ranks' CPU times on New York. A tail is swept once for each level of its refinement, and next to that
/// the bridges cost little. A member costs more in a region that outgrows the caches.
double layer_cost(const Region& region, const Members& members, int layer) {
  constexpr double kWithoutSweeps = 0.1;
  const double for_member = std::pow(std::max(1.0, static_cast<double>(members.count()) / kSlotsPerUnit), 0.2);
  return members.count() * for_member *
         (kWithoutSweeps + (layer == kBridgeLayer ? 0 : std::log2(1.0 + region.tail_sizes[layer])));
}

}  // namespace

WorkPlan::WorkPlan(const Decomposition& tree) {
  std::uint64_t slots_in_unit = kSlotsPerUnit;
  for (RegionIndex index = 0; index < tree.regions.size(); ++index) {
    const Region& region = tree.regions[index];
    const Members& members = tree.members[index];
    if (members.count() > std::max(kSlotsPerUnit, tree.slot_count / kLargeShare)) {
      for (int layer = 0; layer < kLayers; ++layer) layer_costs.push_back(layer_cost(region, members, layer));
      for (std::uint32_t band = 0; band < kBands; ++band) {
        units.push_back({index, index + 1, large_regions.size(), band});
        unit_costs.push_back(static_cast<double>(members.count()) / kBands);
      }
      large_regions.push_back(index);
      slots_in_unit = kSlotsPerUnit;
      continue;
    }
    if (slots_in_unit >= kSlotsPerUnit) {
      units.push_back({index, index});
      unit_costs.push_back(0);
      slots_in_unit = 0;
    }
    ++units.back().end;
    slots_in_unit += members.count();
    for (int layer = 0; layer < kLayers; ++layer) unit_costs.back() += layer_cost(region, members, layer);
  }
}

}  // namespace byway::planar
