// The top tree laid out in label numbers. Each of its parts, a top cell or a region, is one unit of work.
#pragma once

#include <vector>

#include "engine/labels/scheme.h"
#include "engine/schemes/cells/root_path.h"
#include "engine/separators/top/top_tree.h"

namespace byway::cells {

using separators::Part;

/// Compact labels have larger leaves, which halves their cells and costs a query a little more search.
constexpr Vertex leaf_size(const BuildOptions& options) { return options.compact ? 56 : options.fold ? 34 : 21; }

/// The same on every rank.
struct Plan {
  std::vector<Part> parts;
  std::vector<Place> places;  ///< For a region, as if all of it were its separator. No `index` is known yet.
  std::vector<int> owners;
  bool symmetric = false;

  Plan(std::vector<Part> top_parts, bool is_symmetric, int ranks);

  int directions() const { return symmetric ? 1 : 2; }
  Vertex vertex_count() const { return parts.front().interior; }

  /// Down to, but without, `part`.
  RootPath path_above(std::size_t part) const;

  /// The parts of each height, from the regions up. A part's children are in earlier waves.
  std::vector<std::vector<std::size_t>> waves() const;

  std::vector<double> costs() const;
};

struct PlannedNetwork {
  Plan plan;
  Buffer<std::uint32_t> part_of;  ///< For each vertex of this rank's slice.
};

/// Collective: finds the top tree.
PlannedNetwork plan_network(const NetworkSlice& network, const BuildOptions& options, Workshop& workshop);

}  // namespace byway::cells
