// Gives a network that was read from a table the shapes, names and kinds of its rows.
#include <cmath>

#include "engine/parallel/delivery.h"
#include "engine/parallel/sums.h"
#include "io/readers/arc_list.h"
#include "io/readers/formats.h"
#include "io/readers/line_ends.h"
#include "io/readers/line_table.h"
#include "io/readers/street_names.h"

namespace byway::io {
namespace {

/// A row on its way to the rank that has its edge. Its points and its name travel beside it.
struct SentRow {
  std::uint32_t edge;
  std::uint32_t number;
  std::uint32_t point_count;
  std::uint32_t name_size;
  std::uint32_t kind;
};

/// The whole line in the network's units, from the vertex at `low` to that at `high`. Empty if it does not lie there.
std::vector<Point> fit_line(std::span<const Position> line, double scale, Point low, Point high, bool starts_low) {
  constexpr double kLargest = std::numeric_limits<Point::Element>::max();
  const auto gap = [](Point one, Point other) { return std::hypot(1.0 * one.x - other.x, 1.0 * one.y - other.y); };
  std::vector<Point> points;
  double length = 0;
  for (const Position at : line) {
    if (std::max(std::abs(at.x), std::abs(at.y)) * scale > kLargest) return {};
    const Point point{static_cast<Point::Element>(std::lround(at.x * scale)),
                      static_cast<Point::Element>(std::lround(at.y * scale))};
    const double step = points.empty() ? 0 : gap(points.back(), point);
    if (points.empty() || step > 0) points.push_back(point);
    length += step;
  }
  if (!starts_low) std::ranges::reverse(points);
  if (gap(points.front(), high) + gap(points.back(), low) < gap(points.front(), low) + gap(points.back(), high))
    std::ranges::reverse(points);
  constexpr double kRounding = 2;
  if (std::max(gap(points.front(), low), gap(points.back(), high)) > length / 2 + kRounding) return {};
  if (gap(points.front(), low) > kRounding) points.insert(points.begin(), low);
  if (gap(points.back(), high) > kRounding || points.size() == 1) points.push_back(high);
  return points;
}

/// All is collective.
class DetailDealer {
 public:
  DetailDealer(const Team& team, LoadedSlice& loaded, RowDetails rows)
      : team_(team), loaded_(loaded), slice_(loaded.slice), rows_(std::move(rows)) {
    broadcast_value(team, rows_.frame);
    broadcast_value(team, rows_.were_ends_tried);
  }

  void run() && {
    std::array<std::uint64_t, 3> counts{};
    rows_.for_each([&](const RowDetails::Row& row, std::span<const Position> line, std::string_view /*name*/) {
      counts = {counts[0] + !line.empty(), counts[1] + row.has_bad_line, counts[2] + row.has_bad_name};
    });
    const auto [lines, bad_lines, bad_names] = sum_each(team_, counts);
    const bool places_vertices = lines > 0 && !slice_.has_coordinates && !rows_.were_ends_tried && place_vertices();
    const std::uint64_t astray = send_rows();
    if (places_vertices && 4 * astray > lines) {
      loaded_.notes.emplace_back("the network has no coordinates, as the lines of a vertex do not meet");
      slice_.has_coordinates = false;
      slice_.held.coordinates = {};
      slice_.held.units.coordinate_decimals = 0;
      slice_.held.units.geographic = false;
      slice_.held.details.shape_points = {};
    } else if (places_vertices) {
      loaded_.notes.emplace_back(slice_.held.units.geographic
                                     ? "the vertices lie where their lines end, taken as longitude and latitude"
                                     : "the vertices lie where their lines end, taken as x and y in a plane");
    }
    drop_empty_details(team_, slice_.held.details);
    note_count(loaded_, "rows taken as straight, as their geometry is not one line", bad_lines);
    note_count(loaded_, "rows taken as straight, as their line lies far from their vertices", astray);
    note_count(loaded_, "names left out, as they are not UTF-8", bad_names);
  }

 private:
  /// Returns whether every vertex has a line.
  bool place_vertices() {
    std::vector<Position> positions;
    for (const std::optional<Position>& position : find_line_ends(team_, rows_, slice_)) {
      if (position) positions.push_back(*position);
    }
    const std::uint64_t missing = slice_.vertex_count - team_.sum(positions.size());
    note_count(loaded_, "the network has no coordinates; vertices at which no line ends", missing);
    if (missing > 0) return false;
    set_points(slice_.held, positions, rows_.frame == Frame::kUndeclared ? guess_frame(positions, team_) : rows_.frame,
               team_);
    return slice_.has_coordinates = true;
  }

