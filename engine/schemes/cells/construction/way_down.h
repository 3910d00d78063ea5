// The way down: each vertex's distances to and from its hubs. A shortest path from v to a hub first leaves v's
// descendants at a vertex of v's front, so v's row is the min-plus combination of the rows of that front.
#pragma once

#include "engine/schemes/cells/construction/block.h"

namespace byway::cells {

namespace field {
/// In a top cell's result: its front's rows, which is all that its children need.
inline constexpr const char* kFrontRows = "front rows";
}  // namespace field

struct RowCounts {
  std::uint64_t longest = 0;
  std::uint64_t entries = 0;
};

/// The rows that `hub_rows` will make of `block`.
RowCounts count_rows(const Plan& plan, std::size_t part, const Parcel& block);

/// `parent_rows` is the parent's `kFrontRows`, or empty for the root.
Parcel hub_rows(const Plan& plan, std::size_t part, const Parcel& block, std::span<const std::byte> parent_rows,
                std::size_t alignment);

/// Stands in for the parent's `kFrontRows` in a forecast: every hub above the part is `distance` from its boundary.
Bytes uniform_front_rows(const Plan& plan, std::size_t part, const Parcel& block, Distance distance);

}  // namespace byway::cells
