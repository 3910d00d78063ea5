// The fault label FL(v) (section 4), assembled on demand from the edge sets, which are stored once (section 11).
//
// A region's sheet is its links and its apices' edge sets. L(w) is w's edge sets, with the sheets of w's regions and of
// their children. FL(v) is L(w) for v itself and for each of v's net points.
#pragma once

#include <vector>

#include "engine/schemes/planar/label_reader.h"

namespace byway::planar {

struct NetPoint {
  static constexpr int kCoarsest = 3;

  Place place;
  int rank;  ///< From 0 to `kCoarsest`. Each rank has about a quarter as many points as the one before.
};

/// Appends a net on each tail of each of the regions of `fault`. The farther from
/// the fault, the sparser a net: a point of the tail that seems D away is a net point, or is less than
/// D × net / (1 − net) from one.
void append_net_points(const LabelReader& labels, Place fault, std::vector<NetPoint>& points);

/// Appends the regions whose sheets are in L(place).
void append_sheets(const LabelReader& labels, Place place, std::vector<RegionIndex>& sheets);

/// The edge sets that a label holds: those of its points, and those of the apices in its sheets.
struct LabelExtent {
  std::vector<Slot> slots;
  std::vector<RegionIndex> sheets;
};

/// Adds the rows of FL(vertex).
LabelExtent add_fault_label(const LabelReader& labels, Vertex vertex, Pieces& pieces);

}  // namespace byway::planar
