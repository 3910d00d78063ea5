// Reads a text table as people save it: any common delimiter, quotes, decimal commas, a title, blank rows, any case.
//
//   const ColumnNames origin{"origin", "source"}, destination{"destination", "target"};
//   LineReader lines(path);
//   TableReader table(lines, {origin, destination});
//   const std::size_t from = table.column(origin, 0), to = table.column(destination, 1);
//   while (table.next()) use(table.id(from), table.id(to));
#pragma once

#include "io/tables/table_layout.h"
#include "io/text/decimal.h"
#include "io/text/line_reader.h"

namespace byway::io {

/// Every function throws `Error` with the file, the line and the cause. Columns count from 0.
class TableReader {
 public:
  /// Reads up to the first row. `expected` are the columns by which the header is recognized; there may be no header.
  TableReader(LineReader& lines, const std::vector<ColumnNames>& expected);

  bool has_header() const { return layout_.header_line > 0; }

  /// The number of cells in each row; 0 if the file has neither header nor rows.
  std::size_t width() const { return layout_.width; }

  /// The column with the earliest of `names` that the header has.
  std::optional<std::size_t> find_column(const ColumnNames& names) const;

  /// The column with one of `names`, or the one at `position` in a table without a header.
  std::size_t column(const ColumnNames& names, std::size_t position) const;

  /// As written in the header, or "column 3".
  std::string column_name(std::size_t column) const;

  /// For a message: "the columns are ...".
  std::string describe_columns() const;

  /// Moves to the next row, past blank rows and comments. Returns false at the end, where it may yet find that the
  /// numbers were ambiguous. A row with more or fewer cells than the table is an error.
  bool next();

  /// Trimmed and without quotes. These three are valid until the next row.
  std::string_view cell(std::size_t column) const { return cells_.at(column); }

  /// Never empty, and valid UTF-8. A whole number written as "12.0" or "1.2e+01" gives "12".
  std::string_view id(std::size_t column);

  /// With a decimal point or a decimal comma, as long as the table keeps to one.
  Decimal number(std::size_t column);

  /// The line on which the current row starts.
  std::uint64_t line_number() const { return row_line_; }

  [[noreturn]] void fail(std::string_view cause) const { lines_.fail_at(row_line_, cause); }

  /// What has been skipped or repaired so far, one line for each kind, with its count.
  std::vector<std::string> notes() const;

 private:
  /// A cell that is remembered for a later message.
  struct Witness {
    std::string text;
    std::uint64_t line = 0;  ///< 0 if there is none.
  };

  void split(std::string_view line);
  bool repeats_header() const;
  void check_width();
  void check_decimal_mark() const;
  void witness_mark(std::string_view text, char mark);
  std::string_view unusual_id(std::size_t column);
  [[noreturn]] void refuse_id(const Witness& id) const;

  LineReader& lines_;
  TableLayout layout_;
  std::string row_;
  std::vector<std::string_view> cells_;
  std::vector<std::string> respelled_ids_;  ///< One for each column.
  std::uint64_t row_line_ = 0;
  std::size_t most_cells_ = 0;  ///< With the empty ones at the end of the header or the first row.

  // "1,234" is either a fraction or a thousand; the table's other numbers tell which.
  char mark_ = '\0';
  Witness first_marked_;
  bool mark_is_decimal_ = false;
  bool has_unmarked_number_ = false;

  // "NULL" or "1.234" is a fair id, but not among plain numbers.
  Witness suspect_id_;
  bool has_numeric_id_ = false;

  std::uint64_t comments_ = 0;
  std::uint64_t repeated_headers_ = 0;
  std::uint64_t multiline_rows_ = 0;
  std::uint64_t respelled_id_count_ = 0;
  std::uint64_t decimal_commas_ = 0;
};

}  // namespace byway::io
