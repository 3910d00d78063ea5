// A packed Hilbert R-tree (Kamel and Faloutsos, 1993) over the vertices, each with the lines of the arcs that leave it.
#pragma once

#include <limits>

#include "engine/graph/network_slice.h"
#include "engine/labels/array_sink.h"
#include "engine/labels/catalog/catalog.h"

namespace byway {

/// A box in stored coordinates. Includes its border. Empty at first.
struct PointBox {
  using Element = std::int32_t;

  Point low{std::numeric_limits<Element>::max(), std::numeric_limits<Element>::max()};
  Point high{std::numeric_limits<Element>::min(), std::numeric_limits<Element>::min()};

  void add(const PointBox& other) {
    low = {std::min(low.x, other.low.x), std::min(low.y, other.low.y)};
    high = {std::max(high.x, other.high.x), std::max(high.y, other.high.y)};
  }
};

/// Collective: the "spatial/" arrays, if the network has coordinates.
void write_spatial_index(const NetworkSlice& slice, const Team& team, ArraySink& sink);

/// What that writes.
std::uint64_t spatial_index_bytes(const NetworkSlice& slice);

/// For the catalog of a whole file with coordinates. Thread-safe.
class SpatialIndex {
 public:
  /// Level 0 has the leaves.
  struct Node {
    std::uint32_t level;
    std::uint32_t index;
  };

  /// Opens the stored index, or else builds one, in O(n log n).
  explicit SpatialIndex(const Catalog& catalog);

  Node root() const { return {static_cast<std::uint32_t>(first_of_level_.size() - 2), 0}; }

  /// One with an arc across the antimeridian has every x.
  PointBox box(Node node) const;

  /// The indexes, one level down, of the children of a node that is no leaf.
  Share children(Node node) const;

  /// The `IdIndex` values of a leaf's vertices.
  std::span<const std::uint32_t> members(Node leaf) const;

 private:
  std::uint64_t vertex_count_;
  std::uint64_t leaf_size_;
  std::vector<std::uint64_t> first_of_level_;
  Array<std::uint32_t> stored_order_;
  Array<PointBox> stored_boxes_;
  std::vector<std::uint32_t> built_order_;
  std::vector<PointBox> built_boxes_;
};

}  // namespace byway
