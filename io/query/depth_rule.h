// What a depth of water does to a road.
#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "engine/core/types.h"

namespace byway::io {

class DepthRule {
 public:
  /// In metres: from about this depth a car floats.
  static constexpr double kUsualLimit = 0.3;

  /// `curve` is a table of `depth` and `speed`, or empty. Without a `limit`, roads close where the curve comes to 0, or
  /// else at the usual one. Throws `Error`.
  DepthRule(std::optional<double> limit, const std::filesystem::path& curve);

  double limit() const { return limit_; }
  bool has_usual_limit() const { return has_usual_limit_; }

  /// `kUnreachable` if the road is closed. Throws `QueryError` if it gets too slow.
  Distance weight_under(float depth, Distance weight) const;

 private:
  struct Knot {
    double depth;
    double speed;  ///< The share that remains.
  };

  void read_curve(const std::filesystem::path& path);
  double speed_at(double depth) const;

  double limit_ = kUsualLimit;
  bool has_usual_limit_ = false;
  std::vector<Knot> curve_;  ///< By depth, from 0.
};

}  // namespace byway::io
