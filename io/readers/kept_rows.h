// The rows of an edge table that one rank, or one thread, holds until all are known.
#pragma once

#include "engine/core/types.h"
#include "io/readers/edge_row.h"
#include "io/readers/ids/id_list.h"

namespace byway::io {

/// It is packed into 40 bytes, as the rows are most of a reader's memory.
struct KeptRow {
  std::uint64_t forward_digits;
  std::uint64_t backward_digits;
  std::uint32_t number;  ///< Among all rows, with those left out.
  // These three are set once the ids are numbered.
  Vertex from;
  Vertex to;
  std::uint32_t id;
  std::int16_t forward_exponent;
  std::int16_t backward_exponent;
  Passage passage;
  bool has_forward : 1;
  bool has_backward : 1;
  bool is_drawn_backward : 1;
  bool is_for_cars : 1;

  Decimal forward() const { return {forward_digits, forward_exponent}; }
  Decimal backward() const { return {backward_digits, backward_exponent}; }

  void set_forward(const std::optional<Decimal>& weight) {
    has_forward = weight.has_value();
    forward_digits = weight.value_or(Decimal()).digits;
    forward_exponent = weight.value_or(Decimal()).exponent;
  }
  void set_backward(const std::optional<Decimal>& weight) {
    has_backward = weight.has_value();
    backward_digits = weight.value_or(Decimal()).digits;
    backward_exponent = weight.value_or(Decimal()).exponent;
  }
  void mirror_forward() { set_backward(has_forward ? std::optional(forward()) : std::nullopt); }
};

struct alignas(64) KeptRows {
  GrowingArray<KeptRow> rows;
  IdList ends;              ///< Two for each row.
  IdList ids;               ///< One for each row, if the table has a column of them.
  RowDetails details;       ///< One for each row, if the table is a map.
  std::uint32_t count = 0;  ///< With the rows left out.

  void add(const EdgeRow& row, bool has_id) {
    const std::uint32_t number = count++;
    if (row.use == EdgeRow::Use::kLeftOut) return;
    KeptRow kept{.number = number,
                 .passage = row.passage,
                 .is_drawn_backward = row.is_drawn_backward,
                 .is_for_cars = row.use == EdgeRow::Use::kKept};
    kept.set_forward(row.forward);
    kept.set_backward(row.backward);
    rows.push_back(kept);
    ends.add(row.from);
    ends.add(row.to);
    if (has_id) ids.add(row.id);
  }

  /// That, for the table's current row.
  void read(const EdgeColumns& columns, Table& table, EdgeTally& tally) {
    const EdgeRow row = read_edge_row(columns, table, tally);
    add(row, columns.id.has_value());
    add_details(row, columns, table, details);
  }
};

}  // namespace byway::io
