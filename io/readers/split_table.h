// A text table whose rows ranks and threads read together.
#pragma once

#include "io/readers/edge_row.h"
#include "io/tables/table_reader.h"
#include "io/text/split_text.h"

namespace byway::io {

/// Each rank gets a copy of the head of the text, and decides from it what the columns mean.
class SplitTable {
 public:
  /// Collective.
  explicit SplitTable(SplitText& text);

  /// The copy, for a `TableReader`.
  LineReader& head() { return head_; }

  /// Collective. `table` stands before the first row of `head()`. Calls `use(slot, reader)` for each row, which is then
  /// a record, and `keep` as for a `BlockParser`. In the end `table` is on every rank as if it had read all the rows
  /// itself with `for_each_row`, and throws as that does.
  void read_rows(TableReader& table, const std::function<void(std::size_t slot, Table&)>& use,
                 const std::function<void(std::span<const std::uint64_t> indexes)>& keep);

 private:
  SplitText& text_;
  std::string head_text_;
  LineReader head_;
};

/// Collective: each rank's becomes that of all ranks together.
void merge_over_ranks(const Team& team, BadRows& bad_rows);
void merge_over_ranks(const Team& team, EdgeTally& tally);

}  // namespace byway::io
