#include "io/query/place_finder.h"

#include "io/query/terms.h"
#include "io/text/words.h"

namespace byway::io {

std::string point_word(const Cell& latitude, const Cell& longitude) {
  const auto digits = [](const Cell& cell) {
    CellRules::degrees(cell);
    std::string text(cell.text);
    std::ranges::replace(text, ',', '.');
    return text;
  };
  return fmt::format("@{},{}", digits(latitude), digits(longitude));
}

PlaceColumns PlaceFinder::choose(PlaceColumns columns, TableHeader& header) const {
  const bool is_usable = catalog_.has_coordinates() || (columns.point && columns.point->in_degrees);
  if (columns.id && (uses_ids_ || !is_usable)) columns = {.id = columns.id};
  columns.mark_used(header);
  return columns;
}

PlaceFinder::Place PlaceFinder::find(std::string_view word) {
  const UserId id = parse_id(word);
  const bool is_point = !id.number && word.starts_with('@');
  return {is_point ? endpoints_.find(id) : std::optional<Spot>(unknown.vertex(catalog_, id)), std::string(word)};
}

PlaceFinder::Place PlaceFinder::find(const PlaceColumns& columns, Table& table) {
  if (!columns.point && !columns.shape) return find(table.id(*columns.id));
  try {
    return find_position(columns, table);
  } catch (const DamagedLabels&) {
    throw;
  } catch (const Error& fault) {
    if (!columns.id) throw;
    throw BadInput("{}; if {} holds vertices, pass --use-ids", fault.what(), cite(table.header().name(*columns.id)));
  }
}

PlaceFinder::Place PlaceFinder::find_position(const PlaceColumns& columns, Table& table) const {
  const bool in_degrees = catalog_.units().geographic || (columns.point && columns.point->in_degrees);
  Position at;
  Place place;
  if (columns.point) {
    const auto read = [&](std::size_t column) { return in_degrees ? table.degrees(column) : table.number(column); };
    at = {read(columns.point->x).to_double(), read(columns.point->y).to_double()};
    place.word = point_word({table.cell(columns.point->y)}, {table.cell(columns.point->x)});
  } else {
    const Shape& shape = table.shape(*columns.shape);
    if (shape.points.size() != 1 || !shape.lines.empty() || !shape.polygons.empty())
      throw BadInput("expected one point, found {}", shape.points.size() > 1 ? "several" : shape.noun());
    at = shape.points.front();
    place.word = fmt::format("@{},{}", at.y, at.x);
  }
  // Of two vertices in one spot, the id tells which is meant.
  if (columns.id && lies_at(parse_id(table.cell(*columns.id)), at, catalog_)) {
    place.spot = catalog_.vertex(parse_id(table.cell(*columns.id)));
  } else {
    place.spot = in_degrees ? endpoints_.find(UserId::of(place.word)) : endpoints_.nearest_in_plane(at);
  }
  return place;
}

}  // namespace byway::io
