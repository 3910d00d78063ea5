#include "io/tables/table_reader.h"

#include "io/text/words.h"

namespace byway::io {

TableReader::TableReader(LineReader& lines, const std::vector<ColumnNames>& expected)
    : Table(lines.name()), lines_(lines), layout_(detect_layout(lines.sample(), expected)) {
  for (std::size_t line = 0; line < layout_.header_line; ++line) lines_.next();
  header_ = TableHeader(layout_.header, layout_.width);
  line_ = lines_.line_number();
  among_semicolons_ = layout_.delimiter == ';';
}

std::vector<std::vector<std::string>> TableReader::sample() {
  std::vector<std::vector<std::string>> rows;
  std::vector<std::string_view> cells;
  for (std::string_view text = lines_.sample(); !text.empty();) {
    std::string row(layout_.cells_of(take_line(text)));
    if (is_comment(row) || split_row(row, layout_.delimiter, cells) != Quoting::kSound) continue;
    if (cells.size() >= layout_.width && filled_width(cells) > 0) rows.emplace_back(cells.begin(), cells.end());
  }
  return rows;
}

bool TableReader::next() {
  while (const auto line = lines_.next()) {
    line_ = lines_.line_number();
    if (is_comment(*line)) {
      if (starts_with_spreadsheet_error(trim(*line)))
        throw BadInput("the row starts with a spreadsheet error: {}", cite(*line));
      if (header_.has_names() || most_cells_ > 0) ++comments_;
      continue;
    }
    split(layout_.cells_of(*line));
    if (filled_width(cells_) == 0) continue;
    if (repeats_header()) {
      ++repeated_headers_;
      continue;
    }
    check_width();
    return true;
  }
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
      if (!more || count == kMostLinesInRow || joined.size() > kLongestLine) throw BadInput("a quote is never closed");
      row_ = joined.append("\n").append(*more);
      quoting = split_row(row_, layout_.delimiter, cells_);
    }
  }
  if (quoting == Quoting::kTextAfterQuote)
    throw BadInput("text follows a closing quote; inside quotes, write a quote as \"\"");
}

bool TableReader::repeats_header() const { return header_.has_names() && std::ranges::equal(cells_, layout_.header); }

void TableReader::check_width() {
  if (most_cells_ == 0) most_cells_ = std::max(cells_.size(), layout_.header.size());
  const bool too_many = filled_width(cells_) > layout_.width || cells_.size() > most_cells_;
  if (!too_many && cells_.size() >= layout_.width) return;
  throw BadInput("expected {} cells as in the {}, found {}{}", layout_.width,
                 header_.has_names() ? "header" : "first row", cells_.size(),
                 too_many && layout_.delimiter == ',' ? "; a comma within a cell needs quotes" : "");
}

std::vector<std::string> TableReader::notes() const {
  std::vector<std::string> notes;
  add_count(notes, "lines skipped above the header", layout_.title_lines);
  add_count(notes, "comment lines skipped among the rows", comments_);
  add_count(notes, "repeats of the header skipped", repeated_headers_);
  add_count(notes, "rows with a line break inside quotes", multiline_rows_);
  std::ranges::move(Table::notes(), std::back_inserter(notes));
  return notes;
}

}  // namespace byway::io
