// The constants on which the guarantee rests. The proof in docs/schemes/nets.md uses each of them.
#pragma once

#include <vector>

#include "engine/schemes/nets/layout.h"

namespace byway::nets {

/// ρ of a level, up to level 31.
constexpr Hops cover_radius(std::size_t level) { return (Hops{1} << level) - 1; }

/// From level 0 up to the first whose balls span a component. No finite distance is above `diameter_bound`.
std::vector<Scale> choose_scales(double epsilon, Hops diameter_bound);

}  // namespace byway::nets
