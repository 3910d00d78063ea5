// Preservers (section 4.2) with the deterministic choice of section 5. Keeping whole detours could take every arc of
// the graph, or pass one vertex too often. So a round keeps only a suffix of each detour, and leaves the next round to
// approximate what comes before it.
#pragma once

#include <functional>

#include "engine/schemes/source/detours.h"

namespace byway::source {

/// The non-tree arcs of a detour from that of `first`, one of its prefixes or itself, to its end.
struct Suffix {
  DetourId detour;
  DetourId first;
  std::uint32_t earlier;  ///< The suffix that ends where this one starts; `kNoDetour` if `first` has no prefix.
};

/// Gives a detour to the same head that starts at least as high, and is at most one later rounding heavier.
using StandIn = std::function<DetourId(DetourId)>;

/// The suffixes of all rounds, starting with one for each of `wanted`. There are at most bit_width(`vertex_count`)
/// rounds, and in each, a vertex is inside O(log² n) times as many suffixes as there are detours for a vertex.
std::vector<Suffix> preserve(const Detours& detours, std::vector<DetourId> wanted, Vertex vertex_count,
                             const StandIn& stand_in);

}  // namespace byway::source
