#include "io/query/place_finder.h"

#include "io/query/terms.h"
#include "io/text/words.h"

namespace byway::io {

constexpr int kMostAmountDecimals = 9;

std::string point_word(const Cell& latitude, const Cell& longitude) {
  const auto digits = [](const Cell& cell) {
    CellRules::degrees(cell);
    std::string text(cell.text);
    std::ranges::replace(text, ',', '.');
    return text;
  };
  return fmt::format("@{},{}", digits(latitude), digits(longitude));
}

void Amounts::check(const Decimal& amount) const {
  if (amount.negative) throw BadInput("a {} cannot be negative", noun_);
}

void Amounts::add(const Decimal& amount) {
  amounts_.push_back(amount);
  decimals_ = std::clamp(amount.places(), decimals_, kMostAmountDecimals);
}

std::vector<std::uint64_t> Amounts::scaled(const std::string& file, std::vector<std::string>& notes) const {
  std::vector<std::uint64_t> result;
  std::uint64_t rounded = 0;
  for (const Decimal& amount : amounts_) {
    const std::optional<std::int64_t> whole = amount.scaled(decimals_);
    if (!whole) {
      throw Error("{}: the {} {} is too large to keep with {} decimal places", file, noun_, amount.to_double(),
                  decimals_);
    }
    result.push_back(*whole);
    if (amount.places() > decimals_) ++rounded;
  }
  if (rounded > 0)
    notes.push_back(fmt::format("{}s rounded to {} places in {}: {}", noun_, kMostAmountDecimals, file, rounded));
  return result;
}

PlaceColumns PlaceFinder::choose(PlaceColumns columns, TableHeader& header) const {
  const bool is_usable = catalog_.has_coordinates() || (columns.point && columns.point->in_degrees);
  if (columns.id && (options_.use_ids || !is_usable)) columns = {.id = columns.id};
  columns.mark_used(header);
  return columns;
}

PlaceFinder::Place PlaceFinder::find(std::string_view word) {
  const UserId id = parse_id(word);
  Place place{std::nullopt, std::string(word)};
  if (!id.number && word.starts_with('@')) {
    place.location = snap(place.word, std::nullopt, "");
  } else if (const std::optional<Vertex> vertex = unknown_.vertex(catalog_, id)) {
    place.location = {*vertex};
  }
  return place;
}

PlaceFinder::Place PlaceFinder::find(const PlaceColumns& columns, Table& table, std::string_view name) {
  if (!columns.point && !columns.shape) return find(table.id(*columns.id));
  try {
    return find_position(columns, table, name);
  } catch (const DamagedLabels&) {
    throw;
  } catch (const Error& fault) {
    if (!columns.id) throw;
    throw BadInput("{}; if {} holds vertices, pass --use-ids", fault.what(), cite(table.header().name(*columns.id)));
  }
}

PlaceFinder::Place PlaceFinder::find_position(const PlaceColumns& columns, Table& table, std::string_view name) {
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
    const Vertex vertex = catalog_.vertex(parse_id(table.cell(*columns.id)));
    if (options_.avoided == nullptr || !studies::is_closed(catalog_, vertex, *options_.avoided))
      place.location = {vertex, at};
  }
  if (!place.location) place.location = snap(place.word, in_degrees ? std::nullopt : std::optional(at), name);
  return place;
}

std::optional<Location> PlaceFinder::snap(const std::string& word, std::optional<Position> in_plane,
                                          std::string_view name) {
  const ClosedSet nothing;
  const ClosedSet& avoided = options_.avoided != nullptr ? *options_.avoided : nothing;
  if (name.empty()) name = word;
  try {
    const Location found =
        in_plane ? endpoints_.locate(*in_plane, avoided) : endpoints_.locate(UserId::of(word), avoided);
    if (found.point && (point_count_++ == 0 || found.snapped > furthest_)) {
      furthest_ = found.snapped;
      furthest_name_ = name;
    }
    return found;
  } catch (const OffMap&) {
    if (++off_map_count_ <= BadRows::kMostShown) first_off_map_ += (off_map_count_ == 1 ? "" : ", ") + cite(name);
    if (!options_.skip_off_map) throw;
    return std::nullopt;
  }
}

void PlaceFinder::for_each_row(Table& table, const std::function<void()>& use) const {
  try {
    unknown_.for_each_row(table, use);
  } catch (const DamagedLabels&) {
    throw;
  } catch (const Error& error) {
    if (options_.skip_off_map || options_.off_map_flag == nullptr || off_map_count_ == 0) throw;
    throw Error("{}\n  {} names and skips the places that are off the map", error.what(), options_.off_map_flag);
  }
}

void PlaceFinder::report_empty(const std::string& file, std::string_view items) const {
  if (off_map_count_ > 0)
    throw Error("{} has no {} on the map; are its axes swapped, or in another coordinate system?", file, items);
  throw Error("{} has no {}{}", file, items, unknown_.skipped() > 0 ? " that the network has" : "");
}

void PlaceFinder::add_notes(std::vector<std::string>& notes, const std::string& file) const {
  unknown_.add_note(notes, file);
  if (off_map_count_ > 0) {
    notes.push_back(fmt::format("places off the map skipped in {}: {} ({}{})", file, off_map_count_, first_off_map_,
                                off_map_count_ > BadRows::kMostShown ? " and more" : ""));
  }
  if (point_count_ > 0 && furthest_ > 0 && catalog_.is_folded()) {
    notes.push_back(fmt::format("points put on roads in {}: {}; the furthest, {}, moved {}{}", file, point_count_,
                                cite(furthest_name_), format_snapped(furthest_, catalog_),
                                catalog_.units().geographic ? " m" : ""));
  }
}

}  // namespace byway::io
