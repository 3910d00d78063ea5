#include "io/readers/edge_row.h"

#include <cmath>

#include "io/readers/arc_list.h"
#include "io/readers/fields.h"

namespace byway::io {
namespace {

/// osm2po gives the wrong way of a one-way street the cost 1000000, and older osm2pgrouting that many times the length.
bool is_marker(double cost, double opposite, bool is_osm2po) {
  constexpr double kMarker = 1e6;
  if (cost == kMarker && (is_osm2po || (opposite >= 0 && opposite <= kMarker / 10))) return true;
  return opposite > 0 && std::abs(cost / opposite - kMarker) < 1;
}

void close_marked(const EdgeColumns& columns, const Table& table, EdgeRow& row, EdgeTally& tally) {
  const auto cost_in = [&](std::size_t column) {
    const std::string_view text = table.cell(column);
    const auto cost = parse_decimal(text, text.find(',') == std::string_view::npos ? '.' : ',');
    return cost ? cost->to_double() : -1;
  };
  const double cost = cost_in(columns.marked_costs->source);
  const double reverse_cost = cost_in(columns.marked_costs->target);
  if (is_marker(cost, reverse_cost, columns.is_osm2po) && std::exchange(row.forward, {})) ++tally.marked_costs;
  if (is_marker(reverse_cost, cost, columns.is_osm2po) && std::exchange(row.backward, {})) ++tally.marked_costs;
}

std::optional<Decimal> weight_of(const EdgeColumns::Direction& direction, bool may_lack_arc, Table& table,
                                 EdgeTally& tally) {
  if (may_lack_arc && direction.gate) {
    const std::string_view text = table.cell(*direction.gate);
    if (text.empty() || is_missing_value(text)) return std::nullopt;
  }
  std::optional<Decimal> weight;
  if (direction.gate) weight = table.number(*direction.gate);
  if (weight && weight->negative) {
    ++tally.negative_costs;
    return std::nullopt;
  }
  if (!direction.weight) return kUnitWeight;
  if (direction.gate != direction.weight) weight = table.number(*direction.weight);
  return checked_weight(*weight, table.cell(*direction.weight));
}

Passage passage_of(const EdgeColumns& columns, const Table& table, EdgeTally& tally) {
  const std::string_view text = table.cell(*columns.passage);
  if (columns.junction && (text.empty() || is_missing_value(text))) {
    const std::string_view junction = table.cell(*columns.junction);
    if (junction == "roundabout" || junction == "circular") return Passage::kForward;
  }
  return tally.directions.read({text, "", table.line_number()}, columns.passage_words);
}

/// The columns may just as well hold dates, so they count only where they are the row's own ends.
bool is_turned(const EdgeRow& row, LinkColumns true_ends, const Table& table) {
  const auto is_same = [&](std::string_view id, std::size_t column) {
    const std::string_view text = table.cell(column);
    if (text == id) return true;
    const auto number = parse_decimal(text, text.find(',') == std::string_view::npos ? '.' : ',');
    return number && number->whole() && number->whole() == parse_numeric_id(id);
  };
  return row.from != row.to && is_same(row.to, true_ends.source) && is_same(row.from, true_ends.target);
}

}  // namespace

void EdgeTally::merge(const EdgeTally& other) {
  directions.merge(other.directions);
  negative_costs += other.negative_costs;
  marked_costs += other.marked_costs;
  turned_rows += other.turned_rows;
  left_out += other.left_out;
  lines += other.lines;
}

EdgeRow read_edge_row(const EdgeColumns& columns, Table& table, EdgeTally& tally) {
  EdgeRow row{.line = table.line_number()};
  if (!std::ranges::all_of(columns.filters, [&](const RowFilter& filter) { return filter.admits(table); })) {
    ++tally.left_out;
    row.use = EdgeRow::Use::kLeftOut;
    return row;
  }
  if (columns.cars && !columns.cars->admits(table)) row.use = EdgeRow::Use::kNotForCars;
  if (columns.ends) {
    row.from = table.id(columns.ends->source);
    row.to = table.id(columns.ends->target);
  }
  if (columns.true_ends && is_turned(row, *columns.true_ends, table)) {
    std::swap(row.from, row.to);
    ++tally.turned_rows;
  }
  if (columns.id) row.id = table.id(*columns.id);
  if (columns.passage) row.passage = passage_of(columns, table, tally);

  // The weight of a direction that the road does not have may be left empty.
  const auto rules_out = [&](Passage one, Passage letter) {
    const Passage passage = row.passage;
    return columns.passage && columns.backward &&
           (passage == one || passage == letter || passage == Passage::kClosed || passage == Passage::kLetterN);
  };
  row.forward = weight_of(columns.forward, rules_out(Passage::kBackward, Passage::kLetterT), table, tally);
  if (columns.backward)
    row.backward = weight_of(*columns.backward, rules_out(Passage::kForward, Passage::kLetterF), table, tally);
  if (columns.marked_costs) close_marked(columns, table, row, tally);
  return row;
}

}  // namespace byway::io
