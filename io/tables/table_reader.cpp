#include "io/tables/table_reader.h"

#include <array>

#include "io/text/words.h"

namespace byway::io {
namespace {

constexpr std::size_t kMostLinesInRow = 100;
constexpr std::size_t kMostColumnsShown = 20;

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

/// What programs write for a missing value, and what heads a row of sums.
bool is_placeholder(std::string_view text) {
  static constexpr std::array<std::string_view, 12> kPlaceholders{"nan", "na",   "n/a",   "<na>",    "null",  "none",
                                                                  "\\n", "#n/a", "#ref!", "#value!", "total", "sum"};
  return std::ranges::count(kPlaceholders, lower_case(text)) > 0;
}

}  // namespace

TableReader::TableReader(LineReader& lines, const std::vector<ColumnNames>& expected)
    : lines_(lines), layout_(detect_layout(lines.sample(), expected)), respelled_ids_(layout_.width) {
  for (std::size_t line = 0; line < layout_.header_line; ++line) lines_.next();
  row_line_ = lines_.line_number();
}

std::optional<std::size_t> TableReader::find_column(const ColumnNames& names) const {
  for (const std::string& name : names) {
    const std::string key = column_key(name);
    std::vector<std::size_t> matches;
    for (std::size_t column = 0; has_header() && column < width(); ++column) {
      if (!key.empty() && column_key(layout_.header[column]) == key) matches.push_back(column);
    }
    if (matches.empty()) continue;
    // "length (m)" and "length (km)" differ only in their full spelling.
    const auto is_other = [&](std::size_t column) { return lower_case(layout_.header[column]) != lower_case(name); };
    if (matches.size() > 1) std::erase_if(matches, is_other);
    if (matches.size() != 1) fail(fmt::format("more than one column is named {}; {}", cite(name), describe_columns()));
    return matches.front();
  }
  return std::nullopt;
}

std::size_t TableReader::column(const ColumnNames& names, std::size_t position) const {
  if (const auto found = find_column(names)) return *found;
  if (!has_header() && (position < width() || width() == 0)) return position;
  fail(fmt::format("there is no column for {}; {}", cite(names.front()), describe_columns()));
}

std::string TableReader::column_name(std::size_t column) const {
  return has_header() ? layout_.header.at(column) : fmt::format("column {}", column + 1);
}

std::string TableReader::describe_columns() const {
  if (!has_header()) return fmt::format("the table has no header, and its first row has {} cells", width());
  std::string text = "the columns are";
  for (std::size_t column = 0; column < std::min(width(), kMostColumnsShown); ++column) {
    text += fmt::format("{} {}", column == 0 ? "" : ",", cite(layout_.header[column]));
  }
  return width() > kMostColumnsShown ? text + " and more" : text;
}

bool TableReader::next() {
  while (const auto line = lines_.next()) {
    if (is_comment(*line)) {
      if (starts_with_spreadsheet_error(trim(*line)))
        lines_.fail("the row starts with a spreadsheet error: " + cite(*line));
      if (has_header() || most_cells_ > 0) ++comments_;
      continue;
    }
    row_line_ = lines_.line_number();
    split(*line);
    if (filled_width(cells_) == 0) continue;
    if (repeats_header()) {
      ++repeated_headers_;
      continue;
    }
    check_width();
    return true;
  }
  check_decimal_mark();
  return false;
}

void TableReader::split(std::string_view line) {
  row_ = line;
  Quoting quoting = split_row(row_, layout_.delimiter, cells_);
  if (quoting == Quoting::kUnclosed) {
    ++multiline_rows_;
    std::string joined(line);
    for (std::size_t count = 1; quoting == Quoting::kUnclosed; ++count) {
      const auto more = lines_.next();
      if (!more || count == kMostLinesInRow || joined.size() > kLongestLine) fail("a quote is never closed");
      row_ = joined.append("\n").append(*more);
      quoting = split_row(row_, layout_.delimiter, cells_);
    }
  }
  if (quoting == Quoting::kTextAfterQuote) fail("text follows a closing quote; inside quotes, write a quote as \"\"");
}

bool TableReader::repeats_header() const { return has_header() && std::ranges::equal(cells_, layout_.header); }

void TableReader::check_width() {
  if (most_cells_ == 0) most_cells_ = std::max(cells_.size(), layout_.header.size());
  const std::size_t filled = filled_width(cells_);
  const bool too_many = filled > width() || cells_.size() > most_cells_;
  if (!too_many && cells_.size() >= width()) return;
  fail(fmt::format("expected {} cells as in the {}, found {}{}", width(), has_header() ? "header" : "first row",
                   cells_.size(), too_many && layout_.delimiter == ',' ? "; a comma within a cell needs quotes" : ""));
}

std::string_view TableReader::id(std::size_t column) {
  std::string_view text = cell(column);
  if (!all_digits(without_sign(text))) text = unusual_id(column);
  has_numeric_id_ = has_numeric_id_ || all_digits(without_sign(text));
  if (has_numeric_id_ && suspect_id_.line > 0) refuse_id(suspect_id_);
  return text;
}

void TableReader::refuse_id(const Witness& id) const {
  const char* cure = looks_grouped(id.text) ? "save ids without thousands separators" : "fill it in or delete the row";
  lines_.fail_at(id.line, fmt::format("expected an id, found {}; {}", cite(id.text), cure));
}

std::string_view TableReader::unusual_id(std::size_t column) {
  const std::string_view text = cell(column);
  const bool has_control = std::ranges::any_of(text, [](unsigned char byte) { return byte < ' ' || byte == 0x7f; });
  if (text.empty() || has_control) {
    fail(fmt::format("expected an id in {}, found {}", cite(column_name(column)), cite(text)));
  }
  if (!is_utf8(text)) fail(fmt::format("the id {} is not UTF-8; save the file as UTF-8", cite(text)));
  if (looks_grouped(text) && std::ranges::count(text, '.') != 1) refuse_id({std::string(text), row_line_});
  if (is_placeholder(text) || looks_grouped(text)) {
    if (suspect_id_.line == 0) suspect_id_ = {std::string(text), row_line_};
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
    if (written < value->magnitude()) {
      fail(fmt::format("the id {} may have lost digits to scientific notation; save ids as text", cite(text)));
    }
  }
  ++respelled_id_count_;
  return respelled_ids_[column] = std::to_string(*value->whole());
}

Decimal TableReader::number(std::size_t column) {
  const std::string_view text = cell(column);
  const auto* mark = std::ranges::find_if(text, [](char byte) { return byte == '.' || byte == ','; });
  const auto value = parse_decimal(text, mark == text.end() ? '.' : *mark);
  if (!value) {
    const bool grouped = looks_grouped(text) || looks_grouped(text.substr(0, text.find_last_of(".,")));
    fail(fmt::format("expected a number in {}, found {}{}", cite(column_name(column)), cite(text),
                     grouped ? "; save numbers without thousands separators" : ""));
  }
  if (mark != text.end()) {
    witness_mark(text, *mark);
  } else {
    has_unmarked_number_ = true;
    mark_is_decimal_ = mark_is_decimal_ || value->digits >= 1000;
  }
  return *value;
}

void TableReader::witness_mark(std::string_view text, char mark) {
  if (mark_ == '\0') {
    mark_ = mark;
    first_marked_ = {std::string(text), row_line_};
  }
  if (mark != mark_) {
    fail(fmt::format("{} here and {} on line {} mix commas and points; save numbers without thousands separators",
                     cite(text), cite(first_marked_.text), first_marked_.line));
  }
  if (mark == ',') ++decimal_commas_;
  mark_is_decimal_ = mark_is_decimal_ || !looks_grouped(text);
}

void TableReader::check_decimal_mark() const {
  // Semicolons come with decimal commas, and every other delimiter with decimal points.
  const bool semicolons = layout_.delimiter == ';';
  const bool doubtful = semicolons ? mark_ == '.' && has_unmarked_number_ : mark_ == ',';
  if (!doubtful || mark_is_decimal_) return;
  lines_.fail_at(first_marked_.line,
                 fmt::format("{} is ambiguous; drop the thousands separator, or write a fourth decimal place",
                             cite(first_marked_.text)));
}

std::vector<std::string> TableReader::notes() const {
  const std::array<std::pair<const char*, std::uint64_t>, 6> counts{
      {{"lines skipped above the header", layout_.title_lines},
       {"comment lines skipped among the rows", comments_},
       {"repeats of the header skipped", repeated_headers_},
       {"rows with a line break inside quotes", multiline_rows_},
       {"ids such as 12.0 read as whole numbers", respelled_id_count_},
       {"numbers read with a decimal comma", decimal_commas_}}};
  std::vector<std::string> notes;
  for (const auto& [what, count] : counts) {
    if (count > 0) notes.push_back(fmt::format("{} in {}: {}", what, lines_.name(), count));
  }
  return notes;
}

}  // namespace byway::io
