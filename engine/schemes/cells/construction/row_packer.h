// Groups consecutive vertices for as long as their rows lie within 16 bits of one base row.
#pragma once

#include <span>
#include <vector>

#include "engine/parallel/parcel.h"
#include "engine/schemes/cells/format.h"
#include "kernels/dispatch.h"
#include "kernels/pack_rows.h"

namespace byway::cells {

/// The fields that a packer puts in a parcel. Starts count from the parcel's own bases and offsets.
namespace field {
inline constexpr std::array<const char*, 2> kRowStarts{"out starts", "in starts"};
inline constexpr std::array<const char*, 2> kRowBases{"out bases", "in bases"};
inline constexpr std::array<const char*, 2> kRowOffsets{"out offsets", "in offsets"};
}  // namespace field

class RowPacker {
 public:
  /// The `offset` of a row that has a base to itself.
  static constexpr std::uint32_t kNoOffsets = std::numeric_limits<std::uint32_t>::max();

  /// `entries` is the sum of the lengths of the rows to come, each rounded up to `alignment`.
  RowPacker(std::size_t longest_row, std::size_t alignment, std::size_t entries);

  /// `row` is padded.
  void add(const Distance* row, std::size_t length);

  void put_into(Parcel& parcel, Direction direction);

 private:
  void end_group();
  std::size_t aligned(std::size_t length) const { return (length + alignment_ - 1) / alignment_ * alignment_; }

  kernels::PackKernels kernels_ = kernels::active<kernels::PackKernels>();
  std::size_t stride_;
  std::size_t alignment_;

  std::vector<Distance> group_rows_;
  std::vector<std::size_t> group_lengths_;
  std::vector<Distance> low_;
  std::vector<Distance> high_;
  std::vector<std::uint16_t> row_offsets_;

  std::vector<RowStart> starts_;
  std::vector<Distance> bases_;
  std::vector<std::uint16_t> offsets_;
};

}  // namespace byway::cells
