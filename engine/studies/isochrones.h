// The roads that lie within a distance of some facility, before and after closures.
#pragma once

#include <vector>

#include "engine/studies/access.h"

namespace byway::studies {

/// A part of the segment between two neighbouring vertices. The parts of one segment do not overlap.
struct ReachedRoad {
  StoredArc arc;  ///< One of the segment's arcs.
  double start;   ///< Shares of the segment, from that arc's tail.
  double end;
  bool is_kept;    ///< Whether it is still within reach after the closures. Before them, all are.
  Nearest before;  ///< For the nearest point of the whole segment.
  Nearest after;   ///< Likewise; unreachable if that is beyond the limit.
};

/// An arc's weight is spread evenly along it. The question's places play no part. In the order of the vertices' ids.
std::vector<ReachedRoad> roads_within(const LabelSet& labels, const AccessQuestion& question, Distance limit,
                                      int threads);

}  // namespace byway::studies
