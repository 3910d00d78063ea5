// How a cell is read as an id or a number, in every kind of file.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/text/decimal.h"

namespace byway::io {

/// Text that is remembered for a later message.
struct Witness {
  std::string text;
  std::uint64_t line = 0;  ///< 0 if there is none.

  explicit operator bool() const { return line > 0; }

  /// Keeps the earliest.
  void note(std::string_view other_text, std::uint64_t other_line) {
    if (other_line > 0 && (line == 0 || other_line < line)) *this = {std::string(other_text), other_line};
  }
  void merge(const Witness& other) { note(other.text, other.line); }
};

struct Cell {
  std::string_view text;
  std::string_view column;  ///< Its name.
  std::uint64_t line;
};

/// What programs write for a missing value, such as "NULL" and "NaN".
bool is_missing_value(std::string_view text);

/// No cell's reading depends on another cell. What only the whole table shows is gathered here, can be merged over
/// blocks of rows, and is judged at the end. The three readers throw `BadInput`.
struct CellRules {
  /// Never empty, and valid UTF-8. A whole number written as "12.0" or "1.2e+01" gives "12", kept in `respelled`.
  std::string_view id(const Cell& cell, std::string& respelled);

  /// With a decimal point or a decimal comma.
  Decimal number(const Cell& cell);

  /// Degrees are never in thousands, so their mark is a decimal one.
  static Decimal degrees(const Cell& cell);

  void merge(const CellRules& other);

  /// After the last row: why the cells cannot be trusted, and where.
  std::optional<Witness> fault(bool among_semicolons) const;

  // "1,234" is either a fraction or a thousand; the table's other numbers tell which.
  Witness first_point;
  Witness first_comma;
  bool mark_is_decimal = false;

  // "NULL" or "1.234" is a fair id, but not among plain numbers.
  Witness suspect_id;
  bool has_numeric_id = false;

  std::uint64_t respelled_ids = 0;
  std::uint64_t decimal_commas = 0;
};

}  // namespace byway::io
