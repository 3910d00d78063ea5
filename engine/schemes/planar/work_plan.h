// How the work on the regions' connections is cut into units, and what each is expected to cost.
#pragma once

#include <vector>

#include "engine/schemes/planar/decomposition.h"

namespace byway::planar {

/// A region's connections come in layers that need nothing of each other: to each of its two tails, and its bridges.
inline constexpr int kLayers = 3;
inline constexpr int kBridgeLayer = 2;

/// The slots of a large region are stored as this many units.
inline constexpr std::uint32_t kBands = 8;

/// It does not depend on the number of ranks.
struct WorkPlan {
  static constexpr std::size_t kSmall = std::numeric_limits<std::size_t>::max();

  /// Successive small regions; or one band of a large one, joined from the results of its layers.
  struct Unit {
    RegionIndex begin;
    RegionIndex end;
    std::size_t large = kSmall;  ///< An index into `large_regions`.
    std::uint32_t band = 0;
  };

  std::vector<Unit> units;  ///< In the order of the slots.
  std::vector<double> unit_costs;
  std::vector<RegionIndex> large_regions;
  std::vector<double> layer_costs;  ///< `kLayers` for each large region.

  explicit WorkPlan(const Decomposition& tree);
};

}  // namespace byway::planar
