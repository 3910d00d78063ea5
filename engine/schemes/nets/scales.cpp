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

std::vector<Scale> choose_scales(double epsilon, Hops diameter_bound) {
  const auto clipped = [&](Distance radius) { return static_cast<Hops>(std::min<Distance>(radius, diameter_bound)); };
  std::vector<Scale> scales;
  Distance clearance = 0;  // μ: this level serves the parts of a path that are so far from s, t and the closures.
  Distance zone = 0;
  do {
    const Distance cover = cover_radius(scales.size());
    const Distance next_cover = 2 * cover + 1;
    const Distance next_stride = stride_for(next_cover, epsilon);
    const Distance edge_limit = cover + next_stride + next_cover;

    const Distance protected_ball = edge_limit + cover;
    const Distance failure_free_ball = 2 * next_stride - 1 + 2 * cover;
    scales.push_back({.cover = static_cast<Hops>(cover),
                      .edge_limit = clipped(edge_limit),
                      .zone = clipped(zone),
                      .ball = clipped(std::max({protected_ball, failure_free_ball, zone}))});

    clearance = next_stride + std::max(clearance, 4 * next_cover + 1);
    zone = clearance - 1 + edge_limit + 2 * next_cover;
  } while (scales.back().ball < diameter_bound);
  return scales;
}

}  // namespace byway::nets
