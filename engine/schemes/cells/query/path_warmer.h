// Brings root paths into the cache. Walking one is a chain of cache misses, but many walked in step share them.
#pragma once

#include <vector>

#include "engine/schemes/cells/query/view.h"

namespace byway::cells {

class PathWarmer {
 public:
  explicit PathWarmer(const View& view) : view_(view) {}

  void add(Vertex v) { walkers_.push_back({v, kRootCell}); }

  /// Walks the paths of the vertices added since the last time.
  void run() {
    while (!walkers_.empty()) {
      std::size_t walking = 0;
      for (const auto [v, index] : walkers_) {
        const Cell& cell = view_.cell_at(index);
        view_.boundaries.prefetch(cell.boundary_begin);
        view_.cells.prefetch(index.value + 1);
        view_.cells.prefetch(cell.right);
        walkers_[walking] = {v, cell.child(index, v < cell.middle)};
        walking += static_cast<unsigned>(v - cell.first >= cell.separator_size) &
                   static_cast<unsigned>(cell.leads_down(index));
      }
      walkers_.resize(walking);
    }
  }

 private:
  struct Walker {
    Vertex vertex;
    CellIndex cell;
  };

  const View& view_;
  std::vector<Walker> walkers_;
};

}  // namespace byway::cells
