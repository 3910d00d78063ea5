// Sorts a region's rows into the order in which they are stored.
#pragma once

#include <algorithm>
#include <numeric>
#include <span>
#include <vector>

#include "engine/schemes/planar/region_graph.h"

namespace byway::planar {

/// Rows that have a `member` and a `portal`, by member and then by portal. Rows that agree in both keep their order.
template <class Row>
class ByMember {
 public:
  ByMember(const std::vector<Row>& rows, Member member_count)
      : first_(std::size_t{member_count} + 2), rows_(rows.size()) {
    for (const Row& row : rows) ++first_[std::size_t{row.member} + 2];
    std::inclusive_scan(first_.begin(), first_.end(), first_.begin());
    for (const Row& row : rows) rows_[first_[std::size_t{row.member} + 1]++] = row;

    // A member has few rows, so they are sorted by insertion.
    for (std::size_t next = 1; next < rows_.size(); ++next) {
      const Row row = rows_[next];
      std::size_t hole = next;
      for (; hole > first_[row.member] && rows_[hole - 1].portal > row.portal; --hole) rows_[hole] = rows_[hole - 1];
      rows_[hole] = row;
    }
  }

  std::span<const Row> operator[](Member member) const {
    return std::span(rows_).subspan(first_[member], first_[member + 1] - first_[member]);
  }

 private:
  std::vector<std::size_t> first_;
  std::vector<Row> rows_;
};

}  // namespace byway::planar
