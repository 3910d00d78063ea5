#include "engine/schemes/nets/scales.h"

#include <cmath>

namespace byway::nets {
namespace {

/// L: the length of path that pays for a side trip to a point within `cover`, and back.
Distance stride_for(Distance cover, double epsilon) {
  constexpr long double kBeyondAnyPath = 0x1p40L;
  const long double stride = std::ceil(2 * static_cast<long double>(cover) / epsilon);
  return static_cast<Distance>(std::clamp(stride, 1.0L, kBeyondAnyPath));
}

}  // namespace

// The radii grow with t, and the degrees with 1 / (t − 1).
Thinning::Thinning(double epsilon) {
  const double excess = std::min(epsilon, 2.0) / 6;
  spared_ = static_cast<Distance>(kWhole * excess / (1 + excess));
  remaining_epsilon_ = epsilon - (1 + epsilon) * (static_cast<double>(spared_) / kWhole);
}

std::vector<Scale> choose_scales(double epsilon, Hops diameter_bound) {
  const auto clipped = [&](Distance radius) { return static_cast<Hops>(std::min<Distance>(radius, diameter_bound)); };
  const Thinning thinning(epsilon);
  std::vector<Scale> scales;
  Distance clearance = 0;  // μ: this level serves the parts of a path that are so far from s, t and the closures.
  Distance zone = 0;
  do {
    const Distance cover = cover_radius(scales.size());
    const Distance next_cover = 2 * cover + 1;
    const Distance next_stride = stride_for(next_cover, thinning.remaining_epsilon());
    const Distance edge_limit = cover + next_stride + next_cover;

    const Distance protected_ball = scales.empty() ? 0 : edge_limit + cover;
    const Distance failure_free_ball = 2 * stride_for(next_cover, epsilon) - 1 + 2 * cover;
    scales.push_back({.cover = static_cast<Hops>(cover),
                      .edge_limit = clipped(edge_limit),
                      .zone = clipped(zone),
                      .ball = clipped(std::max({protected_ball, failure_free_ball, zone}))});

    // The edges of a step must be safe: of one within the next level, and of one between the two.
    const Distance longest_path = thinning.stretched(edge_limit);
    const Distance for_one_level = 3 * next_cover + thinning.stretched(2 * next_cover + next_stride) / 2 + 1;
    const Distance sum_of_both = 5 * cover + next_cover + longest_path + 1;
    clearance = std::max({clearance + next_stride, for_one_level, sum_of_both - std::min(sum_of_both, clearance)});
    zone = clearance - 1 + (edge_limit + longest_path) / 2 + 2 * next_cover;
  } while (scales.back().ball < diameter_bound);
  return scales;
}

}  // namespace byway::nets
