#include "io/tables/cell_rules.h"

#include <array>

#include "io/text/words.h"

namespace byway::io {
namespace {

bool all_digits(std::string_view text) { return !text.empty() && std::ranges::all_of(text, is_digit); }

std::string_view without_sign(std::string_view text) { return text.substr(text.starts_with('-') ? 1 : 0); }

/// Whether the text could be a whole number with thousands separators, as "1,234" or "12 345 678".
bool looks_grouped(std::string_view text) {
  text = without_sign(text);
  const std::size_t lead = text.find_first_not_of("0123456789");
  if (lead == 0 || lead > 3 || text.front() == '0') return false;
  text.remove_prefix(lead);
  for (const std::string_view separator : {",", ".", " ", "'", "\u00a0", "\u202f"}) {
    std::string_view rest = text;
    const std::size_t group = separator.size() + 3;
    while (rest.size() >= group && rest.starts_with(separator) && all_digits(rest.substr(separator.size(), 3))) {
      rest.remove_prefix(group);
    }
    if (rest.empty()) return true;
  }
  return false;
}

std::string no_id(std::string_view text) {
  const char* cure = looks_grouped(text) ? "save ids without thousands separators" : "fill it in or delete the row";
  return fmt::format("expected an id, found {}; {}", cite(text), cure);
}

std::string_view unusual_id(const Cell& cell, std::string& respelled, CellRules& rules) {
  const std::string_view text = cell.text;
  const bool has_control = std::ranges::any_of(text, [](unsigned char byte) { return byte < ' ' || byte == 0x7f; });
  if (text.empty() || has_control) throw BadInput("expected an id in {}, found {}", cite(cell.column), cite(text));
  if (!is_utf8(text)) throw BadInput("the id {} is not UTF-8; save the file as UTF-8", cite(text));
  if (looks_grouped(text) && std::ranges::count(text, '.') != 1) throw BadInput("{}", no_id(text));
  const bool heads_sums = lower_case(text) == "total" || lower_case(text) == "sum";
  if (is_missing_value(text) || heads_sums || looks_grouped(text)) {
    rules.suspect_id.note(text, cell.line);
    return text;
  }

  // Without a point or a signed exponent, "1e5" is more likely a hash than a number.
  const std::size_t mark = text.find_first_of(".,+", 1);
  if (mark == std::string_view::npos) return text;
  const auto value = parse_decimal(text, text[mark] == ',' ? ',' : '.');
  if (!value || !value->whole()) return text;
  // A spreadsheet shortens 13607709574 to 1.36077E+10, whereas R's 1e+05 is exact.
  if (value->exponent > 0 && (value->digits >= 10 || value->magnitude() > 10)) {
    const auto written = std::ranges::count_if(text.substr(0, text.find_first_of("eE")), is_digit);
    if (written < value->magnitude())
      throw BadInput("the id {} may have lost digits to scientific notation; save ids as text", cite(text));
  }
  ++rules.respelled_ids;
  return respelled = std::to_string(*value->whole());
}

/// '\0' if there is none.
char decimal_mark(std::string_view text) {
  const auto* mark = std::ranges::find_if(text, [](char byte) { return byte == '.' || byte == ','; });
  return mark == text.end() ? '\0' : *mark;
}

}  // namespace

bool is_missing_value(std::string_view text) {
  static constexpr std::array<std::string_view, 10> kMissing{"nan",  "na",  "n/a",  "<na>",  "null",
                                                             "none", "\\n", "#n/a", "#ref!", "#value!"};
  return std::ranges::count(kMissing, lower_case(text)) > 0;
}

std::string_view CellRules::id(const Cell& cell, std::string& respelled) {
  if (all_digits(without_sign(cell.text))) {
    has_numeric_id = true;
    return cell.text;
  }
  const std::string_view text = unusual_id(cell, respelled, *this);
  has_numeric_id = has_numeric_id || all_digits(without_sign(text));
  return text;
}

Decimal CellRules::number(const Cell& cell) {
  const std::string_view text = cell.text;
  const char mark = decimal_mark(text);
  const auto value = parse_decimal(text, mark == ',' ? ',' : '.');
  if (!value) {
    const bool grouped = looks_grouped(text) || looks_grouped(text.substr(0, text.find_last_of(".,")));
    throw BadInput("expected a number in {}, found {}{}", cite(cell.column), cite(text),
                   grouped ? "; save numbers without thousands separators" : "");
  }
  if (mark != '\0') (mark == ',' ? first_comma : first_point).note(text, cell.line);
  if (mark == ',') ++decimal_commas;
  mark_is_decimal = mark_is_decimal || (mark == '\0' ? value->digits >= 1000 : !looks_grouped(text));
  return *value;
}

Decimal CellRules::degrees(const Cell& cell) {
  const auto value = parse_decimal(cell.text, decimal_mark(cell.text) == ',' ? ',' : '.');
  if (!value) throw BadInput("expected degrees in {}, found {}", cite(cell.column), cite(cell.text));
  return *value;
}

void CellRules::merge(const CellRules& other) {
  first_point.merge(other.first_point);
  first_comma.merge(other.first_comma);
  suspect_id.merge(other.suspect_id);
  mark_is_decimal = mark_is_decimal || other.mark_is_decimal;
  has_numeric_id = has_numeric_id || other.has_numeric_id;
  respelled_ids += other.respelled_ids;
  decimal_commas += other.decimal_commas;
}

std::optional<Witness> CellRules::fault(bool among_semicolons) const {
  if (has_numeric_id && suspect_id) return Witness{no_id(suspect_id.text), suspect_id.line};
  if (first_point && first_comma) {
    const bool point_leads = first_point.line <= first_comma.line;
    const Witness& earlier = point_leads ? first_point : first_comma;
    const Witness& later = point_leads ? first_comma : first_point;
    return Witness{
        fmt::format("{} here and {} on line {} mix commas and points; save numbers without thousands separators",
                    cite(later.text), cite(earlier.text), earlier.line),
        later.line};
  }
  // Semicolons come with decimal commas, and every other delimiter with decimal points.
  const Witness& doubtful = among_semicolons ? first_point : first_comma;
  if (!doubtful || mark_is_decimal) return std::nullopt;
  return Witness{fmt::format("{} is ambiguous; drop the thousands separator, or write a fourth decimal place",
                             cite(doubtful.text)),
                 doubtful.line};
}

}  // namespace byway::io
