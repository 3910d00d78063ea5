// The tree of two-path separators, with its tails, frames and apices (Abraham, Chechik and Gavoille, section 2).
#pragma once

#include <span>
#include <vector>

#include "engine/graph/embedding/embedding.h"
#include "engine/parallel/team.h"
#include "engine/schemes/planar/layout.h"
#include "engine/schemes/planar/spanning_trees.h"

namespace byway::planar {

/// A region's members are its cluster, which starts with its tails; then its frame; then its relevant apices. The
/// first two make its inner part, which paths may pass through. Its slots are in the same order.
struct Members {
  Place first_place = 0;
  std::uint32_t cluster_size = 0;
  Slot first_slot = 0;
  std::vector<Place> frame;   ///< Ascending, and without the apices.
  std::vector<Place> apices;  ///< Ascending.

  std::uint32_t inner_count() const { return cluster_size + static_cast<std::uint32_t>(frame.size()); }
  std::uint32_t count() const { return inner_count() + static_cast<std::uint32_t>(apices.size()); }

  Place place_of(std::uint32_t member) const;

  /// `count()` if the place is no member.
  std::uint32_t find(Place place) const;
};

struct Decomposition {
  std::vector<Place> place_of;
  std::vector<Vertex> vertex_at;
  std::vector<Position> positions;
  std::vector<Region> regions;   ///< In pre-order, with one root for each component.
  std::vector<Members> members;  ///< Of each region.
  std::vector<Place> apices;
  std::vector<Link> links;
  Slot slot_count = 0;
};

/// `graph` is simple and symmetric. Takes O(n log n) time in all. Collective: each rank splits only the regions that
/// hold its share of the places, and all get the whole tree, which does not depend on how many they are.
Decomposition decompose(const Graph& graph, const Embedding& embedding, const ShortestPathForest& forest,
                        const Team& team = {});

}  // namespace byway::planar
