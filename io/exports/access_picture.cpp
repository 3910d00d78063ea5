// The map of who loses access: each place in the colour of its delay.
#include <fmt/format.h>

#include <array>
#include <cmath>

#include "engine/studies/roads.h"
#include "io/exports/map_layers.h"
#include "io/exports/result_file.h"
#include "io/query/terms.h"
#include "io/text/words.h"

namespace byway::io {
namespace {

/// From light to dark, so that the order shows in grey too, and without the red of closed roads.
constexpr std::array<std::string_view, 4> kDelayColours{"#f5c518", "#f27f1b", "#c2409a", "#6a1fb0"};

/// With more places than this, only the worst are named.
constexpr std::size_t kMostPlaceNames = 40;
constexpr std::size_t kWorstPlaceNames = 12;

/// With more, the map closes in on those that are worse off.
constexpr std::size_t kMostPlacesInView = 10000;

struct PlaceClass {
  std::string id;
  std::string caption;
  std::string_view colour;
  double size = 1;
  std::vector<const PlaceAccess*> members;
};

double delay_of(const PlaceAccess& each) { return each.before && each.after ? *each.after - *each.before : 0; }

/// Round numbers that part the delays, ascending: fewer than there are colours, and each at least twice the last.
std::vector<double> delay_breaks(std::span<const PlaceAccess> places, bool are_seconds) {
  std::vector<double> delays;
  for (const PlaceAccess& each : places) {
    if (delay_of(each) > 0) delays.push_back(delay_of(each));
  }
  std::ranges::sort(delays);
  const auto round_down = [&](double most) {
    if (!are_seconds || most < 30) return svg::round_number_within(most);
    if (most >= 1800 && most < 7200) return most < 3600 ? 1800.0 : 3600.0;
    const double unit = most < 60 ? 30 : most < 3600 ? 60 : 3600;
    return unit * svg::round_number_within(most / unit);
  };
  std::vector<double> breaks;
  if (delays.empty()) return breaks;
  // A few outliers must not take the darkest colour alone.
  for (double next = round_down(0.999 * delays[delays.size() * 19 / 20]);
       next >= delays.front() && breaks.size() + 1 < kDelayColours.size(); next = round_down(0.51 * next))
    breaks.insert(breaks.begin(), next);
  return breaks;
}

std::string spell_delay(double delay, const std::string& unit) {
  if (unit == "seconds") {
    if (delay >= 3600) return svg::rounded(delay / 3600) + " h";
    return delay >= 60 ? svg::rounded(delay / 60) + " min" : svg::rounded(delay) + " s";
  }
  if (unit == "metres") return delay >= 1000 ? svg::rounded(delay / 1000) + " km" : svg::rounded(delay) + " m";
  return svg::rounded(delay);
}

/// From the least hurt to the most.
std::vector<PlaceClass> classify_places(std::span<const PlaceAccess> places, const std::string& unit) {
  const std::vector<double> breaks = delay_breaks(places, unit == "seconds");
  std::vector<PlaceClass> classes{{"unreachable", "no route even before", "#cdbfa8", 0.7},
                                  {"unchanged", "not delayed", "#8fa39a", 0.7}};
  const std::size_t first_delayed = classes.size();
  for (std::size_t i = 0; i <= breaks.size(); ++i) {
    const std::string low = i > 0 ? spell_delay(breaks[i - 1], unit) : "";
    const std::string high = i < breaks.size() ? spell_delay(breaks[i], unit) : "";
    const std::string caption = breaks.empty() ? "delayed"
                                : low.empty()  ? "up to +" + high
                                : high.empty() ? "over +" + low
                                               : fmt::format("+{} to {}", low, high);
    classes.push_back({fmt::format("delayed-{}", i), caption, kDelayColours.at(breaks.size() < 3 ? i + 1 : i)});
  }
  classes.push_back({"flooded", "flooded", "#1565c0"});
  classes.push_back({"cut-off", "cut off", "#111827", 1.15});
  for (const PlaceAccess& each : places) {
    // A difference of decimals is not exact in binary, and a delay of just a break belongs below it.
    const auto step = std::ranges::lower_bound(breaks, delay_of(each) * (1 - 1e-9)) - breaks.begin();
    const std::size_t index = each.is_flooded       ? classes.size() - 2
                              : !each.before        ? 0
                              : !each.after         ? classes.size() - 1
                              : delay_of(each) <= 0 ? 1
                                                    : first_delayed + step;
    classes[index].members.push_back(&each);
  }
  std::erase_if(classes, [](const PlaceClass& each) { return each.members.empty(); });
  return classes;
}

/// In people if the file has them, and else in places.
std::string summarize_places(std::span<const PlaceClass> classes) {
  const bool has_people = classes.front().members.front()->population.has_value();
  const auto count = [&](std::string_view id) {
    double sum = 0;
    for (const PlaceClass& group : classes) {
      if (!group.id.starts_with(id)) continue;
      for (const PlaceAccess* each : group.members) sum += has_people ? each->population.value_or(0) : 1;
    }
    return svg::rounded(sum);
  };
  return fmt::format("{}: {} in all, {} delayed, {} cut off, {} flooded", has_people ? "Population" : "Places",
                     count(""), count("delayed"), count("cut-off"), count("flooded"));
}

void name_places(MapCanvas& canvas, std::span<const PlaceClass> classes, std::size_t count) {
  std::size_t left = count <= kMostPlaceNames ? count : kWorstPlaceNames;
  for (auto group = classes.rbegin(); group != classes.rend(); ++group) {
    if (count > kMostPlaceNames && group->id == "unchanged") return;
    std::vector<const PlaceAccess*> members = group->members;
    std::ranges::stable_sort(members, std::greater(),
                             [](const PlaceAccess* each) { return std::pair(each->population, delay_of(*each)); });
    for (const PlaceAccess* each : members) {
      // Ids, codes and points would say nothing on a crowded map.
      if (count > kMostPlaceNames && std::ranges::any_of(each->place.name, is_digit)) continue;
      if (left-- == 0) return;
      canvas.draw_label(each->place.position, each->place.name, false);
    }
  }
}

Position position_in_results(const ResultFile& file, std::size_t row, const Catalog& catalog) {
  if (const std::optional<Position> point = file.point(row)) return *point;
  const bool geographic = catalog.units().geographic;
  const std::string x = geographic ? "lon" : "x";
  const std::string y = geographic ? "lat" : "y";
  if (file.has(x) && file.has(y)) {
    const std::optional<double> east = file.number(x, row);
    const std::optional<double> north = file.number(y, row);
    if (east && north) return {*east, *north};
  }
  const UserId id = UserId::of(file.text("place", row));
  if (!catalog.has_vertex(id))
    file.fail(row, fmt::format("the place {} has no {} and {}, and is no vertex of these labels", cite(id.text), x, y));
  return studies::position_of(catalog, catalog.vertex(id));
}

}  // namespace

std::vector<PlaceAccess> read_place_access(const std::filesystem::path& path, const Catalog& catalog) {
  const bool geographic = catalog.units().geographic;
  const ResultFile file(path, {"place", "before", "after", "status", "population", "lon", "lat", "x", "y"}, "access",
                        geographic);
  std::vector<PlaceAccess> places;
  for (std::size_t row = 0; row < file.size(); ++row) {
    const Position at = position_in_results(file, row, catalog);
    if (geographic && (std::abs(at.x) > 180 || std::abs(at.y) > 90))
      file.fail(row, fmt::format("{}, {} is not a longitude and a latitude", at.x, at.y));
    places.push_back({{at, std::string(file.text("place", row))},
                      file.number("before", row),
                      file.number("after", row),
                      file.has("status") && file.text("status", row) == "flooded",
                      file.has("population") ? file.number("population", row) : std::nullopt});
  }
  return places;
}

std::string draw_access(const LabelSet& labels, std::span<const PlaceAccess> places, const Backdrop& backdrop,
                        const std::string& title) {
  const Catalog& catalog = labels.catalog();
  const auto is_hurt = [](const PlaceAccess& each) {
    return each.is_flooded || (each.before && !each.after) || delay_of(each) > 0;
  };
  const bool closes_in = places.size() > kMostPlacesInView && std::ranges::any_of(places, is_hurt);
  std::vector<Position> shown;
  for (const PlaceAccess& each : places) {
    if (!closes_in || is_hurt(each)) shown.push_back(each.place.position);
  }
  for (const NamedPlace& each : backdrop.facilities) shown.push_back(each.position);
  MapCanvas canvas = canvas_around(catalog, shown, closes_in || places.size() <= kMostPlaceNames ? 0.1 : 0.02);
  draw_ground(canvas, catalog, backdrop);

  const std::vector<PlaceClass> classes = classify_places(places, catalog.units().weight_name);
  const auto in_view = std::ranges::count_if(places, [&](const PlaceAccess& each) {
    return canvas.shows({each.place.position, each.place.position});
  });
  const double radius = std::clamp(480 / std::sqrt(static_cast<double>(in_view + 1)), 2.5, 17.0);
  for (const PlaceClass& group : classes) canvas.add_dot_to_key(group.colour, 17 * group.size, group.caption);
  canvas.start_key_row();
  draw_closed(canvas, catalog, backdrop, 4);
  for (const PlaceClass& group : classes) {
    shown.clear();
    for (const PlaceAccess* each : group.members) shown.push_back(each->place.position);
    canvas.draw_dots(group.id, shown, group.colour, radius * group.size);
  }
  draw_facilities(canvas, backdrop.facilities);
  name_places(canvas, classes, places.size());
  return canvas.finish({title, summarize_places(classes)}, credit_for(catalog));
}

}  // namespace byway::io
