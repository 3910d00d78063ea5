// Nearest-common-ancestor labels by heavy paths. A label is a vertex's own row and one row for each heavy path between
// it and its root, of which there are at most log2 n + 1.
#pragma once

#include <memory>

#include "engine/graph/forest.h"
#include "engine/labels/array_set.h"
#include "engine/labels/labels.h"

namespace byway::tree {

inline constexpr const char* kPosition = "labels/position";
inline constexpr const char* kRootDistance = "labels/root_distance";
inline constexpr const char* kHeavyPath = "labels/heavy_path";
inline constexpr const char* kJunctionDistance = "labels/junction_distance";

struct Position {
  using Element = Vertex;
  Subtree subtree;
  Vertex path;
};

/// A path's junction is the parent of its top vertex. At a root, `junction` and `parent_path` are `kNoVertex`.
struct HeavyPath {
  using Element = Vertex;
  Subtree top;
  Vertex junction;     ///< A preorder number.
  Vertex parent_path;  ///< The junction's path, which has an earlier row.
};

std::unique_ptr<Labels> open_labels(const ArraySet& arrays);

}  // namespace byway::tree
