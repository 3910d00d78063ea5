// A table that gives vertices their points: text, or a GIS layer.
#pragma once

#include <memory>

#include "io/tables/column_roles.h"
#include "io/tables/file_kind.h"
#include "io/tables/table.h"
#include "io/text/line_reader.h"

namespace byway::io {

struct NodeRow {
  std::string_view id;  ///< Valid until the next row. Empty without a column for it.
  Decimal x;
  Decimal y;
};

/// Decided from the header and the first lines.
struct NodeColumns {
  Column id;  ///< Without it, the rows are the vertices in the order of their ids.
  std::optional<PointColumns> point;
  Column shape;
  bool in_degrees = false;            ///< Whether the table says so.
  std::optional<std::int64_t> count;  ///< Of the rows, if a line above them gives it.

  /// Of a table in memory, which has ids and perhaps points. Throws `BadInput`.
  static NodeColumns of(Table& table);

  /// Of the table's current row; it needs no other. Throws `BadInput`.
  NodeRow read(Table& table) const;
};

struct NodeTable {
  /// Reads up to the first row. Throws `BadInput` or `Error`.
  NodeTable(LineReader& lines, const FileType& type);

  std::unique_ptr<Table> table;
  NodeColumns columns;
};

}  // namespace byway::io
