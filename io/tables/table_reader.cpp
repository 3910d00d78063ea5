#include "io/tables/table_reader.h"

#include "io/text/words.h"

namespace byway::io {

TableReader::TableReader(LineReader& lines, const std::vector<ColumnNames>& expected)
    : Table(lines.name()), lines_(&lines), layout_(detect_layout(lines.sample(), expected)) {
  for (std::size_t line = 0; line < layout_.header_line; ++line) lines.next();
  header_ = TableHeader(layout_.header, layout_.width);
  line_ = lines_read_ = lines.line_number();
  among_semicolons_ = layout_.delimiter == ';';
}

std::vector<std::vector<std::string>> TableReader::sample() {
  std::vector<std::vector<std::string>> rows;
  std::vector<std::string_view> cells;
  for (std::string_view text = lines_->sample(); !text.empty();) {
    std::string row(layout_.cells_of(take_line(text)));
    if (is_comment(row) || split_row(row, layout_.delimiter, cells) != Quoting::kSound) continue;
    if (cells.size() >= layout_.width && filled_width(cells) > 0) rows.emplace_back(cells.begin(), cells.end());
  }
  return rows;
}

std::optional<std::string_view> TableReader::next_line() {
  const auto line = lines_ != nullptr ? lines_->next()
                    : block_.empty()  ? std::nullopt
                                      : std::optional(take_line(block_));
  met_end_ = !line;
  if (line) ++lines_read_;
  return line;
}

bool TableReader::next() {
  while (const auto line = next_line()) {
    line_ = lines_read_;
    if (is_comment(*line)) {
      if (starts_with_spreadsheet_error(trim(*line)))
        throw BadInput("the row starts with a spreadsheet error: {}", cite(*line));
      if (header_.has_names() || line_ > first_row_line_) ++skipped.comments;
      continue;
    }
    split(layout_.cells_of(*line));
    if (filled_width(cells_) == 0) continue;
    if (repeats_header()) {
      ++skipped.repeated_headers;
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
    ++skipped.multiline_rows;
    std::string joined(line);
    for (std::size_t count = 1; quoting == Quoting::kUnclosed; ++count) {
      const auto more = next_line();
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
  if (most_cells_ == 0) {
    most_cells_ = std::max(cells_.size(), layout_.header.size());
    first_row_line_ = line_;
  }
  const bool too_many = filled_width(cells_) > layout_.width || cells_.size() > most_cells_;
  if (!too_many && cells_.size() >= layout_.width) return;
  throw BadInput("expected {} cells as in the {}, found {}{}", layout_.width,
                 header_.has_names() ? "header" : "first row", cells_.size(),
                 too_many && layout_.delimiter == ',' ? "; a comma within a cell needs quotes" : "");
}

void TableReader::learn_first_row() {
  while (most_cells_ == 0 && !met_end_) {
    try {
      next();
    } catch (const BadInput&) {
      // The row's block will report it.
    }
  }
  if (most_cells_ == 0) most_cells_ = std::max(layout_.width, layout_.header.size());
  skipped = {};
}

TableReader::TableReader(const TableReader& head, ForBlocks /*tag*/)
    : Table(head.name()), layout_(head.layout_), most_cells_(head.most_cells_), first_row_line_(head.first_row_line_) {
  header_ = head.header_;
}

void TableReader::start_block(std::string_view block, std::uint64_t lines_before) {
  block_ = block;
  lines_read_ = lines_before;
}

bool TableReader::opens_quote(std::string_view line) const {
  if (line.find('"') == std::string_view::npos) return false;
  std::string row(layout_.cells_of(line));
  std::vector<std::string_view> cells;
  return split_row(row, layout_.delimiter, cells) == Quoting::kUnclosed;
}

std::size_t TableReader::whole_rows(std::string_view lines) const {
  // A row that goes on beyond the end starts on one of the last few lines. Most often none of them could start one.
  bool may_go_on = false;
  std::string_view earlier = lines;
  for (std::size_t count = 0; count < kMostLinesInRow && !earlier.empty() && !may_go_on; ++count) {
    earlier.remove_suffix(1);
    const std::string_view line = earlier.substr(earlier.rfind('\n') + 1);
    may_go_on = opens_quote(line);
    earlier.remove_suffix(line.size());
  }
  if (!may_go_on) return lines.size();

  TableReader trial(*this, ForBlocks());
  trial.start_block(lines, 0);
  std::size_t whole = 0;
  while (const auto line = trial.next_line()) {
    try {
      if (!is_comment(*line)) trial.split(layout_.cells_of(*line));
    } catch (const BadInput&) {
      if (trial.met_end_) break;
    }
    whole = lines.size() - trial.block_.size();
  }
  return whole;
}

void TableReader::Skipped::merge(const Skipped& other) {
  comments += other.comments;
  repeated_headers += other.repeated_headers;
  multiline_rows += other.multiline_rows;
}

std::vector<std::string> TableReader::notes() const {
  std::vector<std::string> notes;
  add_count(notes, "lines skipped above the header", layout_.title_lines);
  add_count(notes, "comment lines skipped among the rows", skipped.comments);
  add_count(notes, "repeats of the header skipped", skipped.repeated_headers);
  add_count(notes, "rows with a line break inside quotes", skipped.multiline_rows);
  std::ranges::move(Table::notes(), std::back_inserter(notes));
  return notes;
}

}  // namespace byway::io
