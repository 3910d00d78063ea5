#include "io/readers/node_table.h"

#include <cmath>

#include "io/gis/layer_table.h"
#include "io/readers/fields.h"
#include "io/readers/formats.h"
#include "io/tables/table_reader.h"

namespace byway::io {
namespace {

/// What the lines above the first row say.
struct Preamble {
  std::size_t lines_to_count = 0;  ///< Up to the one that holds `count`.
  std::optional<std::int64_t> count;
  bool has_latitude_first = false;

  explicit Preamble(std::string_view sample) {
    for (std::size_t number = 1; !sample.empty(); ++number) {
      const std::string_view line = trim(take_line(sample));
      if (!holds_no_data(line)) {
        count = parse_numeric_id(line);
        if (count) lines_to_count = number;
        return;
      }
      std::string words = lower_case(line);
      std::ranges::replace_if(
          words, [](char byte) { return byte < 'a' || byte > 'z'; }, ' ');
      std::size_t latitude = SIZE_MAX;
      std::size_t longitude = SIZE_MAX;
      std::size_t place = 0;
      for (Words each(words); !each.empty(); ++place) {
        const std::string_view word = each.next();
        if (word == "lat" || word == "latitude") latitude = std::min(latitude, place);
        if (word == "lon" || word == "lng" || word == "longitude") longitude = std::min(longitude, place);
      }
      if (latitude != SIZE_MAX && longitude != SIZE_MAX) has_latitude_first = latitude < longitude;
    }
  }
};

void choose_by_name(const TableHeader& header, NodeColumns& columns) {
  if (!header.given.shape) columns.point = find_point(header);
  if (!columns.point) columns.shape = find_shape(header);
  if (!columns.point && !columns.shape) {
    const std::vector<ColumnNames> names = point_names();
    columns.point = {header.require(names[0], 0), header.require(names[1], 0), false};
  }
  columns.id = header.find(names_of({Role::kVertex, Role::kBareId, Role::kOsmId, Role::kName}));
  if (!columns.id && (columns.shape || header.width() > (header.has({"z"}) ? 3U : 2U)))
    throw BadInput("there is no column for 'id'; {}", header.describe());
}

Decimal decimal_of(double value) { return *parse_decimal(fmt::format("{}", value)); }

}  // namespace

NodeTable::NodeTable(LineReader& lines, const FileType& type) {
  if (type.is_layer()) {
    table = open_layer(lines, type, {.geometry = gis::Geometry::kPoints});
    choose_by_name(table->header(), columns);
  } else {
    if (type.kind != FileKind::kText) lines.fail_at(0, type.refusal("a table of points"));
    const Preamble preamble(lines.sample());
    for (std::size_t line = 0; line < preamble.lines_to_count; ++line) lines.next();
    columns.count = preamble.count;
    std::vector<ColumnNames> expected = point_names();
    for (ColumnNames& names : expected) names.insert(names.end(), {"geometry", "wkt"});
    table = std::make_unique<TableReader>(lines, expected);
    const TableHeader& header = table->header();
    if (header.has_names()) {
      choose_by_name(header, columns);
    } else {
      if (header.width() > 2 && plain_extension(lines.name()) != ".xyz") columns.id = 0;
      const std::size_t first = columns.id ? 1 : 0;
      const std::size_t second = header.require({"latitude"}, first + 1);
      columns.point =
          preamble.has_latitude_first ? PointColumns{second, first, true} : PointColumns{first, second, false};
    }
  }
  columns.in_degrees = columns.point ? columns.point->in_degrees : table->frame() == Frame::kDegrees;
  table->header().use(columns.id);
  PlaceColumns{.point = columns.point, .shape = columns.shape}.mark_used(table->header());
}

NodeColumns NodeColumns::of(Table& table) {
  TableHeader& header = table.header();
  NodeColumns columns;
  if (find_shape(header) || find_point(header)) choose_by_name(header, columns);
  columns.id = header.use(header.require(names_of({Role::kVertex, Role::kBareId, Role::kOsmId, Role::kName}), 0));
  columns.in_degrees = table.frame() == Frame::kDegrees || (columns.point && columns.point->in_degrees);
  PlaceColumns{.point = columns.point, .shape = columns.shape}.mark_used(header);
  return columns;
}

NodeRow NodeColumns::read(Table& table) const {
  NodeRow row;
  if (point) {
    row.x = in_degrees ? table.degrees(point->x) : table.number(point->x);
    row.y = in_degrees ? table.degrees(point->y) : table.number(point->y);
  } else {
    const Shape& found = table.shape(*shape);
    if (found.points.size() != 1) throw BadInput("expected one point, found {}", found.noun());
    row.x = decimal_of(found.points.front().x);
    row.y = decimal_of(found.points.front().y);
  }
  if (in_degrees && (std::abs(row.x.to_double()) > 180 || std::abs(row.y.to_double()) > 90))
    throw BadInput("({}, {}) is no longitude and latitude in degrees", row.x.to_double(), row.y.to_double());
  if (id) row.id = table.id(*id);
  return row;
}

}  // namespace byway::io
