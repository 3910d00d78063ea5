// How epsilon is spent. docs/schemes/planar.md proves the guarantee for these constants.
#pragma once

#include "engine/core/types.h"

namespace byway::planar {

/// A factor in fixed point, so that every machine takes the same decisions.
struct Ratio {
  static constexpr int kFractionBits = 24;

  std::uint64_t scaled = 0;

  /// Errs low by more than the rounding of any short calculation of `value`.
  static Ratio below(double value);

  double value() const { return static_cast<double>(scaled) / (1 << kFractionBits); }

  /// Rounded down.
  Distance of(Distance distance) const {
    __extension__ using Wide = unsigned __int128;
    return static_cast<Distance>(Wide{distance} * scaled >> kFractionBits);
  }

  Distance stretch(Distance distance) const { return distance + of(distance); }
};

struct Tolerances {
  using Element = std::uint64_t;

  /// A larger epsilon counts as this, which keeps every answer far below `kUnreachable`.
  static constexpr double kLargestEpsilon = 2;

  Ratio cover;       ///< Through its cover, a vertex reaches each point of a tail within 1 + cover of the distance.
  Ratio sweep;       ///< The part of `cover` that is lost by searching from only some points of the tail.
  Ratio thinning;    ///< The part that is lost by keeping only some of those.
  Ratio net;         ///< The reach of a fault's net point, as a share of its distance from the fault.
  Ratio acceptable;  ///< A path within 1 + acceptable of the failure-free answer is within 1 + epsilon of the truth.

  static Tolerances for_epsilon(double epsilon);
};

}  // namespace byway::planar
