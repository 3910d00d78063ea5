#include "engine/schemes/cells/front.h"

namespace byway::cells {
namespace {

template <kernels::Lane T>
void scatter(const T* entries, std::span<const std::uint32_t> positions, Distance* front, std::size_t stride) {
  for (const std::uint32_t from : positions) {
    Distance* row = front + from * stride;
    for (const std::uint32_t to : positions) row[to] = std::min(row[to], kernels::widen(*entries++));
  }
}

}  // namespace

void Front::reset(const Place& place, std::span<const Hub> boundary) {
  members_.assign(boundary.begin(), boundary.end());
  for (std::uint32_t hub = place.hub_begin; hub < place.hub_end(); ++hub) members_.push_back(hub);
  lay_out(boundary.size(), place.hub_end());
}

void Front::lay_out(std::size_t boundary_size, std::size_t limit) {
  boundary_size_ = boundary_size;
  if (position_by_member_.size() < limit) position_by_member_.resize(limit);
  stride_ = kernels::padded(size());
  entries_.assign(size() * stride_, kUnreachable);
  for (std::uint32_t position = 0; position < size(); ++position) {
    if (members_[position] >= limit) throw DamagedLabels("the labels are damaged: a boundary lies below its cell");
    position_by_member_[members_[position]] = position;
    entries_[position * stride_ + position] = 0;
  }
}

void Front::report_missing_member() { throw DamagedLabels("the labels are damaged: a boundary is incomplete"); }

void Front::add_child_entries(const void* entries, bool wide) {
  if (wide) {
    scatter(static_cast<const std::uint64_t*>(entries), child_positions_, entries_.data(), stride_);
  } else {
    scatter(static_cast<const std::uint32_t*>(entries), child_positions_, entries_.data(), stride_);
  }
}

void Front::isolate(std::size_t position) {
  for (std::size_t other = 0; other < size(); ++other) {
    entries_[position * stride_ + other] = entries_[other * stride_ + position] = kUnreachable;
  }
}

void Front::append_matrix(std::vector<Distance>& matrices) const {
  for (std::size_t from = 0; from < boundary_size_; ++from) {
    const Distance* row = entries_.data() + from * stride_;
    matrices.insert(matrices.end(), row, row + boundary_size_);
  }
}

}  // namespace byway::cells
