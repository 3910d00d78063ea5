#include "io/query/endpoint_tables.h"

#include <array>

#include "io/query/terms.h"
#include "io/text/words.h"

namespace byway::io {
namespace {

constexpr int kMostDemandDecimals = 9;
constexpr Decimal kUnitDemand{.digits = 1};

struct EndStems {
  const char* origin;
  const char* destination;
};

constexpr std::array<EndStems, 9> kEndStems{{{"origin", "destination"},
                                             {"source", "target"},
                                             {"from", "to"},
                                             {"start", "end"},
                                             {"src", "dest"},
                                             {"src", "dst"},
                                             {"s", "t"},
                                             {"u", "v"},
                                             {"o", "d"}}};

ColumnNames joined(std::initializer_list<ColumnNames> lists) {
  ColumnNames all;
  for (const ColumnNames& names : lists) all.insert(all.end(), names.begin(), names.end());
  return all;
}

/// Each stem with each ending.
ColumnNames compounds(const ColumnNames& stems, const ColumnNames& endings) {
  ColumnNames names;
  for (const std::string& ending : endings) {
    for (const std::string& stem : stems) names.push_back(stem + ending);
  }
  return names;
}

ColumnNames id_names(const ColumnNames& stems) { return compounds(stems, {"", "_node", "_id"}); }

ColumnNames end_names(const char* EndStems::*end) {
  ColumnNames names;
  for (const EndStems& stems : kEndStems) names = joined({names, id_names({stems.*end})});
  return names;
}

ColumnNames latitude_names(const ColumnNames& stems) { return compounds(stems, {"lat", "latitude"}); }
ColumnNames longitude_names(const ColumnNames& stems) { return compounds(stems, {"lon", "lng", "long", "longitude"}); }

/// Where a table has a place: in one column, or as a latitude and a longitude.
struct PlaceColumns {
  std::size_t first;
  std::optional<std::size_t> longitude;

  static std::optional<PlaceColumns> find_point(const TableReader& table, const ColumnNames& stems) {
    const std::optional<std::size_t> latitude = table.find_column(latitude_names(stems));
    if (!latitude) return std::nullopt;
    return PlaceColumns{*latitude, table.column(longitude_names(stems), 0)};
  }

  /// By the earliest of `names`. Beside a point, "origin_id" is more likely the user's own id than a vertex.
  static PlaceColumns of_end(const TableReader& table, const ColumnNames& names, std::size_t position) {
    for (const std::string& name : names) {
      if (name.ends_with("_id")) {
        if (const auto point = find_point(table, {name.substr(0, name.rfind('_'))})) return *point;
      }
      if (const auto column = table.find_column({name})) return {*column};
    }
    return {table.column(names, position)};
  }

  /// As a query line would have it.
  std::string word(TableReader& table) const {
    if (!longitude) return std::string(table.id(first));
    return fmt::format("@{},{}", degrees(table, first), degrees(table, *longitude));
  }

 private:
  /// Degrees are never in thousands, so a comma is a decimal one.
  static std::string degrees(const TableReader& table, std::size_t column) {
    std::string text(table.cell(column));
    std::ranges::replace(text, ',', '.');
    if (parse_decimal(text)) return text;
    table.fail(
        fmt::format("expected degrees in {}, found {}", cite(table.column_name(column)), cite(table.cell(column))));
  }
};

/// Runs `read`, and gives a `QueryError` the place that `reader` is at.
template <class Reader, class Read>
void at_line(const Reader& reader, const Read& read) {
  try {
    read();
  } catch (const QueryError& error) {
    reader.fail(error.what());
  }
}

/// Calls `use` with the words of each line that has any. Unlike cells, words keep a point whole without quotes.
template <class Use>
void for_each_line_of_words(LineReader& lines, const Use& use) {
  std::vector<std::string_view> terms;
  while (const std::optional<std::string_view> line = lines.next()) {
    at_line(lines, [&] {
      split_terms(*line, terms);
      if (!terms.empty()) use(trim(*line), terms);
    });
  }
}

class TripCollector {
 public:
  explicit TripCollector(const Catalog& catalog) : endpoints_(catalog) {}

