// The paper's POWERS(1 + epsilon), in exact integers and with a class for 0.
#pragma once

#include <bit>
#include <cmath>

#include "engine/core/error.h"
#include "engine/core/types.h"

namespace byway::source {

/// Cuts each octave into even steps, so that no weight is more than 1 + `slack` times another of its class.
class WeightClasses {
 public:
  explicit WeightClasses(double slack) : slack_(std::min(slack, 1.0)) {}

  /// The least weight of the class, which names it.
  Distance of(Distance weight) const {
    if (weight == 0) return 0;
    const Distance octave = std::bit_floor(weight);
    return weight - (weight - octave) % (static_cast<Distance>(static_cast<double>(octave) * slack_) + 1);
  }

 private:
  double slack_;
};

/// Rounding to `first`, and then to `later` once for each further round of section 4.2, stays within 1 + epsilon.
struct Rounding {
  WeightClasses first;
  WeightClasses later;

  static Rounding within(double epsilon, Vertex vertex_count) {
    if (!(epsilon > 0)) throw UsageError("--epsilon must be above 0, not {}", epsilon);
    const double capped = std::min(epsilon, 3.0);
    const double half = capped / (std::sqrt(1 + capped) + 1);  // (1 + half)^2 = 1 + capped.
    // There are fewer than `rounds` later ones, and ln(1 + half) >= half / (1 + half).
    const auto rounds = static_cast<double>(std::bit_width(vertex_count));
    return {WeightClasses(half), WeightClasses(half / (1 + half) / rounds)};
  }
};

}  // namespace byway::source
