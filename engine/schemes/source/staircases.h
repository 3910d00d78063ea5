// The target's half of the bottleneck queries of section 6.1.
//
// With x failed, the best detour for a target v ends on the tree path from x to v. If it ends at or above that path's
// pivot, x's label has it. Otherwise v's label does: v's root path falls into O(log n) runs of failures that share a
// pivot, and for each run, a staircase holds the highest detour of each weight class that ends below the pivot.
#pragma once

#include "engine/schemes/source/detours.h"

namespace byway::source {

/// Collective. A unit is a run of vertices in preorder. It gives their "ranges" of its own "steps", and the distinct
/// "detours" that these name. A vertex whose steps are its parent's shares them.
Stage build_staircases(const SourceTree& tree, const Detours& detours, const WeightClasses& classes,
                       Workshop& workshop);

}  // namespace byway::source