  void add(std::string_view origin, std::string_view destination, const Decimal& demand) {
    if (demand.negative) throw QueryError("a demand cannot be negative");
    file_.trips.push_back({endpoints_.find(parse_id(origin)), endpoints_.find(parse_id(destination)), 0});
    demands_.push_back(demand);
    file_.demand_decimals = std::clamp(demand.places(), file_.demand_decimals, kMostDemandDecimals);
  }

  void read_words(LineReader& lines) {
    std::size_t width = 0;
    for_each_line_of_words(lines, [&](std::string_view /*line*/, std::span<const std::string_view> terms) {
      if (width == 0) width = std::clamp<std::size_t>(terms.size(), 2, 3);
      if (terms.size() != width)
        throw QueryError("expected an origin, a destination and, on every line or on none, a demand");
      const std::optional<Decimal> demand = width == 3 ? parse_decimal(terms[2]) : kUnitDemand;
      if (!demand) throw QueryError("expected a number for the demand, found {}", cite(terms[2]));
      add(terms[0], terms[1], *demand);
    });
  }

  void read_table(LineReader& lines, const std::vector<ColumnNames>& expected) {
    TableReader table(lines, expected);
    const PlaceColumns origin = PlaceColumns::of_end(table, origin_names(), 0);
    const PlaceColumns destination = PlaceColumns::of_end(table, destination_names_beside(table), 1);
    std::optional<std::size_t> demand = table.find_column(demand_names());
    if (!table.has_header() && table.width() == 3) demand = 2;
    while (table.next()) {
      if (!table.has_header() && table.width() > 3)
        table.fail("a table of more than three columns needs a header, such as origin,destination,demand");
      at_line(table,
              [&] { add(origin.word(table), destination.word(table), demand ? table.number(*demand) : kUnitDemand); });
    }
    file_.notes = table.notes();
    if (!demand && table.width() > (origin.longitude ? 2U : 1U) + (destination.longitude ? 2U : 1U)) {
      file_.notes.push_back(fmt::format("{} has no column named demand, so each pair counts 1; {}", lines.name(),
                                        table.describe_columns()));
    }
  }

  TripFile finish(const std::string& name) {
    if (demands_.empty()) throw Error("{} has no pairs", name);
    std::uint64_t rounded = 0;
    for (std::size_t i = 0; i < demands_.size(); ++i) {
      const std::optional<std::int64_t> scaled = demands_[i].scaled(file_.demand_decimals);
      if (!scaled) {
        throw Error("{}: the demand {} is too large to keep with {} decimal places", name, demands_[i].to_double(),
                    file_.demand_decimals);
      }
      file_.trips[i].demand = *scaled;
      if (demands_[i].places() > file_.demand_decimals) ++rounded;
    }
    if (rounded > 0)
      file_.notes.push_back(fmt::format("demands rounded to {} places in {}: {}", kMostDemandDecimals, name, rounded));
    for (std::string& remark : endpoints_.take_remarks()) file_.notes.push_back(std::move(remark));
    return std::move(file_);
  }

