// How a text table is laid out: its delimiter and its header. `TableReader` is the way to read one.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace byway::io {

/// The names that one column may go by, the preferred one first.
using ColumnNames = std::vector<std::string>;

/// The delimiter that stands for any run of spaces and tabs.
inline constexpr char kBlanks = ' ';

/// What counts of a column's name: "Reverse Cost (s)" and "reverse_cost" both give "reversecost".
std::string column_key(std::string_view name);

enum class Quoting : std::uint8_t { kSound, kUnclosed, kTextAfterQuote };

/// Fills `cells` with trimmed views of `row`, in which it undoes doubled quotes.
Quoting split_row(std::string& row, char delimiter, std::vector<std::string_view>& cells);

/// Up to the last cell that is not empty.
template <class Cells>
std::size_t filled_width(const Cells& cells) {
  std::size_t width = cells.size();
  while (width > 0 && cells[width - 1].empty()) --width;
  return width;
}

struct TableLayout {
  char delimiter = kBlanks;
  std::vector<std::string> header;  ///< Empty if there is none.
  std::size_t width = 0;            ///< The `filled_width` of the header, or else of the first row.
  std::size_t header_line = 0;      ///< From 1; 0 if there is none.
  std::size_t title_lines = 0;      ///< Above the header, and neither blank nor comments.
  bool header_is_comment = false;
};

/// The header is a line near the top of `sample` that has a name from each of `expected`, or else a line of words above
/// a line with numbers.
TableLayout detect_layout(std::string_view sample, std::span<const ColumnNames> expected);

}  // namespace byway::io
