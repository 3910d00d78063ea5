// Ends a search before it reaches its goal. A vertex's potential is its distance to the goal with nothing closed. If no
// obstacle lies on a path of that length, the way is clear, and the key of the settled vertex is the answer.
//
// The test costs a hub scan for each obstacle and mostly fails, so it is often skipped; the search then only goes on a
// little longer. The exception is a goal inside a clique, which the search cannot reach. That clique's boundary is
// nearer to the goal than any obstacle, and a vertex so near always passes.
#pragma once

#include "engine/schemes/cells/query/obstacle.h"
#include "engine/schemes/cells/query/overlay.h"

namespace byway::cells {

class ClearWay {
 public:
  ClearWay(const View& view, const Overlay& overlay) : view_(view), overlay_(overlay) {}

  /// `obstacles` is sorted by `through`, and none is nearer to the goal than `clear_radius`. With no obstacles, the
  /// search is to run right up to its goal.
  void reset(Direction direction, std::span<const Obstacle> obstacles, Distance clear_radius) {
    direction_ = direction;
    obstacles_ = obstacles;
    clear_radius_ = clear_radius;
    last_blocker_ = 0;
    last_key_ = 0;
    ties_ = 0;
  }

  /// For each vertex as it is settled; `count` includes it.
  bool starts_at(const Settled& settled, Vertex v, std::size_t count) {
    if (obstacles_.empty()) return false;
    if (settled.potential < clear_radius_) return true;
    // Once the key is the answer, it stays the same all the way to the goal. A long search waits for that sign.
    const Distance key = settled.distance + settled.potential;
    ties_ = std::exchange(last_key_, key) == key ? ties_ + 1 : 0;
    return ties_ % kTiesForEachTest == (count <= kShortSearch ? 0 : kTiesForEachTest - 1) && misses_all(settled, v);
  }

 private:
  static constexpr std::size_t kShortSearch = 12;  ///< Up to this many settled vertices, each new key is tested.
  static constexpr std::uint32_t kTiesForEachTest = 3;

  bool misses_all(const Settled& settled, Vertex v);

  const View& view_;
  const Overlay& overlay_;
  Direction direction_ = kForward;
  std::span<const Obstacle> obstacles_;
  Distance clear_radius_ = 0;
  std::size_t last_blocker_ = 0;  ///< Tried first, as it usually blocks the next vertex too.
  Distance last_key_ = 0;
  std::uint32_t ties_ = 0;
};

}  // namespace byway::cells
