#include "io/query/query_batches.h"

#include "engine/core/error.h"
#include "engine/parallel/parcel.h"
#include "io/query/terms.h"
#include "io/query/word_table.h"
#include "io/text/words.h"

namespace byway::io {

BatchReader::BatchReader(const std::filesystem::path& path, const Catalog& catalog, std::size_t workers,
                         std::string closure_columns)
    : lines_(path), catalog_(catalog), workers_(workers), closure_columns_(std::move(closure_columns)) {
  // Looking ahead on a pipe would keep the first answer waiting.
  if (!is_regular_file(lines_)) return;
  require_text(sniff(lines_));
  const std::vector<ColumnNames> ends = trip_names();
  const TableLayout layout = detect_layout(lines_.sample(), ends);
  if (layout.title_lines == 0 || !has_named_header(lines_.sample(), ends.front(), catalog_)) return;
  while (lines_.line_number() + 1 < layout.header_line) lines_.next();
  title_lines_ = layout.title_lines;
}

void BatchReader::require_text(const FileType& type) const {
  if (type.kind != FileKind::kText) lines_.fail_at(0, type.refusal("a list of queries"));
}

std::vector<std::string> BatchReader::notes() const {
  std::vector<std::string> notes;
  if (title_lines_ > 0)
    notes.push_back(fmt::format("lines skipped above the header in {}: {}", lines_.name(), title_lines_));
  if (table_ && !table_->unused().empty())
    notes.push_back(fmt::format("columns not used in {}: {}", lines_.name(), table_->unused()));
  return notes;
}

void BatchReader::read(Batch& batch) {
  // For each thread of each rank. Small enough that a batch stays in the cache between its parsing and its answers.
  constexpr std::size_t kBatchLines = 2048;
  constexpr std::size_t kBatchBytes = std::size_t{1} << 16;
  batch.text.clear();
  batch.first_line = lines_.line_number() + 1;
  for (std::size_t count = 0; count < kBatchLines * workers_ && batch.text.size() < kBatchBytes * workers_; ++count) {
    if (count > 0 && !lines_.ready()) return;
    const std::optional<std::string_view> line = lines_.next();
    if (!line) return;
    if (table_) {
      append_row(*line, batch.text);
    } else if (has_begun_ || !takes_header(*line)) {
      append_words(*line, batch.text);
    }
    batch.text += '\n';
  }
}

/// Leaves a blank line for each further line of the row, so that the later ones keep their numbers.
void BatchReader::append_row(std::string_view line, std::string& text) {
  if (table_->append_query(line, true, text)) return;
  std::string row(line);
  std::size_t more_lines = 0;
  for (;;) {
    const std::optional<std::string_view> more = lines_.next();
    if (more) row.append("\n").append(*more);
    const bool may_continue = more && ++more_lines < kMostLinesInRow && row.size() < kLongestLine;
    if (table_->append_query(row, may_continue, text)) break;
  }
  text.append(more_lines, '\n');
}

void BatchReader::append_words(std::string_view line, std::string& text) const {
  const std::size_t tab = has_tab_cells_ ? line.find('\t') : std::string_view::npos;
  if (tab == 0 || (tab != std::string_view::npos && line.substr(tab).starts_with("\t\t"))) {
    ((text += line.substr(0, tab)) += " \"\" ") += line.substr(tab);
  } else {
    text += line;
  }
}

bool BatchReader::takes_header(std::string_view line) {
  if (lines_.line_number() == 1 && !is_regular_file(lines_)) require_text(sniff(line == "{" ? "{}" : line, ""));
  refuse_numbered_header(line, lines_);
  try {
    table_ = QueryTable::of_header(line, closure_columns_, catalog_);
  } catch (const BadInput& fault) {
    lines_.fail(fault.what());
  }
  if (table_) return true;
  has_begun_ = starts_with_data(line, catalog_);
  if (has_begun_ && !closure_columns_.empty())
    lines_.fail("--closure-columns needs a header, such as source,target,closed");
  // Two tabs may only line the words up, unless the first line shows that each tab ends a cell.
  has_tab_cells_ =
      std::ranges::count(line, '\t') > 1 && !line.starts_with('\t') && line.find("\t\t") == std::string_view::npos;
  return false;
}

Batch scatter(const Team& team, const Batch& batch) {
  std::vector<Bytes> messages(team.size());
  std::string_view rest = batch.text;
  std::uint64_t line = batch.first_line;
  for (int rank = 0; rank < team.size() && team.rank() == 0; ++rank) {
    const std::string_view part =
        rest.substr(0, rest.empty() ? 0 : rest.find('\n', (rest.size() - 1) / (team.size() - rank)) + 1);
    messages[rank] =
        Parcel().put("text", std::vector(part.begin(), part.end())).put("line", std::vector{line}).serialize();
    line += std::ranges::count(part, '\n');
    rest.remove_prefix(part.size());
  }
  const Parcel mine = Parcel::parse(std::move(team.exchange(messages).front()));
  return {{mine.get<char>("text").begin(), mine.get<char>("text").end()}, mine.get<std::uint64_t>("line")[0]};
}

}  // namespace byway::io
