// Reads a text table as people save it: any common delimiter, quotes, a title, blank rows, any case.
#pragma once

#include "io/tables/table.h"
#include "io/tables/table_layout.h"
#include "io/text/line_reader.h"

namespace byway::io {

class TableReader final : public Table {
 public:
  /// Reads up to the first row. `expected` are the columns by which the header is recognized; there may be no header.
  TableReader(LineReader& lines, const std::vector<ColumnNames>& expected);

  const TableLayout& layout() const { return layout_; }

  /// Before the first `next`.
  std::vector<std::vector<std::string>> sample() override;

  /// Goes past blank rows and comments. A row with more or fewer cells than the table is bad.
  bool next() override;

  std::vector<std::string> notes() const override;

 private:
  void split(std::string_view line);
  bool repeats_header() const;
  void check_width();

  LineReader& lines_;
  TableLayout layout_;
  std::string row_;
  std::size_t most_cells_ = 0;  ///< With the empty ones at the end of the header or the first row.

  std::uint64_t comments_ = 0;
  std::uint64_t repeated_headers_ = 0;
  std::uint64_t multiline_rows_ = 0;
};

}  // namespace byway::io
