// A cell's front: the dense matrix over its boundary and its separator, assembled from the separator's arcs and the
// children's matrices. Eliminating the separator leaves the cell's own matrix in the corner.
#pragma once

#include <span>
#include <vector>

#include "engine/core/prefetch.h"
#include "engine/schemes/cells/root_path.h"
#include "kernels/dispatch.h"
#include "kernels/min_plus.h"

namespace byway::cells {

/// The distances between a cell's boundary vertices along paths whose inner vertices all lie in its interior.
struct CellMatrix {
  std::span<const Hub> boundary;  ///< Ascending.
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

/// Positions run over the boundary, then over the separator, so they ascend with the hubs.
class Front {
 public:
  /// Starts with no connections.
  void reset(const Place& place, std::span<const Hub> boundary);

  std::size_t size() const { return hubs_.size(); }
  std::size_t boundary_size() const { return boundary_size_; }
  Hub hub_at(std::size_t position) const { return hubs_[position]; }
  std::size_t position_of(std::uint32_t hub) const;

  Distance at(std::size_t from, std::size_t to) const { return entries_[from * stride_ + to]; }

  void add_arc(std::size_t from, std::size_t to, Distance weight) {
    Distance& entry = entries_[from * stride_ + to];
    entry = std::min(entry, weight);
  }

  void add_matrix(const CellMatrix& child);

  /// Removes every connection of a closed vertex.
  void isolate(std::size_t position);

  /// Afterwards a separator vertex's entries to and from earlier positions cover every path through later ones.
  void eliminate() { kernels_.eliminate(entries_.data(), stride_, size(), boundary_size_); }

  void append_matrix(std::vector<Distance>& matrices) const;

 private:
  kernels::MinPlusKernels kernels_ = kernels::active<kernels::MinPlusKernels>();
  std::vector<Hub> hubs_;
  std::vector<std::uint32_t> position_by_hub_;  ///< Stale for hubs outside the front.
  std::vector<std::uint32_t> child_positions_;
  std::vector<Distance> entries_;
  std::size_t boundary_size_ = 0;
  std::size_t stride_ = 0;
};

}  // namespace byway::cells
