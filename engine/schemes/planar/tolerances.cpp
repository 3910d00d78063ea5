#include "engine/schemes/planar/tolerances.h"

namespace byway::planar {

Ratio Ratio::below(double value) {
  return {static_cast<std::uint64_t>(std::max(0.0, value * (1 << kFractionBits) - 0.5))};
}

Tolerances Tolerances::for_epsilon(double epsilon) {
  epsilon = std::min(epsilon, kLargestEpsilon);
  Tolerances tolerances;
  tolerances.cover = Ratio::below(epsilon / 2);
  const double cover = tolerances.cover.value();
  tolerances.sweep = Ratio::below(cover / 2);
  tolerances.thinning = Ratio::below((1 + cover) / (1 + tolerances.sweep.value()) - 1);
  tolerances.acceptable = Ratio::below((1 + epsilon) / (1 + cover) - 1);

  // As shares of the length of a piece of the true path: how far its two anchors may lie from its ends, in all; and
  // how far the fault that forced the cut may seem from the end at the cut, and from the other end.
  const double offsets = (epsilon - cover) / (2 + epsilon + cover);
  const double to_cut = (1 + cover) * (1 + cover) * (1 + 2 * offsets);
  const double to_other_end = (1 + cover) * (to_cut + 1);
  const double precision = offsets / (to_cut + to_other_end);
  tolerances.net = Ratio::below(precision / (1 + precision));
  return tolerances;
}

}  // namespace byway::planar
