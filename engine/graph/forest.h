// A rooted forest, numbered in preorder so that a subtree is an interval.
#pragma once

#include <span>
#include <vector>

#include "engine/core/types.h"

namespace byway {

/// The preorder numbers from `first`, which is the subtree's root, up to `end`.
struct Subtree {
  using Element = Vertex;
  Vertex first;
  Vertex end;

  bool contains(Vertex number) const { return number - first < end - first; }
};

/// A vertex's largest child comes right after it. All arrays but `number` are indexed by preorder number.
struct Forest {
  std::vector<Vertex> number;  ///< Of each vertex; `kNoVertex` for one outside the forest.
  std::vector<Vertex> vertex;
  std::vector<Vertex> parent;  ///< A preorder number; `kNoVertex` for a root.
  std::vector<Vertex> end;
  std::vector<Distance> distance;  ///< From the root.

  /// `top_down` lists the forest's vertices, each after its parent. The other two are indexed by vertex.
  static Forest from_parents(std::span<const Vertex> top_down, std::span<const Vertex> parents,
                             std::span<const Distance> distances);

  Vertex size() const { return static_cast<Vertex>(vertex.size()); }
  Subtree subtree(Vertex root) const { return {root, end[root]}; }
};

}  // namespace byway
