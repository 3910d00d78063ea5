// Turns a step across a clique back into arcs. Dijkstra's algorithm on the cell's front, before elimination, splits the
// step into arcs of the separator and steps across the two children, which are then split in the same way.
#pragma once

#include <vector>

#include "engine/schemes/cells/query/repair.h"

namespace byway::cells {

class Unpacker {
 public:
  explicit Unpacker(const Repair& repair) : repair_(repair) {}

  /// Appends the vertices after `route.back()` up to `to`. Both are on the boundary of the path's last cell.
  void append(RootPath& path, Vertex to, std::vector<Vertex>& route);

 private:
  struct Step {
    Vertex to;
    int side;  ///< The child that it crosses, or -1 for an arc.
  };

  std::vector<Step> steps_across(const RootPath& path, Vertex from, Vertex to);

  const Repair& repair_;
  Front front_;
  std::vector<Distance> reached_;
  std::vector<std::size_t> before_;
  std::vector<std::size_t> waiting_;
};

/// Cuts out the loops that arcs of weight 0 allow a shortest walk to have.
void remove_loops(std::vector<Vertex>& route);

}  // namespace byway::cells
