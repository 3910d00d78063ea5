// The Dijkstra and A* step over one row of a cell's matrix. The cell keeps its boundary's keys side by side, so one
// pass relaxes them all and finds the least, without gathers; only that one enters the search's queue.
#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/lanes.h"

namespace byway::kernels {

/// Both arrays are padded. A lane that is padding, settled or closed is infinite in both.
struct BoundaryKeys {
  std::uint64_t* keys;  ///< Tentative distance plus potential.
  std::uint64_t* potentials;
  std::size_t count;  ///< Above 0.
};

struct LeastKey {
  std::uint64_t key;
  std::size_t index;  ///< The first lane that holds it.

  bool operator==(const LeastKey&) const = default;
};

/// Settles the lane `from`, if there is one, then keys[j] = min(keys[j], reached + row[j] + potentials[j]).
/// `row` may be overread.
template <Lane T>
using Relax = LeastKey (*)(const BoundaryKeys& boundary, std::size_t from, const T* row, std::uint64_t reached);

struct RelaxKernels {
  Relax<std::uint32_t> narrow;
  Relax<std::uint64_t> wide;

  /// Makes the key of lane `settled` infinite, and finds the least of `count` keys, which may be overread.
  LeastKey (*least_but)(std::uint64_t* keys, std::size_t count, std::size_t settled);

  /// The first lane that holds `hub`, or one from `count` up. `hubs` may be overread.
  std::size_t (*find)(const std::uint16_t* hubs, std::size_t count, std::uint16_t hub);

  static RelaxKernels scalar();
  static RelaxKernels simd();
};

}  // namespace byway::kernels
