// Min-plus row updates, the inner loops of elimination and of hub rows. They always work in wide lanes, so no sum
// wraps; what fits narrow lanes is narrowed when it is stored.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "kernels/lanes.h"

namespace byway::kernels {

/// One row of a matrix, and what to add to it. The weight is finite.
struct WeightedRow {
  const std::uint64_t* row;
  std::uint64_t weight;
};

/// Every row is padded: these read and write `padded(count)` lanes.
struct MinPlusKernels {
  /// Eliminates the rows and columns of a square matrix from the last down to `kept`. Afterwards entry (i, j) of the
  /// kept corner is the shortest way from i to j through the eliminated ones.
  void (*eliminate)(std::uint64_t* matrix, std::size_t stride, std::size_t size, std::size_t kept);

  /// result[j] = the least weight + row[j] over all terms, or infinity.
  void (*combine)(std::uint64_t* result, std::span<const WeightedRow> terms, std::size_t count);

  /// Carries distances up through an eliminated matrix, of which `rows` are those from `kept` on. For each pivot from
  /// the last down to `kept`, lowers the distances before it to its own plus its row.
  void (*ascend)(std::uint64_t* distances, const std::uint64_t* rows, std::size_t stride, std::size_t size,
                 std::size_t kept);

  static MinPlusKernels scalar();
  static MinPlusKernels simd();
};

}  // namespace byway::kernels
