// The arrays of the `source` scheme. A stored detour is known by its row in `kDetourWeight`.
#pragma once

#include <cstdint>

#include "engine/graph/forest.h"

namespace byway::source {

// By vertex.
inline constexpr const char* kPosition = "labels/position";
inline constexpr const char* kSourceDistance = "labels/source_distance";
// By preorder number, and the rows that these lead to.
inline constexpr const char* kArcDetour = "labels/arc_detour";
inline constexpr const char* kFirstPivot = "labels/first_pivot";
inline constexpr const char* kPivot = "labels/pivot";
inline constexpr const char* kStepRange = "labels/step_range";
inline constexpr const char* kStep = "labels/step";
inline constexpr const char* kDetourWeight = "labels/detour_weight";

/// For a vertex that the source does not reach, the subtree is empty and the other fields are `kNoVertex`.
struct Position {
  using Element = Vertex;
  Subtree subtree;
  std::uint32_t depth;
  Vertex parent;  ///< A vertex, not a preorder number.
};

/// In a failed vertex's label: the best detour to a pivot below it, which serves all of the pivot's subtree.
struct Pivot {
  using Element = Vertex;
  Subtree subtree;
  std::uint32_t detour;
};

/// In a target's label: a detour that serves when its ancestor at a depth from `highest` to `deepest` fails. Steps
/// ascend by `highest`, and the last one that fits is the lightest.
struct Step {
  using Element = std::uint32_t;
  std::uint32_t highest;
  std::uint32_t deepest;
  std::uint32_t detour;

  bool operator==(const Step&) const = default;
};

struct StepRange {
  using Element = std::uint64_t;
  std::uint64_t begin;
  std::uint64_t end;
};

}  // namespace byway::source
