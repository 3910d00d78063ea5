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

  // The rest is for reading blocks of rows apart.

  /// Takes the first row, from which a block learns how many cells it may have.
  void learn_first_row();

  /// A reader for blocks of the table that `head` has learnt.
  struct ForBlocks {};
  TableReader(const TableReader& head, ForBlocks /*tag*/);

  /// `block` is whole rows, with each line ending in "\n". `next` returns false at its end.
  void start_block(std::string_view block, std::uint64_t lines_before);

  std::uint64_t lines_read() const { return lines_read_; }

  /// The size of the whole rows at the start of `lines`, which begin with a row and each end in "\n". Any thread may
  /// call it.
  std::size_t whole_rows(std::string_view lines) const;

  struct Skipped {
    std::uint64_t comments = 0;
    std::uint64_t repeated_headers = 0;
    std::uint64_t multiline_rows = 0;

    void merge(const Skipped& other);
  };
  Skipped skipped;

 private:
  std::optional<std::string_view> next_line();
  bool opens_quote(std::string_view line) const;
  void split(std::string_view line);
  bool repeats_header() const;
  void check_width();

  LineReader* lines_ = nullptr;  ///< Null for a reader of blocks.
  std::string_view block_;
  std::uint64_t lines_read_ = 0;
  bool met_end_ = false;
  TableLayout layout_;
  std::string row_;
  std::size_t most_cells_ = 0;  ///< With the empty ones at the end of the header or the first row.
  std::uint64_t first_row_line_ = UINT64_MAX;
};

}  // namespace byway::io