 private:
  Endpoints endpoints_;
  TripFile file_;
  std::vector<Decimal> demands_;
};

}  // namespace

ColumnNames origin_names() { return end_names(&EndStems::origin); }

ColumnNames destination_names() { return end_names(&EndStems::destination); }

ColumnNames destination_names_beside(const TableReader& table) {
  for (const EndStems& stems : kEndStems) {
    if (table.find_column(id_names({stems.origin})))
      return joined({id_names({stems.destination}), destination_names()});
  }
  return destination_names();
}

ColumnNames demand_names() { return {"demand", "trips", "flow", "volume", "weight", "count"}; }

bool has_named_header(std::string_view sample, const ColumnNames& known, const Catalog& catalog) {
  const TableLayout layout = detect_layout(sample, {&known, 1});
  const auto is_known = [&](const std::string& cell) {
    return std::ranges::count(known, column_key(cell), column_key) > 0;
  };
  if (std::ranges::none_of(layout.header, is_known)) return false;
  for (std::size_t number = 1; number < layout.header_line; ++number) {
    if (starts_with_data(take_line(sample), catalog)) return false;
  }
  return !std::ranges::all_of(std::span(layout.header).first(std::min<std::size_t>(layout.width, 2)),
                              [&](const std::string& cell) { return is_endpoint(cell, catalog); });
}

PlaceFile read_places(const std::filesystem::path& path, const ColumnNames& preferred, const Catalog& catalog,
                      const Endpoints& endpoints) {
  const ColumnNames vertex_names = joined({preferred, {"node", "node_id", "vertex", "vertex_id", "point"}});
  const ColumnNames other_names = joined({{"id", "osmid", "osm_id"}, origin_names(), destination_names()});
  const ColumnNames known = joined({vertex_names, other_names, latitude_names({""})});
  PlaceFile file;
  const auto add = [&](std::string_view word, std::string_view name) {
    const UserId id = parse_id(word);
    file.vertices.push_back(endpoints.find(id));
    file.names.push_back(name == word && id.number ? catalog.name(file.vertices.back()) : std::string(name));
  };

  LineReader lines(path);
  if (has_named_header(lines.sample(), known, catalog)) {
    TableReader table(lines, {known});
    // Beside a latitude and a longitude, "id" is more likely the user's own than a vertex.
    const auto point = table.find_column(vertex_names) ? std::nullopt : PlaceColumns::find_point(table, {""});
    const PlaceColumns place = point ? *point : PlaceColumns{table.column(joined({vertex_names, other_names}), 0)};
    const std::optional<std::size_t> name = table.find_column(point ? ColumnNames{"name", "id"} : ColumnNames{"name"});
    while (table.next()) {
      const std::string word = place.word(table);
      const std::string_view called = name && !table.cell(*name).empty() ? table.cell(*name) : word;
      if (!is_utf8(called)) table.fail(fmt::format("the name {} is not UTF-8; save the file as UTF-8", cite(called)));
      at_line(table, [&] { add(word, called); });
    }
    file.notes = table.notes();
    if (!point && table.width() > (name ? 2U : 1U))
      file.notes.push_back(
          fmt::format("{}: the places are the ids in {}", lines.name(), cite(table.column_name(place.first))));
  } else {
    for_each_line_of_words(lines, [&](std::string_view line, std::span<const std::string_view> terms) {
      if (terms.size() == 1) return add(terms.front(), terms.front());
      if (!catalog.has_vertex(UserId::of(line)))
        throw QueryError("expected one place a line, or a header that names a column node, or columns lat and lon");
      add(line, line);
    });
  }
  if (file.vertices.empty()) throw Error("{} has no places", lines.name());
  return file;
}

TripFile read_trips(const std::filesystem::path& path, const Catalog& catalog) {
  const ColumnNames origins = joined({origin_names(), latitude_names(origin_names())});
  const std::vector<ColumnNames> expected{origins, joined({destination_names(), latitude_names(destination_names())})};
  LineReader lines(path);
  const std::string_view sample = lines.sample();
  // A table would split a bare point at its comma, and could take a first row of text ids for a header.
  const bool misleads_table =
      sample.find('@') != std::string_view::npos || detect_layout(sample, expected).header_line > 0;
  TripCollector collector(catalog);
  if (misleads_table && !has_named_header(sample, origins, catalog)) {
    collector.read_words(lines);
  } else {
    collector.read_table(lines, expected);
  }
  return collector.finish(lines.name());
}

}  // namespace byway::io
