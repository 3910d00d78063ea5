// Only the rim of a flood matters: a trip between open vertices that would enter it does so at a closed vertex with an
// open neighbour.
#pragma once

#include <vector>

#include "engine/graph/closures.h"
#include "engine/schemes/cells/query/view.h"

namespace byway::cells {

class RimFinder {
 public:
  explicit RimFinder(const View& view) : view_(view) {}

  /// Whether so many of the closed vertices lie side by side that their rim is worth finding.
  static bool is_flood(const Closures& closures);

  /// `rim` receives those of `closures` that suffice for any trip whose ends are open.
  void find(const Closures& closures, Closures& rim);

 private:
  /// Closed vertices with consecutive numbers, whose arcs are consecutive too.
  struct Run {
    Vertex first;
    Vertex size;
  };

  bool is_closed(Vertex v) const { return (closed_[v / 64] >> v % 64 & 1) != 0; }
  void mark(std::span<const Vertex> vertices);
  void append_rim(Run run, std::vector<Vertex>& rim);

  const View& view_;
  std::vector<Run> runs_;
  std::vector<std::uint64_t> closed_;  ///< A bit for each vertex of `runs_`.
  std::vector<ArcIndex> open_before_;  ///< For each arc of a run, how many before it come from an open vertex.
};

}  // namespace byway::cells
