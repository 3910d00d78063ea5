// How fast a car goes on each class of OpenStreetMap way, where the way does not say.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/text/line_reader.h"

namespace byway::io {

inline constexpr std::string_view kFerryClass = "ferry";

class CarSpeeds {
 public:
  struct RoadClass {
    std::string_view name;
    double speed;           ///< In km/h.
    bool is_added = false;  ///< A car drives it only because the user gave it a speed.
  };

  CarSpeeds() : CarSpeeds("") {}

  /// The built-in speeds, with those that `listed` has as "CLASS=KM/H,..." in their place. Throws `BadInput`.
  explicit CarSpeeds(std::string_view listed);

  /// Null for a class that a car does not drive.
  const RoadClass* find(std::string_view name) const;

  bool adds_classes() const { return classes_.back().is_added; }

 private:
  std::vector<RoadClass> classes_;
};

/// Turns a table of classes and speeds into the list that `CarSpeeds` takes. Throws `Error`.
std::string read_speed_table(LineReader& lines);

/// A maxspeed value in km/h: "50", "30 mph", "10 knots", "walk", "none", or the lowest of "50;30".
std::optional<double> parse_maxspeed(std::string_view value);

/// A duration in seconds: "MM", "HH:MM", "HH:MM:SS", or as in "PT1H30M".
std::optional<double> parse_duration(std::string_view value);

/// Removes and returns the first of several values that `separator` divides.
std::string_view take_value(std::string_view& values, char separator = ';');

}  // namespace byway::io
