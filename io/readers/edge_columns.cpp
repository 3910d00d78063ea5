#include "io/readers/edge_columns.h"

#include <array>

#include "io/text/words.h"

namespace byway::io {
namespace {

using Column = EdgeColumns::Column;

/// In pairs, so that a "source" column that credits the data is not matched with a "v".
constexpr std::array<std::array<const char*, 2>, 14> kEndpoints{{{"u", "v"},
                                                                 {"source", "target"},
                                                                 {"from", "to"},
                                                                 {"from_id", "to_id"},
                                                                 {"from_node", "to_node"},
                                                                 {"from_node_id", "to_node_id"},
                                                                 {"source_id", "target_id"},
                                                                 {"start_node", "end_node"},
                                                                 {"init_node", "term_node"},
                                                                 {"node1", "node2"},
                                                                 {"tail", "head"},
                                                                 {"src", "dst"},
                                                                 {"source", "destination"},
                                                                 {"origin", "destination"}}};

/// A flag names a column, or counts it from 1. Nothing if the flag was not given.
Column flagged_column(const TableReader& table, const std::string& value, std::string_view flag) {
  if (value.empty()) return std::nullopt;
  if (const Column named = table.find_column({value})) return named;
  const auto position = parse_numeric_id(value);
  if (position && *position >= 1 && std::cmp_less_equal(*position, table.width())) return *position - 1;
  table.fail(fmt::format("there is no column {} for {}; {}", cite(value), flag, table.describe_columns()));
}

std::pair<std::size_t, std::size_t> choose_endpoints(const TableReader& table, const ReadOptions& options) {
  const Column source = flagged_column(table, options.source_column, "--source-column");
  const Column target = flagged_column(table, options.target_column, "--target-column");
  if (source && target) return {*source, *target};
  for (const auto& [source_name, target_name] : kEndpoints) {
    const Column from = source ? source : table.find_column({source_name});
    const Column to = target ? target : table.find_column({target_name});
    if (from && to) return {*from, *to};
  }
  if (!table.has_header() && (table.width() == 2 || table.width() == 3))
    return {source.value_or(0), target.value_or(1)};
  table.fail(
      fmt::format("cannot tell which columns hold an edge's ends: {}; give their names or numbers with "
                  "--source-column and --target-column, or name another --format",
                  table.describe_columns()));
}

Column named_weight(const TableReader& table) {
  return table.find_column({"cost", "weight", "length", "length_m", "distance", "dist", "w", "travel_time", "time"});
}

Column choose_weight(const TableReader& table, const ReadOptions& options, const EdgeColumns& columns) {
  if (!options.weight.empty()) return flagged_column(table, options.weight, "--weight");
  if (options.unweighted) return std::nullopt;
  const Column named = named_weight(table);
  if (named || table.width() == (columns.id ? 3U : 2U)) return named;
  if (!table.has_header() && table.width() == 3) return 3 - columns.source - columns.target;
  table.fail(fmt::format("cannot tell which column holds the weights: {}; name it with --weight, or pass --unweighted",
                         table.describe_columns()));
}

/// pgRouting's costs also say which directions exist, whichever column gives the weights.
void choose_directions(const TableReader& table, const ReadOptions& options, EdgeColumns& columns) {
  // Under --unweighted, the weights' columns still give the directions.
  const Column weight = options.unweighted && !columns.forward.weight ? named_weight(table) : columns.forward.weight;
  const Column cost = table.find_column({"cost"});
  const Column reverse_cost = table.find_column({"reverse_cost"});
  Column reverse = flagged_column(table, options.reverse_weight_column, "--reverse-weight-column");
  if (!reverse && weight && table.has_header()) reverse = table.find_column({"reverse_" + table.column_name(*weight)});
  if (reverse) {
    columns.forward.gate = weight ? weight : cost;
    columns.backward = {reverse, reverse};
  } else if (cost && reverse_cost) {
    columns.forward.gate = cost;
    columns.backward = {columns.forward.weight, reverse_cost};
  } else if (cost && columns.id && table.find_column({"source"})) {
    columns.forward.gate = cost;
  }
}

}  // namespace

std::vector<ColumnNames> endpoint_names(const ReadOptions& options) {
  std::vector<ColumnNames> names(2);
  for (const std::size_t end : {0, 1}) {
    const std::string& flagged = end == 0 ? options.source_column : options.target_column;
    if (!flagged.empty() && !parse_numeric_id(flagged)) names[end].push_back(flagged);
    for (const auto& pair : kEndpoints) names[end].emplace_back(pair[end]);
  }
  return names;
}

EdgeColumns choose_columns(const TableReader& table, const ReadOptions& options) {
  const auto [source, target] = choose_endpoints(table, options);
  if (source == target) table.fail("the source and the target are the same column");
  EdgeColumns columns{.source = source, .target = target};
  columns.id = flagged_column(table, options.id_column, "--id-column");
  if (!columns.id) {
    columns.id = table.find_column({"id", "edge_id", "link_id", "gid"});
    if (columns.id == source || columns.id == target) columns.id.reset();
  }
  columns.forward.weight = choose_weight(table, options, columns);
  choose_directions(table, options, columns);
  if (!columns.backward && !options.undirected) columns.oneway = table.find_column({"oneway", "directed"});
  return columns;
}

Passage parse_oneway(std::string_view cell) {
  const std::string value = lower_case(cell);
  const auto is_one_of = [&](std::initializer_list<std::string_view> words) {
    return std::ranges::count(words, value) > 0;
  };
  if (is_one_of({"yes", "y", "true", "1", "1.0"})) return Passage::kForward;
  if (is_one_of({"-1", "-1.0", "reverse"})) return Passage::kBackward;
  return is_one_of({"", "no", "n", "false", "0", "0.0"}) ? Passage::kBoth : Passage::kUnclear;
}

std::string describe(const EdgeColumns& columns, const TableReader& table) {
  const auto name = [&](std::size_t column) { return cite(table.column_name(column)); };
  const auto weighing = [&](const Column& weight) { return weight ? "weighing " + name(*weight) : "weighing 1"; };
  std::string text = fmt::format("each row goes from {} to {}, {}", name(columns.source), name(columns.target),
                                 weighing(columns.forward.weight));
  if (columns.backward) text += ", and back, " + weighing(columns.backward->weight);
  if (columns.id) text += "; its id is " + name(*columns.id);
  return text;
}

}  // namespace byway::io
