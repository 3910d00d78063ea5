#include "io/tables/table_layout.h"

#include "io/tables/tntp.h"
#include "io/text/decimal.h"
#include "io/text/words.h"

namespace byway::io {
namespace {

constexpr std::size_t kMostTitleLines = 30;

/// One line of the sample, split at one delimiter.
struct SampleRow {
  std::vector<std::string> cells;
  std::vector<bool> numeric;  ///< One for each cell up to the last that is filled.
  Quoting quoting;

  SampleRow(std::string_view line, char delimiter) {
    std::string row(line);
    std::vector<std::string_view> views;
    quoting = split_row(row, delimiter, views);
    cells.assign(views.begin(), views.end());
    views.resize(filled_width(views));
    for (const std::string_view cell : views) numeric.push_back(parse_decimal(cell) || parse_decimal(cell, ','));
  }

  std::size_t width() const { return numeric.size(); }
  bool has_number() const { return std::ranges::count(numeric, true) > 0; }

  bool fits_under(const SampleRow& header) const {
    return quoting == Quoting::kUnclosed || (cells.size() >= header.width() && width() <= header.cells.size());
  }

  bool has_name(const ColumnNames& keys) const {
    return std::ranges::any_of(cells,
                               [&](const std::string& cell) { return std::ranges::count(keys, column_key(cell)) > 0; });
  }
};

struct SampleLine {
  std::string_view text;  ///< Without the mark of a comment.
  std::size_t number;
  bool comment;
};

/// The first lines that hold something. Of a run of comments only the last is kept, as it may name the columns.
std::vector<SampleLine> leading_lines(std::string_view sample) {
  std::vector<SampleLine> lines;
  for (std::size_t number = 1; !sample.empty() && lines.size() < kMostTitleLines + 2; ++number) {
    const std::string_view line = take_line(sample);
    if (trim(line).find_first_not_of(",;|\t \"") == std::string_view::npos) continue;
    const bool comment = is_comment(line);
    if (comment && !lines.empty() && lines.back().comment) lines.pop_back();
    lines.push_back({comment ? trim(line).substr(1) : line, number, comment});
  }
  return lines;
}

/// How sure it is that a line is the header; the best candidate wins, and the first among equals.
enum class Evidence : std::uint8_t { kNone, kWordsAboveNumbers, kNames, kCommentThatFits, kNamesAndFit };

Evidence weigh_header(std::span<const SampleLine> lines, std::size_t index, char delimiter,
                      std::span<const ColumnNames> keys) {
  const SampleRow header(lines[index].text, delimiter);
  if (header.quoting != Quoting::kSound || (delimiter != kBlanks && header.cells.size() < 2)) return Evidence::kNone;
  const bool comment = lines[index].comment;
  const bool named =
      !keys.empty() && std::ranges::all_of(keys, [&](const ColumnNames& names) { return header.has_name(names); });
  const auto below = std::ranges::find(lines.subspan(index + 1), false, &SampleLine::comment);
  const SampleRow row(below == lines.end() ? "" : below->text, delimiter);

  // A line that looks like the rows, or stands below one that does, is data whose ids happen to be column names.
  if (header.has_number() && header.numeric == row.numeric) return Evidence::kNone;
  for (const SampleLine& above : lines.first(index)) {
    if (above.comment) continue;
    const SampleRow earlier(above.text, delimiter);
    if (earlier.numeric == (below == lines.end() ? header : row).numeric) return Evidence::kNone;
  }
  const bool fits = below != lines.end() && row.fits_under(header);
  if (named && fits) return comment ? Evidence::kCommentThatFits : Evidence::kNamesAndFit;
  if (comment) return Evidence::kNone;
  if (named) return Evidence::kNames;
  return fits && !header.has_number() && row.has_number() ? Evidence::kWordsAboveNumbers : Evidence::kNone;
}

char delimiter_without_header(std::string_view line) {
  const SampleRow words(line, kBlanks);
  if (words.width() > 1 && std::ranges::count(words.numeric, false) == 0) {
    // "1 2 3,5" has a decimal comma, but "1, 2, 3" has none.
    if (words.cells.front().find(',') == std::string::npos) return kBlanks;
  }
  for (const char delimiter : kDelimiters) {
    if (SampleRow(line, delimiter).cells.size() > 1) return delimiter;
  }
  return kBlanks;
}

/// Takes a cell that starts with a quote, and moves its text to the front of where it stood.
std::optional<std::string_view> take_quoted(char*& at, const char* end) {
  char* const begin = at++;
  char* kept = begin;
  for (; at != end; *kept++ = *at++) {
    if (*at != '"') continue;
    if (++at == end || *at != '"') return std::string_view(begin, kept);
  }
  return std::nullopt;
}

}  // namespace

std::string_view TableLayout::cells_of(std::string_view line) const {
  return is_tntp ? line.substr(0, line.find_first_of("~;")) : line;
}

Quoting split_row(std::string& row, char delimiter, std::vector<std::string_view>& cells) {
  cells.clear();
  char* at = row.data();
  char* const end = at + row.size();
  const bool blanks = delimiter == kBlanks;
  const auto is_delimiter = [=](char byte) { return blanks ? is_blank(byte) : byte == delimiter; };
  const auto is_padding = [=](char byte) { return is_blank(byte) && (blanks || byte != delimiter); };
  for (;; ++at) {
    at = std::find_if_not(at, end, is_padding);
    if (blanks && (at == end || *at == '#')) return Quoting::kSound;
    const bool is_quoted = at != end && *at == '"';
    const auto quoted = is_quoted ? take_quoted(at, end) : std::nullopt;
    if (is_quoted && !quoted) return Quoting::kUnclosed;
    char* const cell_end = std::find_if(at, end, is_delimiter);
    const std::string_view plain = trim({at, cell_end});
    if (quoted && !plain.empty()) return Quoting::kTextAfterQuote;
    cells.push_back(quoted ? trim(*quoted) : plain);
    at = cell_end;
    if (at == end) return Quoting::kSound;
  }
}

TableLayout detect_layout(std::string_view sample, std::span<const ColumnNames> expected) {
  if (std::optional<TableLayout> layout = tntp_layout(sample)) return std::move(*layout);
  const std::vector<SampleLine> lines = leading_lines(sample);
  std::vector<ColumnNames> keys(expected.begin(), expected.end());
  for (ColumnNames& names : keys) std::ranges::transform(names, names.begin(), column_key);
  TableLayout layout;
  Evidence best = Evidence::kNone;
  std::size_t titles = 0;
  for (std::size_t index = 0; index < lines.size() && best != Evidence::kNamesAndFit; ++index) {
    for (const char delimiter : kDelimiters) {
      const Evidence evidence = weigh_header(lines, index, delimiter, keys);
      if (evidence <= best) continue;
      best = evidence;
      SampleRow header(lines[index].text, delimiter);
      layout = {delimiter, std::move(header.cells), header.width(), lines[index].number, titles, lines[index].comment};
    }
    if (!lines[index].comment) ++titles;
  }
  const auto first = std::ranges::find(lines, false, &SampleLine::comment);
  if (best == Evidence::kNone && first != lines.end()) {
    layout.delimiter = delimiter_without_header(first->text);
    layout.width = SampleRow(first->text, layout.delimiter).width();
  }
  return layout;
}

}  // namespace byway::io
