// The line, the name and the kind of each row of a table that is a map, until the vertices have their points.
#pragma once

#include "engine/core/types.h"
#include "engine/parallel/growing_array.h"
#include "io/tables/table.h"

namespace byway::io {

struct DetailColumns {
  std::size_t shape;
  Column name;
  Column bridge;
  Column tunnel;
  Column ferry;

  /// Nothing for a table without shapes. Marks those that it finds as used.
  static std::optional<DetailColumns> of(TableHeader& header);
};

/// What one rank, or one thread, has read.
struct RowDetails {
  struct Row {
    std::uint32_t point_count;  ///< 0 without a line, and else at least 2.
    std::uint32_t name_size;
    std::uint8_t kind;
    bool has_bad_line;
    bool has_bad_name;
    bool is_turned;  ///< Of a loop: its line is to be stored backwards.

    // These are set once the ids are numbered.
    std::uint32_t number;  ///< Among all rows.
    std::uint32_t edge;
    Vertex from = kNoVertex;  ///< Stays so if the row is left out.
    Vertex to;
  };

  GrowingArray<Row> rows;
  GrowingArray<Position> points;  ///< Of one row after the other.
  GrowingArray<char> names;       ///< Likewise.
  Frame frame = Frame::kUndeclared;
  bool were_ends_tried = false;  ///< Whether the reader has already tried to place the vertices by the lines.

  /// Of the table's current row. A line or a name that cannot be read is only marked, as no distance depends on it.
  void add(const DetailColumns& columns, Table& table);

  /// Calls `visit(row, line, name)` for each row that is kept.
  template <class Visit>
  void for_each(const Visit& visit) const {
    const Position* line = points.data();
    const char* name = names.data();
    for (const Row& row : rows) {
      if (row.from != kNoVertex) visit(row, std::span(line, row.point_count), std::string_view(name, row.name_size));
      line += row.point_count;
      name += row.name_size;
    }
  }
};

}  // namespace byway::io
