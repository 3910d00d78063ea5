#include "io/readers/line_table.h"

#include <cmath>
#include <deque>
#include <map>

#include "engine/core/sort.h"
#include "engine/parallel/interrupt.h"
#include "engine/parallel/sums.h"
#include "io/readers/edge_assembly.h"
#include "io/readers/fields.h"
#include "io/readers/formats.h"

namespace byway::io {
namespace {

constexpr int kMostPointPlaces = 7;
constexpr int kMetrePlaces = 2;
constexpr double kLargestCoordinate = std::numeric_limits<Point::Element>::max();

/// Two ends meet if they agree to seven decimal places, which in degrees is a centimetre.
using Spot = std::pair<std::int64_t, std::int64_t>;

Spot spot_of(Position at) { return {std::llround(at.x * 1e7), std::llround(at.y * 1e7)}; }

bool could_be_degrees(Position at) { return std::abs(at.x) <= 180 && std::abs(at.y) <= 90; }

struct Drawing {
  Segment ends;
  double metres = 0;  ///< If its positions are degrees.
  double plane_length = 0;
};

struct LineRow {
  EdgeRow row;  ///< Without its ids, which are the three below.
  std::uint32_t from = 0;
  std::uint32_t to = 0;
  std::string id;
  std::optional<Drawing> drawing;
};

/// What the lines at a vertex say of its position. One line leaves open at which of its ends the vertex lies.
struct Whereabouts {
  std::vector<Position> candidates;
  std::optional<Position> as_drawn;

  void narrow(const Segment& ends, Position own_end) {
    if (!as_drawn) {
      as_drawn = own_end;
      candidates = {ends.from};
      if (spot_of(ends.to) != spot_of(ends.from)) candidates.push_back(ends.to);
    }
    std::erase_if(candidates,
                  [&](Position at) { return spot_of(at) != spot_of(ends.from) && spot_of(at) != spot_of(ends.to); });
  }

  bool is_at(Position at) const { return candidates.size() == 1 && spot_of(candidates.front()) == spot_of(at); }
};

class LineTable {
 public:
  LineTable(Table& table, const EdgeColumns& columns, const ReadOptions& options)
      : table_(table), columns_(columns), options_(options) {}

  LoadedNetwork read(std::span<const std::string> more_vertices) && {
    table_.for_each_row([&] { add_row(); });
    const Frame frame = table_.frame() == Frame::kUndeclared ? guess_frame(corners_) : table_.frame();
    if (columns_.ends) locate_vertices();
    if (columns_.ends && table_.header().given.shape && options_.source_column.empty()) require_meeting_lines();

    EdgeAssembly assembly(Team(), columns_, options_);
    assembly.details() = std::move(details_);
    for (; !rows_.empty(); rows_.pop_front()) assembly.add(completed(rows_.front(), frame));
    for (const std::string& id : more_vertices) assembly.add_vertex(id);
    LoadedNetwork loaded = as_whole(std::move(assembly).finish(table_, tally_));

    const bool gives_points = options_.coordinates.empty() && (!columns_.ends || table_.header().given.shape);
    if (gives_points) give_points(loaded, frame);
    if (loaded.row_details) loaded.row_details->were_ends_tried = gives_points;
    if (table_.frame() == Frame::kUndeclared && (gives_points || columns_.measures_shape)) {
      loaded.notes.emplace_back(frame == Frame::kDegrees
                                    ? "the lines are taken as longitude and latitude, in that order"
                                    : "the lines are taken as x and y in a plane");
    }
    if (columns_.measures_shape) loaded.network.units.weight_name = frame == Frame::kDegrees ? "metres" : "length";
    if (columns_.measures_shape && frame == Frame::kDegrees) loaded.notes.emplace_back("the weights are metres");
    if (!columns_.ends) note_junctions(loaded);
    return loaded;
  }

 private:
  void add_row() {
    if (rows_.size() % 4096 == 0) poll_interrupt();
    LineRow line{read_edge_row(columns_, table_, tally_)};
    line.id = line.row.id;
    if (line.row.use != EdgeRow::Use::kLeftOut) {
      line.drawing = draw();
      line.from = columns_.ends ? vertices_.insert(line.row.from) : vertex_at(line.drawing->ends.from);
      line.to = columns_.ends ? vertices_.insert(line.row.to) : vertex_at(line.drawing->ends.to);
    }
    add_details(line.row, columns_, table_, details_);
    rows_.push_back(std::move(line));
  }

