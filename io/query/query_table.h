// Turns the rows under a header into query lines, one row at a time, so that a pipe is never kept waiting.
#pragma once

#include "engine/labels/catalog/catalog.h"
#include "io/tables/column_roles.h"
#include "io/tables/table_layout.h"

namespace byway::io {

class QueryTable {
 public:
  /// Nothing unless `line` is a header. `closure_columns` is the value of --closure-columns. Throws `BadInput`.
  static std::optional<QueryTable> of_header(std::string_view line, const std::string& closure_columns,
                                             const Catalog& catalog);

  /// Appends the query, without a line ending; one for a bad row has a `kFaultMark`. Returns false, and appends
  /// nothing, if a quote is still open and `may_continue`.
  bool append_query(std::string_view row, bool may_continue, std::string& text);

  /// The names of the columns that have not been read so far.
  std::string unused() const { return header_.unused(); }

 private:
  struct ClosureColumn {
    std::size_t column;
    std::string prefix;
    bool is_sure;  ///< Otherwise only a closure with its kind, such as "road:1:2", is taken for one.
  };

  QueryTable(const Catalog& catalog, std::string_view line, char delimiter, TableHeader header,
             const TripColumns& ends);

  void choose_closures(const std::string& flag);
  bool reads_as_words(std::string_view row, Quoting quoting) const;
  void append_end(const PlaceColumns& end, std::string& text) const;
  void append_closures(std::string_view cell, const ClosureColumn& column, std::string& text);

  const Catalog* catalog_;
  std::string header_line_;
  char delimiter_;
  TableHeader header_;
  TripColumns ends_;
  std::vector<ClosureColumn> closures_;
  bool is_in_order_ = false;  ///< Whether the columns are those of a query line, which may then have any closures.
  std::uint64_t named_rows_ = 0;
  std::string row_;
  std::vector<std::string_view> cells_;
};

}  // namespace byway::io
