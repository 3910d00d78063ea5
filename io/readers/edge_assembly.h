// Makes a network of an edge table's rows. All that needs more than one row is here: numbering the ids, whether the
// rows are roads or directions, and repeated ids.
#pragma once

#include "io/readers/arc_list.h"
#include "io/readers/kept_rows.h"

namespace byway::io {

/// Each rank brings some of the rows.
class EdgeAssembly {
 public:
  EdgeAssembly(Team team, const EdgeColumns& columns, const ReadOptions& options)
      : team_(std::move(team)), columns_(columns), options_(options) {}

  /// For a process on its own: every row, in the file's order.
  void add(const EdgeRow& row);

  /// Beside `add`, for `add_details` to fill.
  RowDetails& details() { return kept_.details; }

  /// Or else, for a text that is split: moves the rows out of the slots, as `BlockParser::keep` says.
  void take(std::span<KeptRows> slots, std::span<const std::uint64_t> indexes);

  /// After the last `take`. `places` outlives this.
  void number_rows(const RecordPlaces& places);

  /// A vertex that perhaps no row mentions.
  void add_vertex(std::string_view id) { more_vertices_.emplace_back(id); }

  /// Collective. `table` and `tally` stand for all rows, and give their name and notes. All ranks throw the same
  /// `BadFile` or `Error`.
  LoadedSlice finish(Table& table, const EdgeTally& tally) &&;

 private:
  template <class Holds>
  std::uint64_t count_rows(const Holds& holds) const;

  bool starts_with_counts() const;
  std::string choose_mode(const Table& table);
  void number_ids();
  void number_details();
  bool follows_passages(const Table& table, const EdgeTally& tally);
  std::uint64_t count_without_way_back() const;
  void follow_passages(const Table& table, const EdgeTally& tally);
  bool settle_repeated_ids(Table& table);
  std::uint64_t line_of(std::uint64_t row_number) const;
  void turn_loops();
  LoadedSlice build(bool ids_are_ways);

  Team team_;
  const EdgeColumns& columns_;
  const ReadOptions& options_;
  KeptRows kept_;
  GrowingArray<KeptRow>& rows_ = kept_.rows;
  std::vector<std::string> more_vertices_;
  std::uint32_t row_count_ = 0;  ///< Over all ranks.

  // One of these two tells the rows' lines.
  GrowingArray<std::uint64_t> lines_;
  const RecordPlaces* places_ = nullptr;

  // This rank's runs.
  Names vertex_names_;
  Names id_names_;
  std::vector<std::string> notes_;
};

/// `choose_columns`, with the file and the line in its errors.
EdgeColumns require_edge_columns(Table& table, const ReadOptions& options);

/// Reads all rows of any table as a network, on one thread. `more_vertices` are kept even if no row has them.
LoadedNetwork read_edges(Table& table, const ReadOptions& options, std::span<const std::string> more_vertices = {});

}  // namespace byway::io
