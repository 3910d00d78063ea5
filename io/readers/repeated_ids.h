// Two rows of an edge table may share an id only as the two directions of one road.
#pragma once

#include "io/readers/kept_rows.h"

namespace byway::io {

class RepeatedIds {
 public:
  /// Collective: sends each of `rows` to the rank whose run of `ids` has its id.
  RepeatedIds(const Team& team, GrowingArray<KeptRow>& rows, const Names& ids);

  /// Collective: the rows that break the rule, counted over all ranks.
  std::uint64_t count_misfits() const;

  /// Collective: the first few of those, with their causes. Each `line` is still the row's number.
  std::vector<Witness> describe_misfits(const Names& vertices) const;

  /// For --undirected: gives one row of each id the lightest weight of all, and takes the arcs from the others.
  void keep_lightest();

 private:
  /// Calls `visit(row, first)` for each misfit with the id at this place in the run.
  template <class Visit>
  void for_each_misfit(std::size_t id, const Visit& visit) const;

  const Team& team_;
  GrowingArray<KeptRow>& rows_;
  const Names& ids_;
  GrowingArray<std::uint32_t> order_;  ///< Of the rows, by id and then by number.
  std::vector<std::uint32_t> starts_;  ///< Of each id in `order_`.
};

}  // namespace byway::io
