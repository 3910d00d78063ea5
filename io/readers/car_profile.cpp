#include "io/readers/car_profile.h"

#include <array>

#include "engine/graph/road_details.h"
#include "io/tables/cell_rules.h"
#include "io/text/words.h"

namespace byway::io {
namespace {

/// Who an access tag can be for, the most specific first.
using ModeKeys = std::array<const char*, 4>;
constexpr ModeKeys kCarModes{"motorcar", "motor_vehicle", "vehicle", "access"};
constexpr ModeKeys kForwardModes{"motorcar:forward", "motor_vehicle:forward", "vehicle:forward", "access:forward"};
constexpr ModeKeys kBackwardModes{"motorcar:backward", "motor_vehicle:backward", "vehicle:backward", "access:backward"};

enum class CarAccess : std::uint8_t { kUnsaid, kClosed, kDestination, kOpen };

bool is_one_of(std::string_view value, std::initializer_list<std::string_view> choices) {
  return std::ranges::count(choices, value) > 0;
}

/// The value of the first of `keys` that the object has, in lower case.
std::string first_tag(const TagLookup& tag, std::initializer_list<const char*> keys) {
  for (const char* key : keys) {
    if (const std::string_view value = trim(tag(key)); !value.empty()) return lower_case(value);
  }
  return "";
}

CarAccess access_by(std::string_view value) {
  if (is_one_of(value, {"no", "private", "permit", "agricultural", "forestry", "delivery", "emergency", "military",
                        "psv", "bus", "taxi"})) {
    return CarAccess::kClosed;
  }
  return is_one_of(value, {"destination", "customers", "residents"}) ? CarAccess::kDestination : CarAccess::kOpen;
}

/// The most specific tag decides, and of its values the most generous.
CarAccess access_of(const TagLookup& tag, const ModeKeys& directed) {
  CarAccess access = CarAccess::kUnsaid;
  for (std::size_t mode = 0; mode < kCarModes.size() && access == CarAccess::kUnsaid; ++mode) {
    const std::string text = first_tag(tag, {directed[mode], kCarModes[mode]});
    for (std::string_view values = text; !values.empty();) access = std::max(access, access_by(take_value(values)));
  }
  return access;
}

/// Most ferries that do not say so take only passengers.
bool carries_cars(const TagLookup& tag, const CarSpeeds& speeds) {
  const std::string access = first_tag(tag, {"motorcar", "motor_vehicle", "vehicle"});
  if (!access.empty()) return access != "unknown";
  const std::string road_class = first_tag(tag, {"ferry"});
  const CarSpeeds::RoadClass* found = speeds.find(road_class);
  return (found != nullptr && !found->is_added && road_class != kFerryClass) || tag("access") == "yes";
}

CarWay classify_as(const TagLookup& tag, const CarSpeeds::RoadClass& road_class) {
  const std::string oneway = first_tag(tag, {"oneway:motorcar", "oneway:motor_vehicle", "oneway:vehicle", "oneway"});
  if (oneway == "reversible") return {.use = CarWay::Use::kChangesDirection};
  const bool only_backward = is_one_of(oneway, {"-1", "reverse"});
  const bool stated = only_backward || is_one_of(oneway, {"yes", "true", "1", "no", "false", "0", "alternating"});
  const bool implied =
      road_class.name.starts_with("motorway") || is_one_of(first_tag(tag, {"junction"}), {"roundabout", "circular"});
  const bool only_forward = stated ? is_one_of(oneway, {"yes", "true", "1"}) : implied;

  CarWay way{
      .use = CarWay::Use::kDrivable, .unknown_oneway = !stated && !oneway.empty(), .is_added = road_class.is_added};
  const auto speed_by = [&](const char* key) {
    const std::string value = first_tag(tag, {key, "maxspeed"});
    const auto speed = parse_maxspeed(value);
    way.unknown_maxspeed |= !speed && !value.empty();
    return speed.value_or(road_class.speed);
  };
  const CarAccess forward = only_backward ? CarAccess::kClosed : access_of(tag, kForwardModes);
  const CarAccess backward = only_forward ? CarAccess::kClosed : access_of(tag, kBackwardModes);
  if (forward != CarAccess::kClosed) way.forward_speed = speed_by("maxspeed:forward");
  if (backward != CarAccess::kClosed) way.backward_speed = speed_by("maxspeed:backward");
  way.is_forward_for_destination = forward == CarAccess::kDestination;
  way.is_backward_for_destination = backward == CarAccess::kDestination;
  if ((way.forward_speed == 0 && way.backward_speed == 0) || tag("impassable") == "yes") {
    return {.use = CarWay::Use::kNoAccess};
  }
  return way;
}

CarWay classify_ferry(const TagLookup& tag, const CarProfile& profile) {
  CarWay way;
  if (profile.as_driven && carries_cars(tag, profile.speeds)) way = classify_as(tag, *profile.speeds.find(kFerryClass));
  if (way.use != CarWay::Use::kDrivable) return {.is_ferry = true};
  way.crossing_seconds = static_cast<float>(parse_duration(tag("duration")).value_or(0));
  way.is_ferry = way.is_added = true;
  return way;
}

/// Whether a value, or one of a list as OSMnx writes it, says more than "no".
bool affirms(std::string_view cell, std::initializer_list<std::string_view> exceptions) {
  if (cell.empty()) return false;
  std::string text = lower_case(cell);
  std::ranges::replace_if(
      text, [](char letter) { return std::string_view("[]'\",").find(letter) != std::string_view::npos; }, ';');
  for (std::string_view values = text; !values.empty();) {
    const std::string_view value = take_value(values);
    const bool denies =
        is_one_of(value, {"", "no", "n", "false", "f", "0", "0.0", "0,0", "nan", "none", "null", "na", "unknown"});
    if (!denies && !is_missing_value(value) && !is_one_of(value, exceptions)) return true;
  }
  return false;
}

}  // namespace

CarWay classify_for_cars(const TagLookup& tag, const CarProfile& profile) {
  const std::string highway = first_tag(tag, {"highway"});
  if (highway.empty()) return tag("route") == "ferry" ? classify_ferry(tag, profile) : CarWay();
  const CarSpeeds::RoadClass* road_class = highway == kFerryClass ? nullptr : profile.speeds.find(highway);
  if (road_class == nullptr || tag("area") == "yes") return {.use = CarWay::Use::kOtherClass};
  return classify_as(tag, *road_class);
}

CarNode classify_node(const TagLookup& tag) {
  const CarAccess access = access_of(tag, kCarModes);
  if (tag("barrier").empty()) return access == CarAccess::kClosed ? CarNode::kClosedWithoutBarrier : CarNode::kPlain;
  const std::string barriers = first_tag(tag, {"barrier"});
  if (barriers == "no") return CarNode::kOpenBarrier;
  if (access != CarAccess::kUnsaid)
    return access == CarAccess::kClosed ? CarNode::kBlockingBarrier : CarNode::kOpenBarrier;
  if (tag("locked") == "yes") return CarNode::kBlockingBarrier;
  CarNode node = CarNode::kOpenBarrier;
  for (std::string_view values = barriers; !values.empty();) {
    const std::string_view barrier = take_value(values);
    if (is_one_of(barrier, {"bollard",
                            "block",
                            "jersey_barrier",
                            "planter",
                            "log",
                            "debris",
                            "tank_trap",
                            "chain",
                            "rope",
                            "bus_trap",
                            "sump_buster",
                            "cycle_barrier",
                            "motorcycle_barrier",
                            "stile",
                            "horse_stile",
                            "turnstile",
                            "full-height_turnstile",
                            "kissing_gate",
                            "wicket_gate",
                            "fence",
                            "wall",
                            "retaining_wall",
                            "hedge",
                            "ditch",
                            "guard_rail"})) {
      return CarNode::kBlockingBarrier;
    }
    const bool is_open = barrier.ends_with("gate") ||
                         is_one_of(barrier, {"toll_booth", "border_control", "checkpoint", "cattle_grid", "entrance",
                                             "height_restrictor", "kerb", "sally_port", "arch", "sliding_beam"});
    if (!is_open) node = CarNode::kUnknownBarrier;
  }
  return node;
}

CarTurn classify_turn(const TagLookup& tag) {
  const std::string type = first_tag(tag, {"type"});
  if (type != "restriction" && !type.starts_with("restriction:")) return CarTurn::kNoRestriction;
  const auto is_car = [](std::string_view mode) { return is_one_of(mode, {"motorcar", "motor_vehicle", "vehicle"}); };
  if (type != "restriction" && !is_car(std::string_view(type).substr(type.find(':') + 1))) return CarTurn::kNotForCars;

  const std::string value =
      first_tag(tag, {"restriction:motorcar", "restriction:motor_vehicle", "restriction:vehicle", "restriction"});
  std::string exceptions = tag("restriction:motorcar").empty() ? first_tag(tag, {"except"}) : "";
  std::ranges::replace(exceptions, ',', ';');
  for (std::string_view modes = exceptions; !modes.empty();) {
    if (is_car(take_value(modes))) return CarTurn::kNotForCars;
  }
  if (value.empty()) {
    const bool is_conditional =
        !first_tag(tag, {"restriction:conditional", "restriction:motorcar:conditional",
                         "restriction:motor_vehicle:conditional", "restriction:vehicle:conditional"})
             .empty();
    return is_conditional ? CarTurn::kAtTimes : CarTurn::kNotForCars;
  }
  if (value == "none") return CarTurn::kNotForCars;
  if (value.ends_with("_on_red") || value.find('@') != std::string::npos ||
      !first_tag(tag, {"hour_on", "day_on", "date_on", "time"}).empty()) {
    return CarTurn::kAtTimes;
  }
  if (value == "no_entry") return CarTurn::kBannedFromAny;
  if (value == "no_exit") return CarTurn::kBannedToAny;
  if (value == "only_u_turn") return CarTurn::kOnlyBack;
  return value.starts_with("no_") ? CarTurn::kBanned : value.starts_with("only_") ? CarTurn::kOnly : CarTurn::kUnknown;
}

bool is_conditional_access(std::string_view key) {
  constexpr std::string_view kEnding = ":conditional";
  if (!key.ends_with(kEnding)) return false;
  key.remove_suffix(kEnding.size());
  while (!key.empty()) {
    if (!is_one_of(take_value(key, ':'), {"motorcar", "motor_vehicle", "vehicle", "access", "oneway", "restriction",
                                          "locked", "forward", "backward"})) {
      return false;
    }
  }
  return true;
}

bool is_conditional_speed(std::string_view key) {
  return is_one_of(key, {"maxspeed:conditional", "maxspeed:forward:conditional", "maxspeed:backward:conditional"});
}

std::uint8_t road_kind(std::string_view bridge, std::string_view tunnel, std::string_view ferry) {
  // The exceptions lie at the level of the ground, and flood with it.
  return static_cast<std::uint8_t>((affirms(bridge, {"low_water_crossing"}) ? RoadDetails::kBridge : 0) |
                                   (affirms(tunnel, {"building_passage", "culvert"}) ? RoadDetails::kTunnel : 0) |
                                   (affirms(ferry, {}) ? RoadDetails::kFerry : 0));
}

}  // namespace byway::io
