// A cell's front: the dense matrix over its boundary and its separator, assembled from the separator's arcs and the
// children's matrices. Eliminating the separator leaves the cell's own matrix in the corner. The build, a repair and a
// live update all make their matrices this way.
#pragma once

#include <span>
#include <vector>

#include "engine/core/prefetch.h"
#include "engine/schemes/cells/root_path.h"
#include "kernels/dispatch.h"
#include "kernels/min_plus.h"

namespace byway::cells {

/// The distances between a cell's boundary vertices along paths whose inner vertices all lie in its interior.
template <class Member>
struct MatrixOver {
  std::span<const Member> boundary;
  const void* entries = nullptr;  ///< Row by row.
  bool wide = true;

  void prefetch_row(std::size_t from) const {
    const std::size_t row_bytes = boundary.size() * (wide ? 8 : 4);
    prefetch_bytes(static_cast<const char*>(entries) + from * row_bytes, row_bytes);
  }

  Distance at(std::size_t from, std::size_t to) const {
    const std::size_t i = from * boundary.size() + to;
    return wide ? static_cast<const std::uint64_t*>(entries)[i]
                : kernels::widen(static_cast<const std::uint32_t*>(entries)[i]);
  }
};

/// The labels name a boundary by its hubs, ascending.
using CellMatrix = MatrixOver<Hub>;

/// Positions run over the boundary, then over the separator.
class Front {
 public:
  /// Starts with no connections. The members are hubs, and ascend with their positions.
  void reset(const Place& place, std::span<const Hub> boundary);

  /// The same for members in any numbering, all below `limit`.
  template <class Member>
  void reset(const std::vector<Member>& boundary, const std::vector<Member>& separator, std::size_t limit) {
    members_.clear();
    for (const Member member : boundary) members_.push_back(member.value);
    for (const Member member : separator) members_.push_back(member.value);
    lay_out(boundary.size(), limit);
  }

  std::size_t size() const { return members_.size(); }
  std::size_t boundary_size() const { return boundary_size_; }
  Hub hub_at(std::size_t position) const { return static_cast<Hub>(members_[position]); }

  std::size_t position_of(std::uint32_t member) const {
    const std::size_t position = member < position_by_member_.size() ? position_by_member_[member] : size();
    if (position >= size() || members_[position] != member) report_missing_member();
    return position;
  }

  Distance at(std::size_t from, std::size_t to) const { return entries_[from * stride_ + to]; }
  const Distance* row(std::size_t from) const { return entries_.data() + from * stride_; }

  void add_arc(std::size_t from, std::size_t to, Distance weight) {
    Distance& entry = entries_[from * stride_ + to];
    entry = std::min(entry, weight);
  }

  template <class Member>
  void add_matrix(const MatrixOver<Member>& child) {
    child_positions_.clear();
    for (const Member member : child.boundary)
      child_positions_.push_back(static_cast<std::uint32_t>(position_of(static_cast<std::uint32_t>(member))));
    add_child_entries(child.entries, child.wide);
  }

  /// Removes every connection of a closed vertex.
  void isolate(std::size_t position);

  /// Afterwards a separator vertex's entries to and from earlier positions cover every path through later ones.
  void eliminate() { kernels_.eliminate(entries_.data(), stride_, size(), boundary_size_); }

  void append_matrix(std::vector<Distance>& matrices) const;

 private:
  [[noreturn]] static void report_missing_member();
  void lay_out(std::size_t boundary_size, std::size_t limit);
  void add_child_entries(const void* entries, bool wide);

  kernels::MinPlusKernels kernels_ = kernels::active<kernels::MinPlusKernels>();
  std::vector<std::uint32_t> members_;
  std::vector<std::uint32_t> position_by_member_;  ///< Stale outside the front.
  std::vector<std::uint32_t> child_positions_;
  std::vector<Distance> entries_;
  std::size_t boundary_size_ = 0;
  std::size_t stride_ = 0;
};

}  // namespace byway::cells
