#include "io/tables/shape.h"

#include <cmath>

#include "io/text/decimal.h"
#include "io/text/words.h"

namespace byway::io {
namespace {

constexpr int kDeepestCollection = 16;

class WktParser {
 public:
  explicit WktParser(std::string_view text) : text_(text), rest_(text) {}

  Shape parse() && {
    if (lower_case(rest_.substr(0, 5)) == "srid=") rest_.remove_prefix(rest_.find(';') + 1);
    geometry(0);
    skip_space();
    if (!rest_.empty()) fail();
    return std::move(shape_);
  }

 private:
  [[noreturn]] void fail() const {
    throw BadInput("expected well-known text, such as POINT (7.42 43.73), found {}; PostGIS writes it with ST_AsText",
                   cite(text_));
  }

  void skip_space() { rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t\n"), rest_.size())); }

  bool take(char mark) {
    skip_space();
    if (!rest_.starts_with(mark)) return false;
    rest_.remove_prefix(1);
    return true;
  }

  std::string_view word() {
    skip_space();
    const auto ends_word = [](char byte) { return byte <= ' ' || byte == ',' || byte == '(' || byte == ')'; };
    const std::string_view taken(rest_.begin(), std::ranges::find_if(rest_, ends_word));
    rest_.remove_prefix(taken.size());
    return taken;
  }

  template <class Item>
  void list(const Item& item) {
    if (!take('(')) {
      if (lower_case(word()) != "empty") fail();
      return;
    }
    do {
      item();
    } while (take(','));
    if (!take(')')) fail();
  }

  double coordinate() {
    const std::optional<Decimal> number = parse_decimal(word());
    const double value = number ? number->to_double() : NAN;
    if (!std::isfinite(value)) fail();
    return value;
  }

  Position position() {
    const double x = coordinate();
    const Position found{x, coordinate()};
    // A height and a measure, if there are any.
    word();
    word();
    return found;
  }

  void add_line(std::vector<Shape::Line>& lines) {
    Shape::Line line;
    list([&] { line.push_back(position()); });
    if (!line.empty()) lines.push_back(std::move(line));
  }

  void add_polygon() {
    std::vector<Shape::Line> rings;
    list([&] { add_line(rings); });
    if (!rings.empty()) shape_.polygons.push_back(std::move(rings));
  }

  /// Those of a MULTIPOINT come with or without their own brackets.
  void add_point() {
    const bool bracketed = take('(');
    shape_.points.push_back(position());
    if (bracketed && !take(')')) fail();
  }

  void geometry(int depth) {
    std::string kind = lower_case(word());
    kind.erase(kind.find_last_not_of("zm") + 1);
    const std::string_view before = rest_;
    if (const std::string more = lower_case(word()); more != "z" && more != "m" && more != "zm") rest_ = before;
    if (kind == "point" || kind == "multipoint") return list([&] { add_point(); });
    if (kind == "linestring") return add_line(shape_.lines);
    if (kind == "multilinestring") return list([&] { add_line(shape_.lines); });
    if (kind == "polygon") return add_polygon();
    if (kind == "multipolygon") return list([&] { add_polygon(); });
    if (kind != "geometrycollection" || depth == kDeepestCollection) fail();
    list([&] { geometry(depth + 1); });
  }

  std::string_view text_;
  std::string_view rest_;
  Shape shape_;
};

class WkbParser {
 public:
  explicit WkbParser(std::string_view bytes) : rest_(bytes) {}

  Shape parse() && {
    geometry(0);
    if (!rest_.empty()) fail();
    return std::move(shape_);
  }

 private:
  enum Type : std::uint8_t { kPoint = 1, kLine, kPolygon, kPoints, kLines, kPolygons, kCollection };

  [[noreturn]] static void fail() { throw BadInput("expected the well-known binary of points, lines or polygons"); }

  std::uint64_t number(std::size_t size) {
    if (rest_.size() < size) fail();
    std::uint64_t value = 0;
    for (std::size_t i = 0; i < size; ++i)
      value = value << 8 | static_cast<unsigned char>(rest_[is_big_endian_ ? i : size - 1 - i]);
    rest_.remove_prefix(size);
    return value;
  }

  Position position() {
    const Position found{std::bit_cast<double>(number(8)), std::bit_cast<double>(number(8))};
    for (int i = 0; i < extra_axes_; ++i) number(8);
    return found;
  }

  void add_line(std::vector<Shape::Line>& lines) {
    Shape::Line line;
    for (std::uint64_t count = number(4); count > 0; --count) {
      line.push_back(position());
      if (!std::isfinite(line.back().x + line.back().y)) fail();
    }
    if (!line.empty()) lines.push_back(std::move(line));
  }

  void geometry(int depth) {
    const std::uint64_t order = number(1);
    is_big_endian_ = order == 0;
    // PostGIS has flags for a height, a measure and a system; ISO adds 1000, 2000 or 3000.
    const std::uint64_t code = number(4);
    const std::uint64_t thousands = (code & 0x1fff'ffff) / 1000;
    const std::uint64_t type = (code & 0x1fff'ffff) % 1000;
    if (order > 1 || thousands > 3 || type < kPoint || type > kCollection || depth > kDeepestCollection) fail();
    extra_axes_ = std::popcount(code >> 30 | thousands);
    if ((code >> 29 & 1) != 0) number(4);
    if (type == kLine) return add_line(shape_.lines);
    if (type == kPoint) {
      const Position point = position();
      if (std::isnan(point.x) && std::isnan(point.y)) return;  // An empty one.
      if (!std::isfinite(point.x + point.y)) fail();
      return shape_.points.push_back(point);
    }
    std::vector<Shape::Line> rings;
    for (std::uint64_t count = number(4); count > 0; --count) type == kPolygon ? add_line(rings) : geometry(depth + 1);
    if (!rings.empty()) shape_.polygons.push_back(std::move(rings));
  }

  std::string_view rest_;
  bool is_big_endian_ = false;
  int extra_axes_ = 0;
  Shape shape_;
};

}  // namespace

void Shape::add(Shape other) {
  points.insert(points.end(), other.points.begin(), other.points.end());
  std::ranges::move(other.lines, std::back_inserter(lines));
  std::ranges::move(other.polygons, std::back_inserter(polygons));
}

Shape parse_wkb(std::string_view bytes) { return WkbParser(bytes).parse(); }

Shape parse_wkt(std::string_view text) { return text.empty() ? Shape() : WktParser(text).parse(); }

}  // namespace byway::io
