#include "io/tables/tntp.h"

#include "engine/graph/names.h"
#include "io/text/words.h"

namespace byway::io {
namespace {

std::vector<std::string> filled_cells(std::string_view line, char delimiter) {
  std::string row(line);
  std::vector<std::string_view> cells;
  split_row(row, delimiter, cells);
  std::erase(cells, "");
  return {cells.begin(), cells.end()};
}

}  // namespace

std::optional<TntpMetadata> TntpMetadata::of(std::string_view sample) {
  TntpMetadata metadata;
  while (!sample.empty()) {
    const std::string_view line = trim(take_line(sample));
    ++metadata.lines;
    if (line.empty() || line.starts_with('~') || is_comment(line)) continue;
    const std::size_t end = line.find('>');
    if (!line.starts_with('<') || end == std::string_view::npos) break;
    const std::string key = column_key(line.substr(1, end - 1));
    if (key == "endofmetadata") return metadata;
    metadata.values[key] = trim(line.substr(end + 1));
  }
  return std::nullopt;
}

std::string_view TntpMetadata::value(std::string_view key) const {
  const auto found = values.find(column_key(key));
  return found == values.end() ? std::string_view() : found->second;
}

std::optional<std::int64_t> TntpMetadata::first_thru_node() const {
  const std::optional<std::int64_t> first = parse_numeric_id(Words(value("first thru node")).next());
  return first > 1 ? first : std::nullopt;
}

std::optional<TableLayout> tntp_layout(std::string_view sample) {
  const std::optional<TntpMetadata> metadata = TntpMetadata::of(sample);
  if (!metadata) return std::nullopt;
  TableLayout layout{.header_line = metadata->lines, .is_tntp = true};
  for (std::size_t line = 0; line < metadata->lines; ++line) take_line(sample);
  std::vector<std::string_view> comments;
  while (layout.width == 0 && !sample.empty()) {
    const std::string_view line = trim(take_line(sample));
    if (line.starts_with('~') || is_comment(line)) {
      comments.push_back(layout.cells_of(line.substr(1)));
    } else {
      layout.width = filled_cells(layout.cells_of(line), kBlanks).size();
    }
  }

  // The format fixes the order of the columns; the last comment that fits the rows has the file's own names for them.
  layout.header = {"init_node", "term_node", "capacity", "length", "free_flow_time",
                   "b",         "power",     "speed",    "toll",   "link_type"};
  layout.header.resize(layout.width);
  for (const std::string_view comment : comments) {
    for (const char delimiter : {kBlanks, '\t'}) {
      std::vector<std::string> names = filled_cells(comment, delimiter);
      if (names.size() != layout.width || layout.width < 2) continue;
      if (!is_among(names[0], {"init_node", "from", "tail", "source"})) continue;
      layout.header = std::move(names);
    }
  }
  return layout;
}

}  // namespace byway::io
