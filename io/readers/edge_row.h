// What one row of an edge table says. No row needs another, so blocks of rows can be read apart.
#pragma once

#include "io/readers/edge_columns.h"

namespace byway::io {

struct EdgeRow {
  enum class Use : std::uint8_t {
    kKept,
    kNotForCars,  ///< Kept only if no row is for cars.
    kLeftOut,     ///< It takes its number, and nothing else of it has been read.
  };

  // These three are valid until the table's next row.
  std::string_view from;
  std::string_view to;
  std::string_view id;
  std::optional<Decimal> forward;  ///< Nothing if there is no such arc.
  std::optional<Decimal> backward;
  std::uint64_t line = 0;
  Passage passage = Passage::kForward;
  Use use = Use::kKept;
  bool is_drawn_backward = false;  ///< Its line runs from `to` to `from`.
};

/// What the rows leave behind besides themselves. Tallies of separate blocks can be merged.
struct EdgeTally {
  PassageTally directions;
  std::uint64_t negative_costs = 0;
  std::uint64_t marked_costs = 0;
  std::uint64_t turned_rows = 0;  ///< By their `true_ends`.
  std::uint64_t left_out = 0;
  std::uint64_t lines = 0;  ///< The rows whose `is_drawn_backward` was found out.

  void merge(const EdgeTally& other);
};

/// Of the table's current row. What comes from its shape is left to the caller. Throws `BadInput`.
EdgeRow read_edge_row(const EdgeColumns& columns, Table& table, EdgeTally& tally);

/// Adds those of `row`, which is the table's current one, if it is a map and the row is not left out.
inline void add_details(const EdgeRow& row, const EdgeColumns& columns, Table& table, RowDetails& details) {
  if (columns.details && row.use != EdgeRow::Use::kLeftOut) details.add(*columns.details, table);
}

}  // namespace byway::io
