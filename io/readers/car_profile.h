// What OpenStreetMap's tags mean for a car: which ways it may drive, in which directions and how fast, and what stops
// it. docs/input-formats.md has the tables.
#pragma once

#include <cstdint>
#include <functional>
#include <string_view>

#include "io/readers/car_speeds.h"

namespace byway::io {

/// The value of one of an object's tags; empty if it has none.
using TagLookup = std::function<std::string_view(const char* key)>;

struct CarProfile {
  CarSpeeds speeds;
  bool as_driven = false;  ///< See `ReadOptions`.
};

struct CarWay {
  enum class Use : std::uint8_t { kNoHighway, kOtherClass, kNoAccess, kChangesDirection, kDrivable };

  Use use = Use::kNoHighway;
  double forward_speed = 0;  ///< In km/h; 0 if a car may not go that way.
  double backward_speed = 0;
  float crossing_seconds = 0;     ///< Of a ferry from end to end; 0 if unknown.
  bool unknown_oneway = false;    ///< The tag was not understood, so the default holds.
  bool unknown_maxspeed = false;  ///< Likewise.
  bool is_ferry = false;          ///< And no road as well.
  bool is_added = false;          ///< Only `as_driven` or the user's speeds make it drivable.
  bool is_forward_for_destination = false;
  bool is_backward_for_destination = false;
};

CarWay classify_for_cars(const TagLookup& tag, const CarProfile& profile = {});

/// Of two that versions of a node disagree on, the later one here holds.
enum class CarNode : std::uint8_t { kPlain, kClosedWithoutBarrier, kOpenBarrier, kUnknownBarrier, kBlockingBarrier };

CarNode classify_node(const TagLookup& tag);

enum class CarTurn : std::uint8_t {
  kNoRestriction,
  kNotForCars,
  kAtTimes,  ///< It holds only at some times, or under some condition.
  kUnknown,
  kBanned,
  kBannedFromAny,  ///< It may have several ways in.
  kBannedToAny,    ///< It may have several ways out.
  kOnly,
  kOnlyBack,
};

/// Of a relation.
CarTurn classify_turn(const TagLookup& tag);

/// Whether a tag with this key changes, at some times, where a car may go.
bool is_conditional_access(std::string_view key);
bool is_conditional_speed(std::string_view key);

/// `RoadDetails::KindBit`s, from the values of the tags or columns of these names.
std::uint8_t road_kind(std::string_view bridge, std::string_view tunnel, std::string_view ferry);

}  // namespace byway::io
