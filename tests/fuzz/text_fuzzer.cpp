// The text layer, against the C library where it has an opinion: lines, numbers, shapes, tables and OpenStreetMap's
// tags.
#include <cmath>
#include <map>

#include "io/readers/car_profile.h"
#include "io/tables/table_reader.h"
#include "io/text/words.h"
#include "tests/fuzz/fuzzing.h"

namespace byway::fuzz {
namespace {

void check_number(std::string_view word) {
  const auto number = io::parse_decimal(word);
  if (!number || std::abs(number->exponent) > 280 || word.find("\u2212") != std::string_view::npos) return;
  const double expected = std::strtod(std::string(word).c_str(), nullptr);
  require(std::abs(number->to_double() - expected) <= 1e-14 * std::abs(expected), "a decimal agrees with strtod");
  if (const auto scaled = number->scaled(3)) {
    require(std::abs(static_cast<double>(*scaled) - 1000 * expected) <= 0.5 + 1e-11 * std::abs(expected),
            "scaling rounds");
    require(io::parse_decimal(io::format_scaled(*scaled, 3))->scaled(3) == scaled, "a printed decimal reads back");
  }
}

void check_words(std::string_view line) {
  for (io::Words words(line); !words.empty();) {
    io::Words fast = words;
    const std::string_view word = words.next();
    check_number(word);
    if (const auto number = fast.next_if_short_number()) {
      require(io::parse_decimal(word)->whole() == *number && fast.rest() == words.rest(), "both number parsers agree");
    }
  }
}

void check_shape(std::string_view text) {
  io::Shape shape;
  try {
    shape = io::parse_wkt(text);
  } catch (const io::BadInput&) {
    return;
  }
  for (const auto& rings : shape.polygons) {
    require(!rings.empty(), "a polygon has an outline");
    shape.lines.insert(shape.lines.end(), rings.begin(), rings.end());
  }
  for (const io::Shape::Line& line : shape.lines) {
    require(!line.empty(), "a line has a position");
    shape.points.insert(shape.points.end(), line.begin(), line.end());
  }
  for (const Position at : shape.points) require(std::isfinite(at.x) && std::isfinite(at.y), "positions are numbers");
}

void check_lines(const MemoryFile& file) {
  io::LineReader lines(file.path());
  std::map<std::string, std::string> tags;
  while (const auto line = lines.next()) {
    require(line->find_first_of("\r\n") == std::string_view::npos, "a line has no ending");
    require(io::is_utf8(io::cite(*line)), "messages are UTF-8");
    check_words(*line);
    check_shape(*line);
    tags.emplace(line->substr(0, line->find('=')), line->substr(line->find('=') + 1));
  }
  const io::CarWay way = io::classify_for_cars([&](const char* key) { return std::string_view(tags[key]); });
  const double fastest = std::max(way.forward_speed, way.backward_speed);
  require((way.use == io::CarWay::Use::kDrivable) == (fastest >= 1 && fastest <= 300), "a drivable way has a speed");
}

void check_table(const MemoryFile& file) {
  io::LineReader lines(file.path());
  io::TableReader table(lines, {{"source"}});
  const std::size_t source = table.header().find_single({"source"}).value_or(0);
  table.for_each_row([&] {
    if (source >= table.header().width()) return;
    const std::string_view id = table.id(source);
    require(!id.empty() && io::is_utf8(id), "an id is text");
    if (source + 1 < table.header().width()) table.number(source + 1);
  });
}

}  // namespace
}  // namespace byway::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const byway::fuzz::MemoryFile file({reinterpret_cast<const char*>(data), size});
  try {
    byway::fuzz::check_lines(file);
    byway::fuzz::check_table(file);
  } catch (const byway::Error& error) {
    byway::fuzz::require(std::string_view(error.what()).starts_with("/proc/self/fd/"), "an error names the file");
  }
  return 0;
}
