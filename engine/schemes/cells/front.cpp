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
  boundary_size_ = boundary.size();
  hubs_.assign(boundary.begin(), boundary.end());
  for (std::uint32_t hub = place.hub_begin; hub < place.hub_end(); ++hub) hubs_.push_back(static_cast<Hub>(hub));
  if (position_by_hub_.size() < place.hub_end()) position_by_hub_.resize(place.hub_end());
  stride_ = kernels::padded(size());
  entries_.assign(size() * stride_, kUnreachable);
  for (std::uint32_t position = 0; position < size(); ++position) {
    if (hubs_[position] >= place.hub_end())
      throw DamagedLabels("the labels are damaged: a boundary lies below its cell");
    position_by_hub_[hubs_[position]] = position;
    entries_[position * stride_ + position] = 0;
  }
}

std::size_t Front::position_of(std::uint32_t hub) const {
  const std::size_t position = hub < position_by_hub_.size() ? position_by_hub_[hub] : size();
  if (position >= size() || hubs_[position] != hub)
    throw DamagedLabels("the labels are damaged: a boundary is incomplete");
  return position;
}

void Front::add_matrix(const CellMatrix& child) {
  child_positions_.clear();
  for (const Hub hub : child.boundary) child_positions_.push_back(static_cast<std::uint32_t>(position_of(hub)));
  if (child.wide) {
    scatter(static_cast<const std::uint64_t*>(child.entries), child_positions_, entries_.data(), stride_);
  } else {
    scatter(static_cast<const std::uint32_t*>(child.entries), child_positions_, entries_.data(), stride_);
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
