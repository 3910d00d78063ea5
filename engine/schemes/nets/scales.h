// The constants on which the guarantee rests. The proof in docs/schemes/nets.md uses each of them.
#pragma once

#include <vector>

#include "engine/schemes/nets/layout.h"

namespace byway::nets {

/// ρ of a level, up to level 31.
constexpr Hops cover_radius(std::size_t level) { return (Hops{1} << level) - 1; }

/// The part of epsilon that is spent on thin level graphs, whose paths are up to t times as long as the distance.
class Thinning {
 public:
  explicit Thinning(double epsilon);

  /// t × `hops`, rounded down.
  Distance stretched(Distance hops) const { return hops * kWhole / (kWhole - spared_); }

  /// How much of an edge's length a path may waste: at most `length` − `length` / t.
  Hops allowance(Hops length) const { return static_cast<Hops>(length * spared_ / kWhole); }

  /// ε′, for which (1 + ε′) × t = 1 + ε.
  double remaining_epsilon() const { return remaining_epsilon_; }

 private:
  static constexpr Distance kWhole = 1024;

  Distance spared_;  ///< 1 − 1 / t, in parts of `kWhole`.
  double remaining_epsilon_;
};

/// From level 0 up to the first whose balls span a component. No finite distance is above `diameter_bound`.
std::vector<Scale> choose_scales(double epsilon, Hops diameter_bound);

}  // namespace byway::nets
