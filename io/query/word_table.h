// Lists without a header, whose lines have words as a query does. Unlike cells, words keep a point whole.
#pragma once

#include <span>

#include "engine/labels/catalog/catalog.h"
#include "io/tables/table.h"
#include "io/text/line_reader.h"

namespace byway::io {

class WordTable final : public Table {
 public:
  /// Whether a line starts with the two ends of a trip, so that the places of its words matter.
  enum class Order : bool { kAny, kEndsFirst };

  /// Throws `Error` if the file is not text; `purpose` is what it should have been.
  WordTable(LineReader& lines, std::string_view purpose, Order order = Order::kAny);

  /// Moves to the next line that has words. `number` reads any of the first three.
  bool next() override;

  std::span<const std::string_view> words() const { return cells_; }
  std::string_view text() const { return text_; }

 private:
  LineReader& lines_;
  Order order_;
  std::string_view text_;
  bool has_begun_ = false;
};

/// Whether `sample` has a header with one of the `known` names, above which no line starts with an id or a closure.
bool has_named_header(std::string_view sample, const ColumnNames& known, const Catalog& catalog);

/// pandas writes ",0,1" above an index and columns that have no names. Throws `Error` for such a first line.
void refuse_numbered_header(std::string_view line, const LineReader& lines);

}  // namespace byway::io
