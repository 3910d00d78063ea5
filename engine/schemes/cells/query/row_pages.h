// For a pass over the hub rows of many places. A prefetch stalls on a TLB miss, and one comes every few rows. In a
// short loop those stalls overlap, so the pages are touched in bursts, well ahead of the pass.
#pragma once

#include "engine/schemes/cells/query/view.h"

namespace byway::cells {

class RowPages {
 public:
  RowPages(const RowArrays& rows, std::size_t begin, std::size_t end) : rows_(&rows), next_(begin), end_(end) {}

  /// The pass has come to `index`.
  template <class VertexAt>
  void reach(std::size_t index, const VertexAt& vertex_at) {
    if (index + kBurst < next_) return;
    for (const std::size_t last = std::min(index + 2 * kBurst, end_); next_ < last; next_ += kStep)
      rows_->prefetch_page(vertex_at(next_));
    for (std::size_t later = next_; later < std::min(next_ + kBurst, end_); later += kStep)
      rows_->start.prefetch(vertex_at(later));
  }

 private:
  static constexpr std::size_t kBurst = 512;
  static constexpr std::size_t kStep = 8;  ///< A page usually holds more rows than this.

  const RowArrays* rows_;
  std::size_t next_;
  std::size_t end_;
};

}  // namespace byway::cells
