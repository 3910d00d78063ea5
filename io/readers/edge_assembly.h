// Makes a network of an edge table's rows. All that needs more than one row is here: numbering the ids, whether the
// rows are roads or directions, and repeated ids.
#pragma once

#include <deque>

#include "io/readers/arc_list.h"
#include "io/readers/edge_row.h"
#include "io/readers/id_index.h"

namespace byway::io {

class EdgeAssembly {
 public:
  EdgeAssembly(const EdgeColumns& columns, const ReadOptions& options) : columns_(columns), options_(options) {}

  /// Every row, in the file's order.
  void add(const EdgeRow& row);

  /// A vertex that perhaps no row mentions. After the last row.
  void add_vertex(std::string_view id) { vertices_.insert(id); }

  std::uint32_t row_count() const { return row_count_; }

  /// Whether the first of rows of two cells looks like "VERTICES EDGES".
  bool starts_with_counts() const;

  /// `table` has been read to its end, and gives its name and notes. Throws `BadFile` or `Error`.
  LoadedNetwork finish(Table& table, const EdgeTally& tally) &&;

 private:
  struct Row {
    Decimal forward;
    Decimal backward;
    std::uint64_t line;
    Vertex from;
    Vertex to;
    std::uint32_t number;
    std::uint32_t id;  ///< In `ids_`.
    Passage passage;
    bool has_forward;
    bool has_backward;
    bool is_drawn_backward;
  };

  bool follows_passages(const Table& table, const EdgeTally& tally);
  std::size_t count_without_way_back() const;
  void follow_passages(const Table& table, const EdgeTally& tally);
  BadRows check_ids() const;
  LoadedNetwork build(bool ids_are_ways);

  const EdgeColumns& columns_;
  const ReadOptions& options_;
  std::deque<Row> rows_;
  IdIndex vertices_;
  IdIndex ids_;
  std::uint32_t row_count_ = 0;
  bool has_row_for_cars_ = false;
  std::uint64_t not_for_cars_ = 0;
  std::vector<std::string> notes_;
};

/// Reads all rows of any table as a network. `more_vertices` are kept even if no row has them.
LoadedNetwork read_edges(Table& table, const ReadOptions& options, std::span<const std::string> more_vertices = {});

}  // namespace byway::io
