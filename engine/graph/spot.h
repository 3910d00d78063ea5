// Where a trip starts or ends: at a vertex, or on the road between two.
#pragma once

#include <compare>

#include "engine/core/types.h"

namespace byway {

/// How far past its vertex a spot lies. Only labels of folded roads take one that is set.
struct Beyond {
  static constexpr int kShareBits = 32;

  Vertex next = kNoVertex;   ///< The segment's other end; the vertex itself on a loop.
  ArcIndex onward = kNoArc;  ///< The segment's arc to `next`, if a car may go that way.
  ArcIndex back = kNoArc;    ///< Likewise from `next`.
  std::uint32_t share = 0;   ///< Of the segment, in units of 2^-32.

  bool is_set() const { return next != kNoVertex; }

  /// The part of an arc's `weight` that lies between the vertex and the spot, rounded half up.
  Distance near_part(Distance weight) const {
    __extension__ using Wide = unsigned __int128;
    return static_cast<Distance>((Wide{weight} * share + (Wide{1} << (kShareBits - 1))) >> kShareBits);
  }

  auto operator<=>(const Beyond&) const = default;
};

struct Spot {
  Vertex vertex = 0;
  Beyond beyond;

  Spot() = default;
  Spot(Vertex at, Beyond past = {}) : vertex(at), beyond(past) {}  // NOLINT(google-explicit-constructor)

  auto operator<=>(const Spot&) const = default;
};

}  // namespace byway
