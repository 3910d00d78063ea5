// Closures in a table with a header, or in a GIS layer.
#pragma once

#include "io/query/closure_reader.h"
#include "io/query/unknown_ids.h"
#include "io/tables/column_roles.h"
#include "io/tables/table.h"

namespace byway::io {

/// The names by which the header is recognized.
ColumnNames closure_column_names();

/// Those of the columns that turn a row's closure into a slow-down.
ColumnNames slow_down_column_names();

/// From --close-by. Throws `UsageError`.
ClosureName::Kind closure_kind(std::string_view word);

class ClosureRows {
 public:
  /// Among several sets, a row may be blank, and no row completes another.
  enum class Sets : bool { kOne, kSeveral };

  /// Throws `Error` if no column says what to close.
  ClosureRows(Table& table, const ClosureReader& reader, Sets sets);
  ~ClosureRows();

  /// As `Table::for_each_row`.
  void for_each(const std::function<void()>& use);

  /// Adds what the table's current row closes. Throws `BadInput` or `QueryError`.
  void read_row(ClosedSet& closed);

  /// Adds the notes and the shapes. Throws `Error`.
  void finish(ClosureFile& file) &&;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace byway::io
