// How a text table is laid out: its delimiter and its header. `TableReader` is the way to read one.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/tables/table_header.h"

namespace byway::io {

/// The delimiter that stands for any run of spaces and tabs.
inline constexpr char kBlanks = ' ';

/// In order of preference: a file with semicolons or tabs may have commas in its numbers.
inline constexpr std::array kDelimiters{';', '\t', '|', ',', kBlanks};

/// Of a row with line breaks inside quotes.
inline constexpr std::size_t kMostLinesInRow = 100;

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
  bool is_tntp = false;

  /// The part of a line that holds its cells.
  std::string_view cells_of(std::string_view line) const;
};

/// The header is a line near the top of `sample` that has a name from each of `expected`, or else a line of words above
/// a line with numbers.
TableLayout detect_layout(std::string_view sample, std::span<const ColumnNames> expected);

}  // namespace byway::io
