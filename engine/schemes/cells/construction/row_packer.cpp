#include "engine/schemes/cells/construction/row_packer.h"

#include <algorithm>

#include "engine/core/error.h"
#include "engine/schemes/cells/construction/packed_distances.h"

namespace byway::cells {

// Larger groups would save under 1% of the rows' bytes.
constexpr std::size_t kLargestGroup = 256;

RowPacker::RowPacker(std::size_t longest_row, std::size_t alignment, std::size_t entries)
    : stride_(kernels::padded(longest_row)),
      alignment_(alignment),
      group_rows_(kLargestGroup * stride_),
      low_(stride_, kUnreachable),
      high_(stride_, 0),
      row_offsets_(stride_) {
  offsets_.reserve(entries);
}

void RowPacker::add(const Distance* row, std::size_t length) {
  while (group_lengths_.size() == kLargestGroup || !kernels_.try_widen(low_.data(), high_.data(), row, length))
    end_group();
  std::copy_n(row, kernels::padded(length), group_rows_.data() + group_lengths_.size() * stride_);
  group_lengths_.push_back(length);
}

void RowPacker::end_group() {
  if (group_lengths_.empty()) return;
  const std::size_t longest = std::ranges::max(group_lengths_);
  const auto base = narrow<std::uint32_t>(bases_.size() / alignment_);
  bases_.insert(bases_.end(), low_.data(), low_.data() + longest);
  bases_.resize(aligned(bases_.size()));
  if (group_lengths_.size() == 1) {
    starts_.push_back({base, kNoOffsets});
  } else {
    for (std::size_t member = 0; member < group_lengths_.size(); ++member) {
      starts_.push_back({base, narrow<std::uint32_t>(offsets_.size() / alignment_)});
      kernels_.subtract(group_rows_.data() + member * stride_, low_.data(), group_lengths_[member],
                        row_offsets_.data());
      offsets_.insert(offsets_.end(), row_offsets_.data(), row_offsets_.data() + group_lengths_[member]);
      offsets_.resize(aligned(offsets_.size()));
    }
  }
  group_lengths_.clear();
  std::fill_n(low_.begin(), longest, kUnreachable);
  std::fill_n(high_.begin(), longest, 0);
}

void RowPacker::put_into(Parcel& parcel, Direction direction) {
  end_group();
  parcel.put(field::kRowStarts[direction], std::move(starts_)).put(field::kRowOffsets[direction], std::move(offsets_));
  put_distances(parcel, field::kRowBases[direction], std::move(bases_));
}

}  // namespace byway::cells
