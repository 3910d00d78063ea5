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

}  // namespace

Shape parse_wkt(std::string_view text) { return text.empty() ? Shape() : WktParser(text).parse(); }

}  // namespace byway::io
