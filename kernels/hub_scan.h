// The hub scan: the distance between two vertices is the least sum over the common prefix of their rows.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "kernels/lanes.h"

namespace byway::kernels {

/// Entry i is base[i] + offset[i]. Nearby vertices share a base. An infinite entry has offset 0.
struct PackedRow {
  const void* base;  ///< Narrow or wide lanes, as the kernel expects.
  const std::uint16_t* offset;
};

/// Rows may be overread. Results are widened.
struct PackedRowKernels {
  /// The least a[i] + b[i] for i below `count`.
  std::uint64_t (*scan)(PackedRow a, PackedRow b, std::size_t count);

  /// The scan of `a` with each of `rows`.
  void (*scan_each)(PackedRow a, std::span<const PackedRow> rows, std::size_t count, std::uint64_t* results);

  /// Adds to each sum the scan of `a` with a base row alone, over that row's own count.
  void (*add_base_scans)(PackedRow a, const void* const* bases, std::span<const std::uint32_t> counts,
                         std::uint64_t* sums);

  /// The first `count` entries.
  void (*unpack)(PackedRow row, std::size_t count, std::uint64_t* results);

  /// Lowers each of `count` lanes to its entry of `row` plus `shift`, which is below `kFiniteLimit`. Returns whether
  /// every finite sum is below that too. `lanes` is as wide as the bases, and is read and written as far as `row`.
  bool (*fuse)(PackedRow row, std::size_t count, std::uint64_t shift, void* lanes);
};

struct VertexRange {
  std::uint32_t first;
  std::uint32_t size;
};

inline constexpr std::size_t kCountLanes = 16;

/// `cell` starts with `hubs` hubs, and a vertex in it has those that do not come after it. Adds them to its count, and
/// returns whether any vertex is in `child`. `kCountLanes` more lanes follow both arrays, with vertices in no range.
using CountHubs = bool (*)(std::span<const std::uint32_t> vertices, VertexRange cell, std::uint32_t hubs,
                           VertexRange child, std::uint32_t* counts);

struct HubScanKernels {
  PackedRowKernels narrow;
  PackedRowKernels wide;

  CountHubs count_hubs;

  /// For each of `rows`, the least a[i] + row[i]. These are plain rows, and may be overread.
  void (*scan_each_plain)(const std::uint64_t* a, std::span<const std::uint64_t* const> rows, std::size_t count,
                          std::uint64_t* results);

  static HubScanKernels scalar();
  static HubScanKernels simd();
};

}  // namespace byway::kernels
