// Closures in a table with a header, or in a GIS layer.
#pragma once

#include "io/query/closure_file.h"
#include "io/tables/column_roles.h"
#include "io/tables/table.h"

namespace byway::io {

/// The names by which the header is recognized.
ColumnNames closure_column_names();

/// From --close-by. Throws `UsageError`.
ClosureName::Kind closure_kind(std::string_view word);

ClosureFile read_closure_table(Table& table, const Catalog& catalog, const ClosureOptions& options);

}  // namespace byway::io
