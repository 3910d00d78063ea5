// The quantities that every part of the engine shares.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>

#include "kernels/lanes.h"

namespace byway {

/// An internal vertex number. The user's ids live in `Names` and are never used as indexes.
using Vertex = std::uint32_t;
inline constexpr Vertex kNoVertex = std::numeric_limits<Vertex>::max();

/// A position in a graph's arc arrays.
using ArcIndex = std::uint32_t;
inline constexpr ArcIndex kNoArc = std::numeric_limits<ArcIndex>::max();

/// Wider than a vertex or an arc, so that -Wconversion reports a distance used as either.
using Distance = std::uint64_t;
inline constexpr Distance kUnreachable = kernels::kInfinite<Distance>;

/// No simple path of an accepted graph is this long, so a handful of distances can be summed safely.
inline constexpr Distance kPathLimit = Distance{1} << 60;

/// The sum of two distances, either of which may be `kUnreachable`.
constexpr Distance add(Distance a, Distance b) { return std::min(a + b, kUnreachable); }

/// Without a branch, for a choice that is as good as random: the compiler cannot be trusted with `?:`.
constexpr std::uint32_t either(bool is_first, std::uint32_t first, std::uint32_t second) {
  return second ^ ((first ^ second) & -static_cast<std::uint32_t>(is_first));
}

}  // namespace byway
