// What labels of folded roads store. docs/label-file.md describes the arrays, and docs/roads.md the method.
//
// The catalog keeps every *node*. Most are folded into a *road*: a chain between two junctions with the dead ends that
// hang from it, or one dead end of a junction. The scheme labels only the *states* of the junctions. Most junctions
// have one. A *split* junction has one more for each way of arriving that limits the ways on.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "engine/core/numbering.h"
#include "engine/core/types.h"

namespace byway::roads {

inline constexpr int kFormatVersion = 2;

/// A state's place in the order of the nodes, which the scheme turns into a vertex of its own.
using StateIndex = Numbered<struct StateTag>;

/// What a node is, and so what its row of `kPlaceArray` holds.
using Step = std::uint8_t;
inline constexpr Step kJunction = 0;       ///< Its state.
inline constexpr Step kSplitJunction = 1;  ///< Its first row of `kGateArray`.
inline constexpr Step kOffChain = 2;       ///< Its road. Through trips do not pass it.
inline constexpr Step kFirstOnChain = 3;   ///< Its road. The steps count up along the chain, from end 0.

/// Bounds a search within one road, and lets a step fit a byte.
inline constexpr std::uint32_t kMostNodesInRoad = 250;

struct Road {
  using Element = Vertex;

  std::array<Vertex, 2> junction;  ///< A dead end has only the first; a loop has the same twice.
  std::array<Vertex, 2> hop;       ///< The road's node next to each.

  int end_count() const { return junction[1] == kNoVertex ? 1 : 2; }
};

/// A split junction's rows start with one whose `hop` is the count of the others, whose `state` is the junction's first
/// and that of a trip that starts there, and whose `use` is the count of its states. The others are sorted.
struct Gate {
  using Element = std::uint32_t;
  static constexpr std::uint32_t kArrive = 0;  ///< A trip that starts on the road of `hop` arrives in `state`.
  static constexpr std::uint32_t kLeave = 1;   ///< A car in `state` may go on to `hop`.

  Vertex hop;
  std::uint32_t use;
  std::uint32_t state;

  auto operator<=>(const Gate&) const = default;
};

/// The largest offset of `width` bytes means no way. The one below means a way that is too long to store.
constexpr std::uint64_t no_offset(std::uint32_t width) { return ~std::uint64_t{0} >> (64 - 8 * width); }

inline constexpr const char* kStepArray = "roads/step";
inline constexpr const char* kPlaceArray = "roads/place";
inline constexpr const char* kOffsetArray = "roads/offset";
inline constexpr const char* kRoadArray = "roads/ends";
inline constexpr const char* kGateArray = "roads/gate";

/// The scheme's arrays that would take the catalog's names. An arc's "edge" is the first node that it passes.
inline constexpr std::array<std::array<std::string_view, 2>, 5> kJunctionArrays{{
    {"ids/vertex", "junctions/vertex"},
    {"graph/first_out", "junctions/first_out"},
    {"graph/head", "junctions/head"},
    {"graph/weight", "junctions/weight"},
    {"graph/edge", "junctions/hop"},
}};

/// The inverse of "junctions/vertex", which nothing reads.
inline constexpr std::string_view kOmittedArray = "graph/id_index";

}  // namespace byway::roads
