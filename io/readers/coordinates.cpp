// Coordinates from a DIMACS .co file, an .xyz file or a node table.
#include <cmath>

#include "io/readers/arc_list.h"
#include "io/readers/fields.h"
#include "io/readers/formats.h"
#include "io/readers/node_table.h"
#include "io/readers/write_dimacs.h"
#include "io/tables/file_kind.h"
#include "io/text/parallel_lines.h"

namespace byway::io {
namespace {

constexpr int kDegreeDecimals = 7;
constexpr int kMicrodegreeDecimals = 6;
constexpr double kMillion = 1e6;
constexpr double kLargestStored = std::numeric_limits<Point::Element>::max();

enum class Unit : std::uint8_t { kUnknown, kPlane, kDegrees, kMicrodegrees };

/// Doubles hold more digits than a `Point` keeps, so nothing is lost while the scale is still unknown.
struct ReadPoint {
  double x = NAN;
  double y = NAN;
  int places = 0;

  static ReadPoint of(const Decimal& x, const Decimal& y) {
    const ReadPoint position{x.to_double(), y.to_double(), std::max(x.places(), y.places())};
    if (!position.within(kLargestStored, kLargestStored)) {
      throw BadInput("the point ({}, {}) is beyond the limit of 2^31", position.x, position.y);
    }
    return position;
  }

  bool within(double largest_x, double largest_y) const { return std::abs(x) <= largest_x && std::abs(y) <= largest_y; }
};

class Positions {
 public:
  explicit Positions(LoadedNetwork& loaded) : loaded_(loaded), positions_(names().count) {}

  const Names& names() const { return loaded_.network.vertex_names; }

  /// `vertex` is nothing for an id that the graph does not have.
  void set(std::optional<Vertex> vertex, const ReadPoint& position) {
    if (!vertex) {
      ++strangers_;
      return;
    }
    ReadPoint& stored = positions_[*vertex];
    if (!std::isnan(stored.x)) {
      if (stored.x != position.x || stored.y != position.y) {
        throw BadInput("vertex {} already has another point", cite(names().name(*vertex)));
      }
      ++repeats_;
    }
    stored = position;
    extent_ = {std::max(extent_.x, std::abs(position.x)), std::max(extent_.y, std::abs(position.y)),
               std::max(extent_.places, position.places)};
  }

  /// The largest sizes of x and y, and the most decimal places.
  const ReadPoint& extent() const { return extent_; }

  void store(Unit unit) {
    require_all();
    if (unit == Unit::kUnknown) unit = guess_unit();
    Units& units = loaded_.network.units;
    units.geographic = unit != Unit::kPlane;
    int decimals = unit == Unit::kMicrodegrees ? 0 : unit == Unit::kDegrees ? kDegreeDecimals : extent_.places;
    decimals = std::min(decimals, kDegreeDecimals);
    while (std::max(extent_.x, extent_.y) * std::pow(10.0, decimals) > kLargestStored) --decimals;
    units.coordinate_decimals = unit == Unit::kMicrodegrees ? kMicrodegreeDecimals : decimals;

    const double scale = std::pow(10.0, decimals);
    const auto scaled = [&](double value) { return static_cast<Point::Element>(std::lround(value * scale)); };
    std::uint64_t rounded = 0;
    std::vector<Point>& points = loaded_.network.coordinates;
    points.clear();
    points.reserve(positions_.size());
    for (const ReadPoint& position : positions_) {
      points.push_back({scaled(position.x), scaled(position.y)});
      if (position.places > decimals) ++rounded;
    }
    note_count(loaded_, fmt::format("points rounded to {} decimal places", decimals), rounded);
    note_count(loaded_, "points skipped, as no arc has their id", strangers_);
    note_count(loaded_, "repeated points skipped", repeats_);
  }

 private:
  void require_all() const {
    const auto is_missing = [](const ReadPoint& position) { return std::isnan(position.x); };
    const auto missing = std::ranges::find_if(positions_, is_missing);
    if (missing == positions_.end()) return;
    throw BadFile("{} of {} vertices have no point; the first is {}", std::ranges::count_if(positions_, is_missing),
                  positions_.size(), cite(names().name(static_cast<Vertex>(missing - positions_.begin()))));
  }

