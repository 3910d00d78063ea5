#include "io/readers/row_details.h"

#include <charconv>
#include <cmath>
#include <limits>

#include "engine/graph/road_details.h"
#include "io/readers/car_profile.h"
#include "io/readers/street_names.h"
#include "io/tables/column_roles.h"
#include "io/text/words.h"

namespace byway::io {
namespace {

/// Returns false if the shape is no single line, or has a point that could not be stored.
bool append_joined(const Shape& shape, GrowingArray<Position>& points) {
  constexpr double kLargest = std::numeric_limits<Point::Element>::max();
  constexpr double kWidestJoint = 1e-7;
  if (shape.lines.empty() || !shape.polygons.empty()) return shape.empty();
  const std::size_t before = points.size();
  Position last = shape.lines.front().front();
  for (const Shape::Line& part : shape.lines) {
    if (std::hypot(part.front().x - last.x, part.front().y - last.y) > kWidestJoint) return false;
    if (!std::ranges::all_of(part,
                             [](Position at) { return std::abs(at.x) <= kLargest && std::abs(at.y) <= kLargest; }))
      return false;
    points.append(part);
    last = part.back();
  }
  return points.size() > before + 1;
}

/// PostGIS writes a shape as well-known binary in hexadecimal digits. Nothing if `cell` is no such text.
std::optional<std::string> bytes_of_hex(std::string_view cell) {
  if (cell.starts_with("\\x")) cell.remove_prefix(2);
  if (!cell.starts_with('0') || cell.size() % 2 != 0) return std::nullopt;
  std::string bytes;
  for (; !cell.empty(); cell.remove_prefix(2)) {
    unsigned char byte = 0;
    if (std::from_chars(cell.data(), cell.data() + 2, byte, 16).ptr != cell.data() + 2) return std::nullopt;
    bytes.push_back(static_cast<char>(byte));
  }
  return bytes;
}

/// OSMnx gives an edge of several streets a Python list of their names.
std::string street_in(std::string_view cell) {
  if (is_missing_value(cell)) return "";
  if (!cell.starts_with('[') || !cell.ends_with(']')) return std::string(cell);
  std::string names;
  for (std::string_view rest = trim(cell.substr(1, cell.size() - 2)); !rest.empty();) {
    const std::size_t end =
        rest.front() == '\'' || rest.front() == '"' ? rest.find(rest.front(), 1) : std::string_view::npos;
    if (end == std::string_view::npos) return std::string(cell);
    names.append(names.empty() ? "" : "; ").append(rest.substr(1, end - 1));
    rest.remove_prefix(std::min(rest.find_first_not_of(", ", end + 1), rest.size()));
  }
  return names;
}

}  // namespace

std::optional<DetailColumns> DetailColumns::of(TableHeader& header) {
  const Column shape = header.use(find_shape(header));
  if (!shape) return std::nullopt;
  const auto used = [&](const ColumnNames& names) { return header.use(header.find_single(names)); };
  return DetailColumns{*shape, used({"name", "street_name", "street", "road_name"}), used({"bridge", "is_bridge"}),
                       used({"tunnel", "is_tunnel"}), used({"ferry", "is_ferry"})};
}

void RowDetails::add(const DetailColumns& columns, Table& table) {
  const auto cell = [&](Column column) { return column ? table.cell(*column) : std::string_view(); };
  Row row{.kind = road_kind(cell(columns.bridge), cell(columns.tunnel), cell(columns.ferry))};
  const std::size_t before = points.size();
  try {
    const std::optional<std::string> binary = bytes_of_hex(table.cell(columns.shape));
    row.has_bad_line =
        !(binary ? append_joined(parse_wkb(*binary), points) : append_joined(table.shape(columns.shape), points));
  } catch (const BadInput&) {
    row.has_bad_line = true;
  }
  if (row.has_bad_line) points.resize(before);
  row.point_count = narrow<std::uint32_t>(points.size() - before);

  const std::optional<std::string> name = clean_street_name(street_in(cell(columns.name)));
  row.has_bad_name = !name;
  row.name_size = name ? narrow<std::uint32_t>(name->size()) : 0;
  if (name) names.append(*name);
  rows.push_back(row);
}

}  // namespace byway::io
