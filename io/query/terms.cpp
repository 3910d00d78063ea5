#include "io/query/terms.h"

#include <array>
#include <utility>

#include "engine/core/error.h"
#include "io/text/decimal.h"
#include "io/text/words.h"

namespace byway::io {
namespace {

constexpr std::string_view kNoBreakSpace = "\xc2\xa0";

constexpr bool separates(char byte) { return is_blank(byte) || byte == ',' || byte == ';'; }

inline std::size_t gap_at(std::string_view line, std::size_t at) {
  if (separates(line[at])) return 1;
  return line[at] == kNoBreakSpace[0] && line.substr(at).starts_with(kNoBreakSpace) ? kNoBreakSpace.size() : 0;
}

std::size_t word_end(std::string_view line, std::size_t at) {
  while (at < line.size() && gap_at(line, at) == 0) ++at;
  return at;
}

bool is_slow_down(std::string_view prefix) { return prefix == "slow" || prefix == "delay"; }

/// Whether the word is "@lat", or "slow:2:@lat", and so goes on after its comma.
bool ends_in_latitude(std::string_view word) {
  if (word.starts_with('@')) return true;
  return !is_digit(word.front()) && word.find(":@") != std::string_view::npos &&
         is_slow_down(lower_case(word.substr(0, word.find(':'))));
}

void refuse_spreadsheet_error(std::string_view word) {
  if (starts_with_spreadsheet_error(word)) throw QueryError("expected an id, found the spreadsheet error {}", word);
}

ClosureName parse_link(ClosureName::Kind kind, std::string_view term, std::string_view ends, const Catalog& catalog) {
  std::vector<ClosureName> readings;
  for (std::size_t colon = ends.find(':'); colon != std::string_view::npos; colon = ends.find(':', colon + 1)) {
    const ClosureName reading{kind, parse_id(ends.substr(0, colon)), parse_id(ends.substr(colon + 1))};
    if (colon == 0 || colon + 1 == ends.size()) continue;
    if (colon == ends.find(':') && colon == ends.rfind(':')) return reading;
    if (catalog.has_vertex(reading.first) && catalog.has_vertex(reading.second)) readings.push_back(reading);
  }
  if (readings.size() != 1) throw QueryError("{} does not name exactly two vertices, as road:17:18 would", cite(term));
  return readings.front();
}

/// `rest` is what follows "slow:" or "delay:".
ClosureName parse_slowed(bool is_factor, std::string_view term, std::string_view rest, const Catalog& catalog) {
  const std::size_t colon = rest.find(':');
  const std::optional<Decimal> amount = parse_decimal(rest.substr(0, colon));
  const std::string_view road = colon == std::string_view::npos ? "" : rest.substr(colon + 1);
  const bool is_road = amount && !road.empty() && !is_slow_down(lower_case(road.substr(0, road.find(':'))));
  ClosureName name = is_road ? parse_closure(road, catalog) : ClosureName();
  if (name.kind == ClosureName::Kind::kVertex) {
    throw QueryError("{} is no slow-down; write {} and then road:U:V, arc:U:V, edge:ID, way:ID or @lat,lon", cite(term),
                     is_factor ? "slow:2.5:" : "delay:120:");
  }
  name.slow_down = is_factor ? slow_down_by_factor(*amount) : slow_down_by_delay(*amount, catalog);
  return name;
}

/// Returns the number of words before the first empty cell, or `SIZE_MAX`.
std::size_t split_words(std::string_view line, std::vector<std::string_view>& terms) {
  terms.clear();
  std::size_t before_empty = SIZE_MAX;
  std::size_t before_cell = 0;
  for (std::size_t at = 0; at < line.size();) {
    if (const std::size_t gap = gap_at(line, at)) {
      const bool ends_cell = line[at] == ',' || line[at] == ';';
      if (ends_cell && std::exchange(before_cell, terms.size()) == terms.size())
        before_empty = std::min(before_empty, terms.size());
      at += gap;
    } else if (line[at] == '#') {
      refuse_spreadsheet_error(line.substr(at, word_end(line, at) - at));
      break;
    } else if (line[at] == '"') {
      const std::size_t end = line.find('"', at + 1);
      if (end == std::string_view::npos) throw QueryError("a quote is not closed");
      const std::string_view term = trim(line.substr(at + 1, end - at - 1));
      if (term.empty()) before_empty = std::min(before_empty, terms.size());
      if (!term.empty()) terms.push_back(term);
      at = end + 1;
    } else {
      std::size_t end = word_end(line, at);
      if (end < line.size() && line[end] == ',' && ends_in_latitude(line.substr(at, end - at))) {
        end = word_end(line, std::min(line.find_first_not_of(' ', end + 1), line.size()));
      }
      terms.push_back(line.substr(at, end - at));
      at = end;
    }
  }
  return before_empty;
}

}  // namespace

void split_terms(std::string_view line, std::vector<std::string_view>& terms) { split_words(line, terms); }

void split_query(std::string_view line, std::vector<std::string_view>& terms) {
  const std::size_t fault = line.find(kFaultMark);
  const std::size_t before_empty = split_words(line.substr(0, fault), terms);
  if (fault != std::string_view::npos) throw QueryError("{}", line.substr(fault + 1));
  if (before_empty >= std::min<std::size_t>(terms.size(), 2)) return;
  terms.insert(terms.begin() + static_cast<std::ptrdiff_t>(before_empty), "");
  throw QueryError("the cell of the {} is empty", before_empty == 0 ? "source" : "target");
}

UserId parse_id(std::string_view term) {
  UserId id = UserId::of(term);
  if (id.number) return id;
  const std::optional<Decimal> decimal = parse_decimal(term);
  if (!decimal) return id;
  // "1.23457E+11" has lost digits, and "1.000" may be a thousand.
  const std::string_view mantissa = term.substr(0, term.find_first_of("eE"));
  const bool may_be_grouped = mantissa == term && term.size() > 4 && term[term.size() - 4] == '.';
  const bool lost_digits = mantissa != term && std::ranges::count_if(mantissa, is_digit) < decimal->magnitude();
  if (!may_be_grouped && !lost_digits) id.number = decimal->whole();
  return id;
}

std::optional<Position> parse_point(std::string_view term) {
  const std::size_t comma = term.find(',');
  if (!term.starts_with('@') || comma == std::string_view::npos) return std::nullopt;
  const std::optional<Decimal> latitude = parse_decimal(trim(term.substr(1, comma - 1)));
  const std::optional<Decimal> longitude = parse_decimal(trim(term.substr(comma + 1)));
  if (!latitude || !longitude) return std::nullopt;
  return Position{longitude->to_double(), latitude->to_double()};
}

ClosureName parse_closure(std::string_view term, const Catalog& catalog) {
  using Kind = ClosureName::Kind;
  const std::size_t colon = term.find(':');
  if (colon == std::string_view::npos) {
    const bool is_point = term.starts_with('@') && !catalog.has_vertex(UserId::of(term));
    return {is_point ? Kind::kPoint : Kind::kVertex, parse_id(term)};
  }
  const std::string prefix = lower_case(term.substr(0, colon));
  const std::string_view rest = term.substr(colon + 1);
  if (prefix == "road") return parse_link(Kind::kRoad, term, rest, catalog);
  if (prefix == "arc") return parse_link(Kind::kArc, term, rest, catalog);
  if (prefix == "node") return {Kind::kVertex, parse_id(rest)};
  if (prefix == "edge") return {Kind::kEdge, parse_id(rest)};
  if (prefix == "way") return {Kind::kWay, parse_id(rest)};
  if (catalog.has_vertex(UserId::of(term))) return {Kind::kVertex, UserId::of(term)};
  if (is_slow_down(prefix)) return parse_slowed(prefix == "slow", term, rest, catalog);
  throw QueryError(
      "{} is no closure; write ID, node:ID, road:U:V, arc:U:V, edge:ID or way:ID, perhaps after slow:2.5: or "
      "delay:120:",
      cite(term));
}

SlowDown slow_down_by_factor(const Decimal& factor) {
  if (factor.negative || factor.digits == 0 || factor.magnitude() < 1)
    throw QueryError("the factor {} is below 1; it multiplies the weight, so 2 means half the speed",
                     factor.to_double());
  if (factor.truncated) throw QueryError("a factor may have at most 19 digits");
  return {SlowDown::Kind::kFactor, factor.exponent, factor.digits};
}

SlowDown slow_down_by_delay(const Decimal& delay, const Catalog& catalog) {
  if (delay.negative) throw QueryError("the delay {} is negative", delay.to_double());
  const std::optional<std::int64_t> scaled = delay.scaled(catalog.units().weight_decimals);
  return {SlowDown::Kind::kDelay, 0, scaled ? static_cast<Distance>(*scaled) : kUnreachable};
}

bool is_header(std::span<const std::string_view> terms, const Catalog& catalog) {
  static constexpr std::array<std::string_view, 14> kFirstColumns{"s",   "source", "from",    "origin",   "start",
                                                                  "src", "u",      "closure", "closures", "closed",
                                                                  "id",  "node",   "vertex",  "source_id"};
  const auto is_id = [&](std::string_view term) {
    return term.find(':') != std::string_view::npos || parse_id(term).number || catalog.has_vertex(UserId::of(term));
  };
  return !terms.empty() && std::ranges::count(kFirstColumns, lower_case(terms.front())) > 0 &&
         std::ranges::none_of(terms, is_id);
}

bool starts_with_data(std::string_view line, const Catalog& catalog) {
  std::vector<std::string_view> terms;
  try {
    split_terms(line, terms);
  } catch (const QueryError&) {
    // The words before an unclosed quote are enough.
    if (terms.empty()) return true;
  }
  if (terms.empty()) return false;
  const std::string_view first = terms.front();
  const bool has_inner_colon = first.find(':') < first.size() - 1;
  return has_inner_colon || first.starts_with('@') || parse_decimal(first) || catalog.has_vertex(UserId::of(first));
}

std::string counted(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

void append_term(std::string& text, std::string_view id) {
  const bool needs_quotes = word_end(id, 0) < id.size() || id.starts_with('#');
  if (needs_quotes) text += '"';
  text += id;
  if (needs_quotes) text += '"';
}

}  // namespace byway::io
