#include "io/readers/car_speeds.h"

#include <fmt/ranges.h>

#include <array>
#include <map>
#include <span>

#include "io/tables/file_kind.h"
#include "io/tables/table_reader.h"
#include "io/text/decimal.h"
#include "io/text/words.h"

namespace byway::io {
namespace {

using NamedSpeed = CarSpeeds::RoadClass;

constexpr std::array<NamedSpeed, 16> kRoadClasses{{{"motorway", 110},
                                                   {"motorway_link", 60},
                                                   {"trunk", 90},
                                                   {"trunk_link", 50},
                                                   {"primary", 70},
                                                   {"primary_link", 40},
                                                   {"secondary", 60},
                                                   {"secondary_link", 40},
                                                   {"tertiary", 50},
                                                   {"tertiary_link", 30},
                                                   {"unclassified", 40},
                                                   {"residential", 30},
                                                   {"road", 30},
                                                   {"service", 15},
                                                   {"living_street", 10},
                                                   {kFerryClass, 20}}};

/// Those that a table may add. Any other name is more likely a slip of the pen.
constexpr std::array<std::string_view, 12> kFurtherClasses{"track",    "path",      "pedestrian", "footway",
                                                           "cycleway", "bridleway", "busway",     "construction",
                                                           "services", "rest_area", "escape",     "raceway"};

/// Values that stand for a speed, also after a country's code, as in "FR:urban".
constexpr std::array<NamedSpeed, 6> kSpeedWords{
    {{"none", 130}, {"walk", 5}, {"living_street", 10}, {"urban", 50}, {"rural", 90}, {"motorway", 120}}};

constexpr std::array<NamedSpeed, 6> kSpeedUnits{
    {{"", 1}, {"km/h", 1}, {"kmh", 1}, {"kph", 1}, {"mph", 1.609344}, {"knots", 1.852}}};

constexpr double kLowestSpeed = 1;
constexpr double kHighestSpeed = 300;
constexpr double kLongestCrossingSeconds = 30 * 24 * 3600;

std::optional<double> look_up(std::span<const NamedSpeed> speeds, std::string_view name) {
  const auto found = std::ranges::find(speeds, name, &NamedSpeed::name);
  return found == speeds.end() ? std::nullopt : std::optional(found->speed);
}

bool is_credible_speed(double speed) { return speed >= kLowestSpeed && speed <= kHighestSpeed; }

/// Removes and returns the digits and points at the start.
std::optional<double> take_leading_number(std::string_view& text) {
  const std::size_t end = std::min(text.find_first_not_of("0123456789."), text.size());
  const auto number = parse_decimal(text.substr(0, end));
  text.remove_prefix(end);
  return number ? std::optional(number->to_double()) : std::nullopt;
}

std::optional<double> parse_one_speed(std::string_view value) {
  if (const auto speed = look_up(kSpeedWords, value.substr(value.rfind(':') + 1))) return speed;
  const auto number = take_leading_number(value);
  const auto unit = look_up(kSpeedUnits, trim(value));
  return number && unit && is_credible_speed(*number * *unit) ? std::optional(*number * *unit) : std::nullopt;
}

/// What follows the "p" of ISO 8601.
std::optional<double> parse_period(std::string_view value) {
  constexpr std::array<NamedSpeed, 4> kSecondsIn{{{"d", 86400}, {"h", 3600}, {"m", 60}, {"s", 1}}};
  double seconds = 0;
  for (bool is_time = false; !value.empty(); value.remove_prefix(1)) {
    if (value.front() == 't' && !std::exchange(is_time, true)) continue;
    const auto number = take_leading_number(value);
    const auto unit = look_up(kSecondsIn, value.substr(0, 1));
    if (!number || !unit || is_time == (value.front() == 'd')) return std::nullopt;
    seconds += *number * *unit;
  }
  return seconds;
}

std::optional<double> parse_clock(std::string_view value) {
  const auto colons = std::ranges::count(value, ':');
  if (colons > 2) return std::nullopt;
  double total = 0;
  for (std::ptrdiff_t part = 0; part <= colons; ++part) {
    std::string_view digits = take_value(value, ':');
    const auto number = take_leading_number(digits);
    if (!number || !digits.empty()) return std::nullopt;
    total = 60 * total + *number;
  }
  return colons == 2 ? total : 60 * total;
}

/// Returns a name that outlives `name`.
std::string_view known_class(std::string_view name) {
  if (const auto* found = std::ranges::find(kRoadClasses, name, &NamedSpeed::name); found != kRoadClasses.end())
    return found->name;
  if (const auto* found = std::ranges::find(kFurtherClasses, name); found != kFurtherClasses.end()) return *found;
  throw BadInput("expected a class of highway, such as 'residential' or 'primary_link', or 'ferry', found {}",
                 cite(name));
}

double speed_in(Table& table, std::size_t column) {
  const std::string cell = lower_case(table.cell(column));
  const std::string name = lower_case(table.header().name(column));
  const double unit = *look_up(kSpeedUnits, name.find("mph") != std::string::npos ? "mph" : "");
  const bool has_unit = !cell.empty() && is_digit(cell.front()) && !is_digit(cell.back());
  const double speed = has_unit ? parse_one_speed(cell).value_or(0) : table.number(column).to_double() * unit;
  if (!is_credible_speed(speed))
    throw BadInput("expected a speed from {} to {} km/h, found {}", kLowestSpeed, kHighestSpeed, cite(cell));
  return speed;
}

std::string list_speeds(LineReader& lines) {
  if (const FileType type = sniff(lines); type.kind != FileKind::kText)
    lines.fail_at(0, type.refusal("a table of speeds"));
  if (trim(lines.sample()).starts_with('{'))
    lines.fail_at(0, "this is JSON; expected a table with the columns highway and speed");
  const ColumnNames class_names{"highway", "class", "road_class", "fclass", "type", "road_type"};
  const ColumnNames speed_names{"speed", "speed_kmh", "speed_kph", "kmh",     "km/h",
                                "kph",   "speed_mph", "mph",       "maxspeed"};
  TableReader table(lines, {class_names, speed_names});
  if (table.header().width() == 0) lines.fail_at(0, "it has no speeds");
  const std::size_t classes = table.header().require(class_names, 0);
  const std::size_t speeds = table.header().require(speed_names, 1);
  const std::string speed_name = lower_case(table.header().name(speeds));
  if (speed_name.find("m/s") != std::string::npos || speed_name.find("knots") != std::string::npos)
    throw BadInput("expected speeds in km/h or mph, found the column {}", cite(speed_name));
  std::map<std::string_view, double> found;
  table.for_each_row([&] {
    const std::string_view name = known_class(lower_case(table.cell(classes)));
    const double speed = speed_in(table, speeds);
    if (found.emplace(name, speed).first->second != speed) throw BadInput("{} already has another speed", cite(name));
  });
  if (found.empty()) lines.fail_at(0, "it has no speeds");
  std::string listed;
  for (const auto& [name, speed] : found) listed += fmt::format("{}{}={}", listed.empty() ? "" : ",", name, speed);
  return listed;
}

}  // namespace

CarSpeeds::CarSpeeds(std::string_view listed) : classes_(kRoadClasses.begin(), kRoadClasses.end()) {
  while (!listed.empty()) {
    std::string_view entry = take_value(listed, ',');
    const std::string_view name = known_class(take_value(entry, '='));
    const std::optional<double> speed = parse_one_speed(entry);
    if (!speed) throw BadInput("expected a speed for {}, found {}", cite(name), cite(entry));
    if (find(name) == nullptr) classes_.push_back({name, 0, true});
    std::ranges::find(classes_, name, &RoadClass::name)->speed = *speed;
  }
}

const CarSpeeds::RoadClass* CarSpeeds::find(std::string_view name) const {
  const auto found = std::ranges::find(classes_, name, &RoadClass::name);
  return found == classes_.end() ? nullptr : &*found;
}

std::string read_speed_table(LineReader& lines) {
  try {
    return list_speeds(lines);
  } catch (const BadInput& fault) {
    lines.fail(fault.what());
  }
}

std::optional<double> parse_maxspeed(std::string_view value) {
  std::optional<double> lowest;
  while (!value.empty()) {
    const auto speed = parse_one_speed(take_value(value));
    if (!speed) return std::nullopt;
    lowest = std::min(*speed, lowest.value_or(*speed));
  }
  return lowest;
}

std::optional<double> parse_duration(std::string_view value) {
  const std::string text = lower_case(trim(value));
  const auto seconds = text.starts_with('p') ? parse_period(std::string_view(text).substr(1)) : parse_clock(text);
  return seconds && *seconds > 0 && *seconds <= kLongestCrossingSeconds ? seconds : std::nullopt;
}

std::string_view take_value(std::string_view& values, char separator) {
  const std::string_view value = values.substr(0, values.find(separator));
  values.remove_prefix(std::min(value.size() + 1, values.size()));
  return trim(value);
}

}  // namespace byway::io
