// The top tree laid out in label numbers. Each of its parts, a top cell or a region, is one unit of work.
#pragma once

#include <vector>

#include "engine/schemes/cells/root_path.h"
#include "engine/separators/top_tree.h"

namespace byway::cells {

using separators::Part;

/// The same on every rank, but for the regions' vertex lists.
struct Plan {
  std::vector<Part> parts;
  std::vector<Place> places;  ///< For a region, as if all of it were its separator. No `index` is known yet.
  bool symmetric = false;

  Plan(std::vector<Part> top_parts, bool is_symmetric);

  int directions() const { return symmetric ? 1 : 2; }
  Vertex vertex_count() const { return parts.front().interior; }

  /// Down to, but without, `part`.
  RootPath path_above(std::size_t part) const;

  /// The part that the vertex with this label number belongs to.
  std::size_t part_of(Vertex vertex) const;

  /// The parts of each height, from the regions up. A part's children are in earlier waves.
  std::vector<std::vector<std::size_t>> waves() const;

  std::vector<int> owners() const;
  std::vector<double> costs() const;
};

}  // namespace byway::cells
