// The detours that shortest paths take when one vertex or tree arc fails (sections 2 and 3).
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/parallel/workshop.h"
#include "engine/schemes/source/source_tree.h"
#include "engine/schemes/source/weight_classes.h"

namespace byway::source {

using DetourId = std::uint32_t;
inline constexpr DetourId kNoDetour = kNoVertex;

/// A path from the source: its `prefix`, then down the tree to `tail`, then the non-tree arc to `head`. Without a
/// prefix it runs down from the source. It avoids the tree arc into `head`, and every ancestor of `head` at depth
/// `highest` or below.
struct Detour {
  Distance weight;  ///< Reduced: how much longer it is than the tree path to `head`.
  DetourId prefix;  ///< Always an earlier detour (lemma 3.1).
  Vertex tail;
  Vertex head;
  std::uint32_t arc_count;  ///< Of non-tree arcs.
  std::uint32_t highest;    ///< The depths of the first and the last failure for which it is the shortest path.
  std::uint32_t deepest;
};

class Detours {
 public:
  /// Collective. One search in the subtree of each failed vertex. `watched` leads from a failed vertex to the
  /// descendants whose detours `to_watched` should give.
  Detours(const SourceTree& tree, const Graph& watched, Workshop& workshop);

  DetourId size() const { return static_cast<DetourId>(detours_.size()); }
  const Detour& operator[](DetourId id) const { return detours_[id]; }

  /// Along this list `weight` never rises and `highest` never falls.
  std::span<const DetourId> ending_at(Vertex head) const {
    return std::span(by_head_).subspan(first_by_head_[head], first_by_head_[head + 1] - first_by_head_[head]);
  }

  /// HD: of the detours to the same head in the same class, the one that starts highest. `offset` is added to each
  /// weight before it is classed.
  DetourId highest_in_class(DetourId id, const WeightClasses& classes, Distance offset) const;

  /// The shortest path to each vertex without the tree arc into it, or `kNoDetour`.
  const std::vector<DetourId>& around_tree_arc() const { return around_tree_arc_; }

  /// For each arc (x, c) of `watched`: the shortest path to c without x is this detour, then down the tree.
  const std::vector<DetourId>& to_watched() const { return to_watched_; }

 private:
  void index_by_head(Vertex vertex_count);

  std::vector<Detour> detours_;
  std::vector<DetourId> first_by_head_;
  std::vector<DetourId> by_head_;
  std::vector<DetourId> around_tree_arc_;
  std::vector<DetourId> to_watched_;
};

}  // namespace byway::source
