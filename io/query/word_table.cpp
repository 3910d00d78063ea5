#include "io/query/word_table.h"

#include "io/query/endpoints.h"
#include "io/query/terms.h"
#include "io/tables/file_kind.h"
#include "io/tables/table_layout.h"
#include "io/text/words.h"

namespace byway::io {

WordTable::WordTable(LineReader& lines, std::string_view purpose, Order order)
    : Table(lines.name()), lines_(lines), order_(order) {
  if (const FileType type = sniff(lines); type.kind != FileKind::kText) fail(type.refusal(purpose));
  header_ = TableHeader({}, 3);
  for (const std::size_t column : {0, 1, 2}) header_.use(column);
  for (std::string_view sample = lines.sample(); !sample.empty();) {
    const std::string_view line = take_line(sample);
    if (!is_comment(line) && line.find(';') != std::string_view::npos) among_semicolons_ = true;
  }
}

bool WordTable::next() {
  while (const std::optional<std::string_view> line = lines_.next()) {
    line_ = lines_.line_number();
    text_ = trim(*line);
    if (!has_begun_) refuse_numbered_header(*line, lines_);
    (order_ == Order::kAny ? split_terms : split_query)(*line, cells_);
    if (cells_.empty()) continue;
    has_begun_ = true;
    return true;
  }
  return false;
}

bool has_named_header(std::string_view sample, const ColumnNames& known, const Catalog& catalog) {
  const TableLayout layout = detect_layout(sample, {&known, 1});
  if (std::ranges::none_of(layout.header, [&](const std::string& cell) { return is_among(cell, known); })) return false;
  for (std::size_t number = 1; number < layout.header_line; ++number) {
    if (starts_with_data(take_line(sample), catalog)) return false;
  }
  return !std::ranges::all_of(std::span(layout.header).first(std::min<std::size_t>(layout.width, 2)),
                              [&](const std::string& cell) { return is_endpoint(cell, catalog); });
}

void refuse_numbered_header(std::string_view line, const LineReader& lines) {
  if (line.empty() || std::string_view(",;\t").find(line.front()) == std::string_view::npos) return;
  std::string numbered;
  for (std::size_t column = 0; numbered.size() < line.size(); ++column)
    numbered += line.front() + std::to_string(column);
  if (numbered == line)
    lines.fail("this is a header of numbers above an index, which is no vertex; name the columns, or save neither");
}

}  // namespace byway::io