  /// A row that has its ends and its weight in columns can do without.
  std::optional<Drawing> draw() {
    try {
      return measure(table_.shape(*columns_.shape));
    } catch (const BadInput&) {
      if (!columns_.ends || columns_.measures_shape) throw;
      return std::nullopt;
    }
  }

  Drawing measure(const Shape& shape) {
    if (shape.lines.empty() || !shape.polygons.empty()) throw BadInput("expected a line, found {}", shape.noun());
    Drawing drawing{{shape.lines.front().front(), shape.lines.back().back()}};
    Position last = drawing.ends.from;
    for (const Shape::Line& part : shape.lines) {
      for (const Position at : part) check(at);
      if (!columns_.ends && spot_of(part.front()) != spot_of(last))
        throw BadInput("the line has parts that do not follow each other; split them with ogr2ogr -explodecollections");
      last = part.front();
      for (const Position at : part) {
        drawing.metres += metres_between(last, at);
        drawing.plane_length += std::hypot(at.x - last.x, at.y - last.y);
        const bool is_inner = spot_of(at) != spot_of(drawing.ends.from) && spot_of(at) != spot_of(drawing.ends.to);
        if (!columns_.ends && is_inner) inner_corners_.push_back(spot_of(at));
        last = at;
      }
    }
    corners_.insert(corners_.end(), {drawing.ends.from, drawing.ends.to});
    return drawing;
  }

  void check(Position at) const {
    if (table_.frame() == Frame::kDegrees && !could_be_degrees(at)) {
      throw BadInput("({}, {}) is no longitude and latitude; the file does not declare the system that it is in", at.x,
                     at.y);
    }
    if (std::max(std::abs(at.x), std::abs(at.y)) > kLargestCoordinate)
      throw BadInput("the point ({}, {}) is beyond the limit of 2^31", at.x, at.y);
  }

  /// The ids count from 1, in the order in which the lines reach the vertices.
  std::uint32_t vertex_at(Position at) {
    const auto [entry, is_new] = vertex_of_spot_.try_emplace(spot_of(at), vertices_.size());
    if (is_new) {
      vertices_.insert(std::to_string(entry->second + 1));
      positions_.emplace_back(at);
    }
    return entry->second;
  }

  /// A line may be drawn against its row, so a vertex lies where all its lines meet.
  void locate_vertices() {
    std::vector<Whereabouts> vertices(vertices_.size());
    for (const LineRow& line : rows_) {
      if (!line.drawing) continue;
      vertices[line.from].narrow(line.drawing->ends, line.drawing->ends.from);
      vertices[line.to].narrow(line.drawing->ends, line.drawing->ends.to);
    }
    for (LineRow& line : rows_) {
      if (!line.drawing) continue;
      auto [start, end] = line.drawing->ends;
      Whereabouts& from = vertices[line.from];
      Whereabouts& to = vertices[line.to];
      line.row.is_drawn_backward = (from.is_at(end) || to.is_at(start)) && !from.is_at(start) && !to.is_at(end);
      if (line.row.is_drawn_backward) std::swap(start, end);
      if (from.candidates.size() > 1) from.candidates = {start};
      if (to.candidates.size() > 1) to.candidates = {end};
      ++tally_.lines;
    }
    for (const Whereabouts& vertex : vertices)
      positions_.push_back(vertex.candidates.empty() ? vertex.as_drawn : vertex.candidates.front());
  }

  /// In a city's layer of streets, "from" and "to" often name the cross streets.
  void require_meeting_lines() const {
    const auto gap = [](Position one, Position other) { return std::hypot(one.x - other.x, one.y - other.y); };
    const auto is_astray = [&](const LineRow& line) {
      if (!line.drawing) return false;
      const Position start = line.drawing->ends.from;
      const Position end = line.drawing->ends.to;
      return std::ranges::any_of(std::array{*positions_[line.from], *positions_[line.to]}, [&](Position vertex) {
        return std::min(gap(vertex, start), gap(vertex, end)) > line.drawing->plane_length / 2;
      });
    };
    const auto astray = std::ranges::count_if(rows_, is_astray);
    if (4 * astray <= std::ssize(rows_)) return;
    const std::string source = cite(table_.header().name(columns_.ends->source));
    throw BadFile(
        "{} of {} lines lie far from the others with the same {} or {}; pass --source-column none to join the lines "
        "where they end, or --source-column {} if those are vertices",
        astray, rows_.size(), source, cite(table_.header().name(columns_.ends->target)), source);
  }

