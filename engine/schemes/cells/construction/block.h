// A part with its final vertex numbers, cells and matrices: the result of the way up, and the input of the way down.
#pragma once

#include <array>
#include <span>

#include "engine/parallel/parcel.h"
#include "engine/schemes/cells/construction/plan.h"
#include "engine/schemes/cells/front.h"

namespace byway::cells {

/// The fields of a block's parcel. Offsets, and a region's `right`, count from the block's own start.
namespace field {
inline constexpr const char* kIds = "ids";
inline constexpr const char* kEdges = "edges";
inline constexpr const char* kWays = "ways";
inline constexpr std::array<const char*, 2> kDegrees{"out degrees", "in degrees"};
inline constexpr std::array<const char*, 2> kNeighbours{"heads", "tails"};
inline constexpr std::array<const char*, 2> kWeights{"out weights", "in weights"};
inline constexpr const char* kCells = "cells";
inline constexpr const char* kBoundaries = "boundaries";
inline constexpr const char* kMatrices = "matrices";
inline constexpr const char* kSummary = "summary";  ///< The first cell's boundary and matrix, for the parent.
inline constexpr std::array<const char*, 2> kChildSummaries{"left summary", "right summary"};  ///< In a top cell.
}  // namespace field

/// The serial form of `matrix`, which is wide.
Bytes summarize(const CellMatrix& matrix);

/// Views the result of `summarize`.
CellMatrix view_summary(std::span<const std::byte> summary);

/// The arcs of a block's vertices. Valid while the parcel lives.
class BlockArcs {
 public:
  BlockArcs(const Parcel& block, Vertex first, bool symmetric);

  /// Calls `visit(direction, v, neighbour, weight)` for each stored arc between a separator vertex and an earlier
  /// vertex.
  template <class Visit>
  void for_each_upward(const Place& place, const Visit& visit) const {
    for (const Direction direction : {kForward, kBackward}) {
      const OneWay& arcs = ways_[direction];
      for (Vertex v = place.first; v < place.separator_end && !arcs.first_arc.empty(); ++v) {
        for (ArcIndex a = arcs.first_arc[v - first_]; a < arcs.first_arc[v - first_ + 1] && arcs.neighbour[a] < v;
             ++a) {
          visit(direction, v, arcs.neighbour[a], arcs.weight[a]);
        }
      }
    }
  }

  /// Adds the arcs of the path's last cell.
  void add_to(Front& front, const RootPath& path) const;

 private:
  struct OneWay {
    std::vector<ArcIndex> first_arc;
    std::span<const Vertex> neighbour;
    std::span<const Distance> weight;
  };

  std::array<OneWay, 2> ways_;
  Vertex first_;
  bool symmetric_;
};

}  // namespace byway::cells
