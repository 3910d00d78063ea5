#include "io/readers/edge_columns.h"

#include <set>

#include "io/text/words.h"

namespace byway::io {
namespace {

using Trust = EdgeColumns::Trust;

void choose_ends(const TableHeader& header, const ReadOptions& options, EdgeColumns& columns) {
  if (header.is_none(options.source_column) && find_shape(header)) return;
  const Column source = header.flagged(options.source_column, "--source-column");
  const Column target = header.flagged(options.target_column, "--target-column");
  columns.ends = find_link(header, source, target);
  if (!columns.ends && !header.has_names() && (header.width() == 2 || header.width() == 3))
    columns.ends = {source.value_or(0), target.value_or(1)};
  if (!columns.ends && (source || target || !find_shape(header))) {
    throw BadInput(
        "cannot tell which columns hold an edge's ends: {}; give their names or numbers with --source-column and "
        "--target-column, or name another --format",
        header.describe());
  }
  if (!columns.ends) return;
  if (columns.ends->source == columns.ends->target) throw BadInput("the source and the target are the same column");

  if (source || target || !header.is(columns.ends->source, {"u", "source"})) return;
  const Column from = header.find_single({"from"});
  const Column to = header.find_single({"to"});
  if (from && to) columns.true_ends = {*from, *to};
  const bool is_networkx = header.has(names_of(Role::kKey)) && !header.has(names_of(Role::kReverseCost));
  columns.ends_are_unordered = !columns.true_ends && is_networkx;
}

void choose_id(const TableHeader& header, const ReadOptions& options, EdgeColumns& columns) {
  if (header.is_none(options.id_column)) return;
  columns.id = header.flagged(options.id_column, "--id-column");
  if (columns.id) return;
  columns.id = find_role(header, Role::kRecordId);
  if (columns.ends && (columns.id == columns.ends->source || columns.id == columns.ends->target)) columns.id.reset();
  columns.id_may_be_way = header.is(columns.id, names_of(Role::kBareId)) && header.has({"osm_type", "highway"});
}

void choose_weight(const TableHeader& header, const ReadOptions& options, EdgeColumns& columns) {
  Column& weight = columns.forward.weight;
  const Column shape = find_shape(header);
  if (!options.weight.empty()) {
    const bool names_shape = shape && is_among(options.weight, names_of(Role::kShape));
    // AequilibraE and TransCAD have a column for each direction.
    if (!header.has({options.weight})) weight = header.find({options.weight + "_ab", "ab_" + options.weight});
    if (!weight && !names_shape) weight = header.flagged(options.weight, "--weight");
    columns.measures_shape = !weight && !options.unweighted;
    return;
  }
  if (options.unweighted) return;
  weight = find_role(header, Role::kWeight);
  if (weight) return;
  columns.measures_shape = shape.has_value();
  if (shape || header.width() == 2U + (columns.id ? 1 : 0)) return;
  if (header.has_names() || header.width() != 3) {
    throw BadInput("cannot tell which column holds the weights: {}; name it with --weight, or pass --unweighted",
                   header.describe());
  }
  weight = 3 - columns.ends->source - columns.ends->target;
}

/// pgRouting's costs also say which directions exist, whichever column gives the weights.
void choose_way_back(const TableHeader& header, const ReadOptions& options, EdgeColumns& columns) {
  // Under --unweighted, the weights' columns still give the directions.
  const Column weight =
      options.unweighted && !columns.forward.weight ? find_role(header, Role::kWeight) : columns.forward.weight;
  const Column cost = find_role(header, Role::kCost);
  const Column reverse_cost = find_role(header, Role::kReverseCost);
  Column reverse = header.flagged(options.reverse_weight_column, "--reverse-weight-column");
  if (!reverse && weight) reverse = find_way_back(header, *weight);
  if (reverse) {
    columns.forward.gate = weight ? weight : cost;
    columns.backward = {reverse, reverse};
  } else if (cost && reverse_cost) {
    columns.forward.gate = cost;
    columns.backward = {columns.forward.weight, reverse_cost};
  } else if (cost && columns.id && header.has({"source"})) {
    columns.forward.gate = cost;
  }
  if (cost && reverse_cost) columns.marked_costs = {*cost, *reverse_cost};
  columns.is_osm2po = columns.marked_costs && header.has({"kmh"});
}

void choose_passage(const TableHeader& header, const ReadOptions& options, EdgeColumns& columns) {
  if (header.is_none(options.direction_column)) return;
  columns.passage = header.flagged(options.direction_column, "--direction-column");
  const Column direction = header.find_single(names_of(Role::kDirection));
  if (!columns.passage && header.has({"a_node"})) columns.passage = direction;
  if (columns.passage) {
    columns.trust = Trust::kRoads;
  } else if (!columns.marked_costs && (!options.undirected || columns.backward)) {
    // Beside a weight for each direction, "oneway" adds nothing, unless those are an "ab" and a "ba".
    const bool costs_decide = columns.backward && column_key(header.name(*columns.backward->weight)).starts_with("re");
    if (!costs_decide) columns.passage = find_role(header, Role::kOneway);
    if (!costs_decide && !columns.passage) columns.passage = direction;
    if (columns.passage == direction) columns.trust = Trust::kIfClear;
    if (columns.backward && columns.trust == Trust::kIfLone) columns.trust = Trust::kRoads;
  }
  if (header.is(columns.passage, {"oneway"})) columns.junction = header.find_single({"junction"});
  if (options.direction_values.empty()) return;
  if (!columns.passage) throw BadInput("--direction-values needs a --direction-column; {}", header.describe());
  columns.passage_words = parse_passage_words(options.direction_values);
  columns.trust = Trust::kRoads;
}

void choose_filters(const TableHeader& header, const ReadOptions& options, EdgeColumns& columns) {
  columns.cars = RowFilter::for_cars(header);
  for (const std::string& flag : options.keep) {
    columns.filters.push_back(RowFilter::parse(flag, header));
    if (columns.cars && columns.cars->column == columns.filters.back().column) columns.cars.reset();
  }
}

/// Whether so many of the first rows have a row that goes back that the table has one for each direction.
bool starts_with_directions(Table& table, LinkColumns ends) {
  constexpr std::size_t kEnoughPairs = 16;
  std::set<std::pair<std::string, std::string>> seen;
  std::size_t pairs = 0;
  for (const std::vector<std::string>& row : table.sample()) {
    pairs += seen.count({row[ends.target], row[ends.source]});
    seen.emplace(row[ends.source], row[ends.target]);
  }
  return pairs >= kEnoughPairs;
}

void mark_used(const EdgeColumns& columns, TableHeader& header) {
  for (const auto& link : {columns.ends, columns.true_ends, columns.marked_costs}) {
    if (!link) continue;
    header.use(link->source);
    header.use(link->target);
  }
  for (const EdgeColumns::Direction& direction : {columns.forward, columns.backward.value_or(columns.forward)}) {
    header.use(direction.weight);
    header.use(direction.gate);
  }
  for (const Column& column : {columns.id, columns.junction, columns.shape}) header.use(column);
  for (const RowFilter& filter : columns.filters) header.use(filter.column);
  if (columns.cars) header.use(columns.cars->column);
}

}  // namespace

std::vector<ColumnNames> endpoint_names(const ReadOptions& options) {
  std::vector<ColumnNames> names = link_names();
  for (const std::size_t end : {0, 1}) {
    const std::string& flagged = end == 0 ? options.source_column : options.target_column;
    if (!flagged.empty() && !parse_numeric_id(flagged)) names[end].push_back(flagged);
    names[end].insert(names[end].end(), names_of(Role::kShape).begin(), names_of(Role::kShape).end());
  }
  return names;
}

EdgeColumns choose_columns(Table& table, const ReadOptions& options) {
  TableHeader& header = table.header();
  EdgeColumns columns;
  choose_ends(header, options, columns);
  choose_id(header, options, columns);
  choose_weight(header, options, columns);
  choose_way_back(header, options, columns);
  choose_passage(header, options, columns);
  choose_filters(header, options, columns);
  const bool lines_may_turn_rows =
      columns.ends_are_unordered && columns.passage && !starts_with_directions(table, *columns.ends);
  if (header.given.shape || !columns.ends || columns.measures_shape || lines_may_turn_rows)
    columns.shape = find_shape(header);
  if (options.as_driven) columns.details = DetailColumns::of(header);
  mark_used(columns, header);
  return columns;
}

std::string describe(const EdgeColumns& columns, const TableHeader& header) {
  const auto name = [&](std::size_t column) { return cite(header.name(column)); };
  const auto weighing = [&](const Column& weight) {
    return "weighing " + (weight ? name(*weight) : columns.measures_shape ? "the length of its line" : "1");
  };
  std::string text = !columns.ends ? "each row goes from the start of its line to the end"
                                   : fmt::format("each row goes from {} to {}", name(columns.ends->source),
                                                 name(columns.ends->target));
  text += ", " + weighing(columns.forward.weight);
  if (columns.backward) text += ", and back, " + weighing(columns.backward->weight);
  if (columns.id) text += "; its id is " + name(*columns.id);
  return text;
}

}  // namespace byway::io