  EdgeRow completed(const LineRow& line, Frame frame) const {
    EdgeRow row = line.row;
    if (row.use == EdgeRow::Use::kLeftOut) return row;
    row.from = vertices_.id(line.from);
    row.to = vertices_.id(line.to);
    row.id = line.id;
    if (columns_.measures_shape) {
      // The unit of a plane may be anything, so its lengths keep more places.
      const bool in_metres = frame == Frame::kDegrees;
      const int decimals = options_.decimals >= 0 ? options_.decimals : in_metres ? kMetrePlaces : 6;
      const Decimal length = *parse_decimal(
          fmt::format("{:.{}f}", in_metres ? line.drawing->metres : line.drawing->plane_length, decimals));
      if (row.forward) row.forward = length;
      if (row.backward && !columns_.backward->weight) row.backward = length;
    }
    return row;
  }

  void give_points(LoadedNetwork& loaded, Frame frame) const {
    const Names& names = loaded.network.vertex_names;
    std::vector<Position> positions(names.count);
    std::uint32_t missing = names.count;
    for (std::uint32_t vertex = 0; vertex < vertices_.size(); ++vertex) {
      const std::optional<std::uint32_t> index = names.find(vertices_.id(vertex));
      if (!index || !positions_[vertex]) continue;
      positions[*index] = *positions_[vertex];
      --missing;
    }
    if (missing == 0) set_points(loaded.network, positions, frame);
    note_count(loaded, "the network has no coordinates; vertices at which no line ends", missing);
  }

  void note_junctions(LoadedNetwork& loaded) {
    loaded.notes.emplace_back("the vertices are the ends of the lines, numbered from 1 in the order of the rows");
    sort_distinct(inner_corners_);
    const auto unjoined = std::ranges::count_if(inner_corners_, [&](Spot at) { return vertex_of_spot_.contains(at); });
    note_count(
        loaded,
        "warning: lines are joined only end to end, so split them at junctions; ends that lie within another line",
        unjoined);
  }

  Table& table_;
  const EdgeColumns& columns_;
  const ReadOptions& options_;
  EdgeTally tally_;
  std::deque<LineRow> rows_;
  RowDetails details_;
  TextIndex vertices_;
  std::vector<std::optional<Position>> positions_;  ///< One for each of `vertices_`.
  std::vector<Position> corners_;                   ///< The ends of all lines.

  // Only where the lines' ends are the vertices.
  std::map<Spot, std::uint32_t> vertex_of_spot_;
  std::vector<Spot> inner_corners_;
};

}  // namespace

Frame guess_frame(std::span<const Position> positions, const Team& team) {
  const auto has_fraction = [](Position at) { return at.x != std::round(at.x) || at.y != std::round(at.y); };
  const auto [beyond, fractions] = sum_each<2>(
      team, {!std::ranges::all_of(positions, could_be_degrees), std::ranges::any_of(positions, has_fraction)});
  return beyond == 0 && fractions > 0 ? Frame::kDegrees : Frame::kPlane;
}

void set_points(Network& network, std::span<const Position> positions, Frame frame, const Team& team) {
  double largest = 0;
  for (const Position at : positions) largest = std::max({largest, std::abs(at.x), std::abs(at.y)});
  largest = std::ranges::max(gather_values(team, largest));
  if (largest > kLargestCoordinate) throw BadFile("the coordinate {} is beyond the limit of 2^31", largest);
  int decimals = kMostPointPlaces;
  while (largest * std::pow(10.0, decimals) > kLargestCoordinate) --decimals;
  network.units.geographic = frame == Frame::kDegrees;
  network.units.coordinate_decimals = decimals;
  const auto scaled = [scale = std::pow(10.0, decimals)](double value) {
    return static_cast<Point::Element>(std::lround(value * scale));
  };
  network.coordinates.clear();
  for (const Position at : positions) network.coordinates.push_back({scaled(at.x), scaled(at.y)});
}

LoadedNetwork read_line_table(Table& table, const EdgeColumns& columns, const ReadOptions& options,
                              std::span<const std::string> more_vertices) {
  return LineTable(table, columns, options).read(more_vertices);
}

}  // namespace byway::io
