#include "io/exports/access_file.h"

#include "engine/parallel/interrupt.h"
#include "io/text/decimal.h"
#include "io/text/words.h"

namespace byway::io {
namespace {

template <class Write>
void for_each_row_of_access(std::size_t count, Progress* progress, const Write& write) {
  constexpr std::size_t kRowsInStep = 4096;
  if (progress != nullptr) progress->expect(static_cast<double>(count));
  for (std::size_t first = 0; first < count; first += kRowsInStep) {
    poll_interrupt();
    const std::size_t end = std::min(first + kRowsInStep, count);
    for (std::size_t row = first; row < end; ++row) write(row);
    if (progress != nullptr) progress->advance(static_cast<double>(end - first));
  }
}

void append_nearest_fields(std::vector<Field>& fields) {
  using enum FieldType;
  fields.insert(fields.end(),
                {{"facility_before", kText}, {"before", kReal}, {"facility_after", kText}, {"after", kReal}});
}

void append_nearest(std::vector<FieldValue>& values, const Nearest& nearest, const AccessColumns& columns) {
  values.push_back(nearest.distance == kUnreachable ? FieldValue() : columns.facility_names[nearest.facility]);
  values.push_back(FieldValue::distance(nearest.distance, columns.catalog.units().weight_decimals));
}

}  // namespace

FeatureLayout AccessColumns::place_layout() const {
  using enum FieldType;
  const bool geographic = catalog.units().geographic;
  FeatureLayout layout{
      "places", {{"place", kText}}, catalog.has_coordinates() ? FeatureShape::kPoint : FeatureShape::kNone, geographic};
  std::vector<Field>& fields = layout.fields;
  append_nearest_fields(fields);
  fields.insert(fields.end(), {{"delay", kReal}, {"status", kText}});
  if (!population.empty()) fields.push_back({"population", kReal});
  if (within) fields.insert(fields.end(), {{"within_before", kInteger}, {"within_after", kInteger}});
  if (has_position_columns && catalog.has_coordinates())
    fields.insert(fields.end(), {{geographic ? "lon" : "x", kReal}, {geographic ? "lat" : "y", kReal}});
  return layout;
}

void AccessColumns::write_places(FeatureWriter& out, const studies::Access& access, Progress* progress) const {
  std::vector<FieldValue> values;
  for_each_row_of_access(access.size(), progress, [&](std::size_t row) {
    const std::size_t i = place_names.empty() ? catalog.vertex_of_index(IdIndex(static_cast<Vertex>(row))) : row;
    const Spot spot = access.place(i);
    const Distance before = access.before(i).distance;
    const Distance after = access.after(i).distance;
    values.assign(1, place_names.empty() ? catalog.name(spot.vertex) : place_names[i]);
    append_nearest(values, access.before(i), *this);
    append_nearest(values, access.after(i), *this);
    values.push_back(
        FieldValue::distance(after == kUnreachable ? after : after - before, catalog.units().weight_decimals));
    values.emplace_back(studies::name_of(access.status(i)));
    if (!population.empty()) values.push_back(FieldValue::scaled(population[i], population_decimals));
    if (within) values.insert(values.end(), {before <= *within ? 1 : 0, after <= *within ? 1 : 0});
    if (!catalog.has_coordinates()) return out.add(values, {});
    const std::optional<Position> own = points.empty() ? std::nullopt : points[i];
    const Position at = own ? *own : studies::position_of(catalog, spot);
    if (has_position_columns) values.insert(values.end(), {at.x, at.y});
    out.add(values, {&at, 1});
  });
}

FeatureLayout AccessColumns::road_layout() const {
  using enum FieldType;
  const bool has_lines = catalog.has_coordinates();
  FeatureLayout layout{"roads",
                       {{"from", kText}, {"to", kText}, {"start", kReal}, {"end", kReal}, {"status", kText}},
                       has_lines ? FeatureShape::kLine : FeatureShape::kNone,
                       catalog.units().geographic,
                       has_lines};
  append_nearest_fields(layout.fields);
  layout.fields.push_back({catalog.has_ways() ? "way" : "edge", kText});
  if (catalog.is_folded()) layout.fields.push_back({"street", kText});
  return layout;
}

void AccessColumns::write_roads(FeatureWriter& out, std::span<const studies::ReachedRoad> roads,
                                Progress* progress) const {
  for_each_row_of_access(roads.size(), progress, [&](std::size_t row) {
    const studies::ReachedRoad& road = roads[row];
    const ArcIndex arc = road.arc.index;
    std::vector<FieldValue> values{catalog.name(road.arc.tail), catalog.name(catalog.head(arc)),
                                   fmt::format("{:.9g}", road.start), fmt::format("{:.9g}", road.end),
                                   road.is_kept ? "kept" : "lost"};
    append_nearest(values, road.before, *this);
    append_nearest(values, road.after, *this);
    values.emplace_back(catalog.has_ways() ? catalog.way_id(arc) : catalog.edge_id(arc));
    if (catalog.is_folded()) {
      const std::string_view street = catalog.street_name(arc);
      values.push_back(street.empty() ? FieldValue() : street);
    }
    if (!catalog.has_coordinates()) return out.add(values, {});
    out.add(values,
            studies::part_of(studies::line_of(catalog, road.arc), road.start, road.end, catalog.units().geographic));
  });
}

Figures AccessColumns::figures(const studies::AccessSummary& summary) const {
  Figures result;
  const auto add = [&](const std::string& ending, const studies::Headcount& count) {
    result.emplace_back("places" + ending, count.places);
    if (!population.empty())
      result.emplace_back("population" + ending, FieldValue::scaled(count.population, population_decimals));
  };
  add("", summary.all);
  add("_delayed", summary.delayed);
  add("_cut_off", summary.cut_off);
  add("_flooded", summary.flooded);
  add("_unreachable", summary.unreachable);
  if (within) {
    add("_within_before", summary.within_before);
    add("_within_after", summary.within_after);
  }
  const int decimals = catalog.units().weight_decimals;
  result.emplace_back("added_cost", FieldValue::scaled(summary.added_cost, decimals + population_decimals));
  result.emplace_back("largest_delay", FieldValue::scaled(summary.largest_delay, decimals));
  return result;
}

Distance parse_within(std::string_view text, const Catalog& catalog) {
  const int decimals = catalog.units().weight_decimals;
  std::optional<Decimal> limit = parse_decimal(text);
  if (!limit || limit->negative)
    throw UsageError("--within takes a number from 0 up, in the unit of the weights, not {}", cite(text));
  for (; limit->places() > decimals; ++limit->exponent) limit->digits /= 10;
  return std::min<Distance>(limit->scaled(decimals).value_or(kPathLimit), kPathLimit);
}

}  // namespace byway::io
