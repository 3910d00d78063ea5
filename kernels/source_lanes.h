// Distances from sixteen sources at once, each in a narrow lane.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "kernels/hub_scan.h"

namespace byway::kernels {

inline constexpr std::size_t kSourceLanes = 16;

/// One cache line.
struct alignas(64) SourceLanes {
  std::array<std::uint32_t, kSourceLanes> lanes;

  bool operator==(const SourceLanes&) const = default;
};

struct SourceLaneKernels {
  /// For each of `rows`, whose bases are narrow: the least by_hub[h] + row[h] over the h in `hubs`, lane by lane.
  void (*extend)(const SourceLanes* by_hub, std::span<const std::uint16_t> hubs, std::span<const PackedRow> rows,
                 SourceLanes* results);

  /// results[lane * stride + i] = lane of by_place[order[i]], widened, for the first `lanes` lanes.
  void (*deal)(const SourceLanes* by_place, std::span<const std::uint32_t> order, std::size_t lanes,
               std::uint64_t* results, std::size_t stride);

  static SourceLaneKernels scalar();
  static SourceLaneKernels simd();
};

}  // namespace byway::kernels