  /// For each row that is kept, the points of its lower and its higher vertex.
  std::vector<Point> fetch_ends() const {
    std::vector<Vertex> vertices;
    rows_.for_each([&](const RowDetails::Row& row, std::span<const Position> /*line*/, std::string_view /*name*/) {
      vertices.insert(vertices.end(), {std::min(row.from, row.to), std::max(row.from, row.to)});
    });
    std::vector<Point> points(vertices.size());
    ask_owners(
        team_, vertices.size(), [&](std::size_t i) { return vertices[i]; }, Owners(slice_.vertex_count, team_),
        [&](Vertex v) { return slice_.held.coordinates[v - slice_.first]; },
        [&](std::size_t i, Point point) { points[i] = point; });
    return points;
  }

  /// Returns how many lines do not lie at their vertices.
  std::uint64_t send_rows() {
    const std::vector<Point> ends = slice_.has_coordinates ? fetch_ends() : std::vector<Point>();
    const double scale = std::pow(10.0, slice_.held.units.coordinate_decimals);
    const Owners owners(slice_.edge_count, team_);
    std::vector<std::vector<SentRow>> sent(team_.size());
    std::vector<std::vector<Point>> points(team_.size());
    std::vector<std::vector<char>> names(team_.size());
    std::uint64_t astray = 0;
    std::size_t next_end = 0;
    rows_.for_each([&](const RowDetails::Row& row, std::span<const Position> line, std::string_view name) {
      const int owner = owners(row.edge);
      const std::size_t before = points[owner].size();
      if (slice_.has_coordinates && !line.empty()) {
        const std::vector<Point> fitted =
            fit_line(line, scale, ends[next_end], ends[next_end + 1], row.from <= row.to && !row.is_turned);
        if (fitted.size() > 2) points[owner].insert(points[owner].end(), fitted.begin() + 1, fitted.end() - 1);
        astray += fitted.empty();
      }
      next_end += 2;
      names[owner].insert(names[owner].end(), name.begin(), name.end());
      sent[owner].push_back(
          {row.edge, row.number, static_cast<std::uint32_t>(points[owner].size() - before), row.name_size, row.kind});
    });
    rows_ = {};
    const std::vector<Bytes> got_rows = team_.exchange(std::exchange(sent, {}));
    const std::vector<Bytes> got_points = team_.exchange(std::exchange(points, {}));
    const std::vector<Bytes> got_names = team_.exchange(std::exchange(names, {}));
    keep_rows(got_rows, got_points, got_names);
    return team_.sum(astray);
  }

  /// Where the two directions of an edge have a row each, the first gives the line and the name.
  void keep_rows(const std::vector<Bytes>& rows, const std::vector<Bytes>& points, const std::vector<Bytes>& names) {
    struct FirstRow {
      std::uint32_t number = UINT32_MAX;
      std::span<const Point> shape;
      std::string_view name;
    };
    const Share mine = team_.share_of(slice_.edge_count);
    RoadDetails& details = slice_.held.details;
    details.kinds.resize(mine.size());
    std::vector<FirstRow> first_rows(mine.size());
    for (int rank = 0; rank < team_.size(); ++rank) {
      const Point* shape = view_as<Point>(points[rank]).data();
      const char* name = view_as<char>(names[rank]).data();
      for (const SentRow& row : view_as<SentRow>(rows[rank])) {
        FirstRow& first = first_rows[row.edge - mine.begin];
        if (row.number < first.number) first = {row.number, {shape, row.point_count}, {name, row.name_size}};
        details.kinds[row.edge - mine.begin] |= static_cast<std::uint8_t>(row.kind);
        shape += row.point_count;
        name += row.name_size;
      }
    }
    TextIndex streets;
    for (const FirstRow& row : first_rows) {
      details.streets.push_back(streets.insert(row.name));
      details.shape_sizes.push_back(static_cast<std::uint32_t>(row.shape.size()));
      details.shape_points.insert(details.shape_points.end(), row.shape.begin(), row.shape.end());
    }
    details.street_names = number_streets(team_, streets, details.streets);
  }

  const Team& team_;
  LoadedSlice& loaded_;
  NetworkSlice& slice_;
  RowDetails rows_;
};

}  // namespace

void attach_row_details(const Team& team, LoadedSlice& loaded) {
  const std::shared_ptr<RowDetails> rows = std::move(loaded.row_details);
  if (team.max(rows ? 1 : 0) == 0) return;
  loaded.slice.held.is_map = true;
  DetailDealer(team, loaded, rows ? std::move(*rows) : RowDetails()).run();
}

}  // namespace byway::io