  Unit guess_unit() {
    const bool degrees = extent_.places > 0 && extent_.within(180, 90);
    loaded_.notes.emplace_back(degrees ? "the coordinates are taken as longitude and latitude, in that order"
                                       : "the coordinates are taken as x and y in a plane");
    return degrees ? Unit::kDegrees : Unit::kPlane;
  }

  LoadedNetwork& loaded_;
  std::vector<ReadPoint> positions_;
  ReadPoint extent_{0, 0, 0};
  std::uint64_t strangers_ = 0;
  std::uint64_t repeats_ = 0;
};

Unit read_co(LineReader& lines, Positions& positions) {
  const bool says_degrees = lines.sample().find(kDegreesComment) != std::string_view::npos;
  const bool says_plane = lines.sample().find(kPlaneComment) != std::string_view::npos;
  constexpr std::string_view kForm = "p aux sp co VERTICES";
  const std::string header = lower_case(header_line(lines, is_dimacs_comment, kForm));
  Words words(header);
  for (const std::string_view word : {"p", "aux", "sp", "co"}) {
    if (words.next() != word) throw BadInput("expected '{}', found {}", kForm, cite(header));
  }
  const auto count = static_cast<Vertex>(parse_count(words.next(), "vertices", kMostVertices));
  if (count != positions.names().count) {
    throw BadInput("the header promises {} points, but the graph has {} vertices", count, positions.names().count);
  }

  struct PointLine {
    Vertex index;
    ReadPoint position;
  };
  const auto parse = [&](Words& fields, PointLine& record) {
    if (!starts_dimacs_record(fields, 'v', "v VERTEX X Y")) return false;
    record.index = next_vertex(fields, count);
    const Decimal x = parse_number(fields.next(), "a coordinate");
    record.position = ReadPoint::of(x, parse_number(fields.next(), "a coordinate"));
    fields.expect_end();
    return true;
  };
  parse_remaining_lines<PointLine>(lines, parse, [&](const PointLine& record) {
    positions.set(positions.names().find_number(record.index + 1), record.position);
  });

  // The Challenge's files are in millionths of a degree. Numbers that all lie within one degree of (0, 0) are not.
  const ReadPoint& extent = positions.extent();
  const bool microdegrees = extent.places == 0 && extent.within(180 * kMillion, 90 * kMillion) &&
                            (says_degrees || !extent.within(kMillion, kMillion));
  return says_plane ? Unit::kPlane : microdegrees ? Unit::kMicrodegrees : Unit::kUnknown;
}

Unit read_node_table(LineReader& lines, Positions& positions, LoadedNetwork& loaded) {
  const NodeTable nodes(lines);
  const NodeColumns& columns = nodes.columns;
  Table& table = *nodes.table;
  Vertex rows = 0;
  table.for_each_row([&] {
    const NodeRow row = columns.read(table);
    if (!columns.id && rows == positions.names().count)
      table.fail(fmt::format("there are more points than the {} vertices", rows));
    positions.set(columns.id ? positions.names().find(row.id) : rows, ReadPoint::of(row.x, row.y));
    ++rows;
  });
  if (columns.count && *columns.count != rows)
    throw BadFile("the first line promises {} points, but there are {}", *columns.count, rows);
  if (!columns.id) loaded.notes.emplace_back("the points have no ids, and are taken in the order of the vertices' ids");
  for (std::string& note : table.notes()) loaded.notes.push_back(std::move(note));
  return columns.in_degrees ? Unit::kDegrees : Unit::kUnknown;
}

}  // namespace

void read_coordinates(const std::filesystem::path& path, LoadedNetwork& loaded) {
  LineReader lines(path);
  Positions positions(loaded);
  try {
    const bool is_co = sniff(lines).kind == FileKind::kText &&
                       (has_dimacs_line(lines.sample(), "p", "aux") || has_dimacs_line(lines.sample(), "v", "1"));
    positions.store(is_co ? read_co(lines, positions) : read_node_table(lines, positions, loaded));
  } catch (const BadInput& fault) {
    lines.fail(fault.what());
  } catch (const BadFile& fault) {
    lines.fail_at(0, fault.what());
  }
}

}  // namespace byway::io
