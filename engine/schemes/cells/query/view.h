// Typed access to the stored `cells` labels, and the walks down their tree. Nothing is copied, and nothing that was
// read is trusted: a cell that does not fit its parent throws `DamagedLabels`.
#pragma once

#include <array>
#include <bit>

#include "engine/labels/array_set.h"
#include "engine/labels/row_range.h"
#include "engine/schemes/cells/front.h"
#include "kernels/hub_scan.h"

namespace byway::cells {

/// How many vertices, or indexes of arcs, a cache line holds.
inline constexpr std::uint32_t kLineEntries = 16;

/// The arcs that leave a vertex, or that enter it, sorted by their other end.
struct ArcList {
  std::span<const Vertex> neighbours;
  VariableWidthArray::Slice weights;
};

struct ArcArrays {
  Array<ArcIndex> first_arc;
  Array<Vertex> neighbour;
  VariableWidthArray weight;

  [[gnu::flatten]] ArcList of(Vertex v) const {
    const RowRange arcs = rows_of(first_arc, v);
    return {neighbour.slice(arcs.begin, arcs.count), weight.slice(arcs.begin, arcs.count)};
  }
};

struct HubRange {
  std::uint32_t first = 0;
  std::uint32_t count = 0;
};

/// The offsets of a row of any length that is all base.
const std::uint16_t* zero_offsets();

/// Forward: each vertex's distances to its hubs. Backward: from them. They hold in the whole graph.
/// A local copy lets the compiler keep the fields in registers through a loop.
struct RowArrays {
  Array<RowStart> start;
  VariableWidthArray base;
  Array<std::uint16_t> offset;
  std::uint64_t alignment = 0;

  /// Flattened, as the compiler otherwise makes a call of each bounds check.
  [[gnu::flatten, gnu::always_inline]] RowStart start_of(Vertex v) const { return start[v]; }

  [[gnu::flatten, gnu::always_inline]] kernels::PackedRow part(RowStart row, HubRange hubs) const {
    return {base.slice(row.base * alignment + hubs.first, hubs.count).data(),
            offset.slice(row.offset * alignment + hubs.first, hubs.count).data()};
  }

  [[gnu::always_inline]] kernels::PackedRow prefix(RowStart row, std::uint32_t count) const {
    return part(row, {0, count});
  }

  Distance entry(RowStart row, std::uint32_t hub) const {
    const std::uint64_t lane = base[row.base * alignment + hub];
    return (base.width() == 8 ? lane : kernels::widen(static_cast<std::uint32_t>(lane))) +
           offset[row.offset * alignment + hub];
  }

  /// Of a row that `part` has checked.
  Distance entry(kernels::PackedRow row, std::uint32_t index) const {
    return (base.width() == 8 ? static_cast<const std::uint64_t*>(row.base)[index]
                              : kernels::widen(static_cast<const std::uint32_t*>(row.base)[index])) +
           row.offset[index];
  }

  /// For a prefetch.
  const void* unchecked_offsets(Vertex v) const {
    return std::bit_cast<const void*>(std::bit_cast<std::uintptr_t>(offset.stored().data) +
                                      start_of(v).offset * alignment * sizeof(std::uint16_t));
  }

  /// Takes the TLB miss of a row early. Called for many rows in a short loop, it makes those misses overlap.
  void prefetch_page(Vertex v) const { offset.prefetch(start_of(v).offset * alignment); }

  /// Fetches the cache lines that a scan of `count` hubs will load.
  void prefetch(Vertex v, std::uint32_t count) const {
    const RowStart row = start_of(v);
    const std::uint32_t last = (count - 1) | (kScanLanes - 1);
    for (std::uint32_t hub = 0; hub < count; hub += kScanLanes) {
      base.prefetch(row.base * alignment + hub);
      offset.prefetch(row.offset * alignment + hub);
    }
    base.prefetch(row.base * alignment + last);
    offset.prefetch(row.offset * alignment + last);
  }

  static constexpr std::uint32_t kScanLanes = 16;
};

class View {
 public:
  explicit View(const ArraySet& arrays);

  Vertex vertex_count;
  bool symmetric;
  bool has_rows;
  Array<Cell> cells;
  Array<Hub> boundaries;
  VariableWidthArray matrices;
  std::array<ArcArrays, 2> arcs;
  std::array<RowArrays, 2> rows;
  kernels::PackedRowKernels row_kernels{};
  kernels::CountHubs count_hubs = nullptr;

  [[noreturn]] static void report_bad_cell();

  /// Flattened, as the compiler otherwise makes a call of the bounds check at each step down the tree.
  [[gnu::flatten, gnu::always_inline]] const Cell& cell_at(CellIndex index) const { return cells[index.value]; }

  Place root() const { return place_of(kRootCell, 0, vertex_count, 0); }

  /// `parent` is no leaf. Side 0 is the left.
  [[gnu::always_inline]] Place child(const Place& parent, int side) const {
    const Cell& cell = cell_at(parent.index);
    if (!cell.leads_down(parent.index) || cell.middle < parent.separator_end || cell.middle > parent.end)
      report_bad_cell();
    return side == 0 ? place_of(parent.index + 1, parent.separator_end, cell.middle, parent.hub_end())
                     : place_of(CellIndex(cell.right), cell.middle, parent.end, parent.hub_end());
  }

  bool is_leaf(const Place& place) const { return place.separator_end == place.end; }

  /// The child of `parent` that contains `v`.
  Place child_towards(const Place& parent, Vertex v) const {
    return child(parent, v < cell_at(parent.index).middle ? 0 : 1);
  }

  [[gnu::flatten, gnu::always_inline]] std::span<const Hub> boundary(CellIndex index) const {
    const Cell& cell = cell_at(index);
    return boundaries.slice(cell.boundary_begin, cell.boundary_size);
  }

  [[gnu::flatten]] CellMatrix matrix(CellIndex index) const {
    const Cell& cell = cell_at(index);
    return {boundary(index), matrices.slice(cell.matrix_begin(), cell.matrix_size()).data(), matrices.width() == 8};
  }

  /// How many hubs `u` and `v` share. Every path between them passes one of those.
  std::uint32_t common_hubs(Vertex u, Vertex v) const {
    const Vertex low = std::min(u, v);
    const Vertex high = std::max(u, v);
    std::uint32_t hubs = 0;
    for (CellIndex index = kRootCell;;) {
      const Cell& cell = cell_at(index);
      if (low - cell.first < cell.separator_size) return hubs + (low - cell.first) + 1;
      hubs += cell.separator_size;
      if ((low < cell.middle) != (high < cell.middle)) return hubs;
      if (!cell.leads_down(index)) report_bad_cell();
      index = cell.child(index, low < cell.middle);
    }
  }

  /// The least sum over the first `count` hubs of a row in `direction` and a row in the opposite one.
  Distance scan(Direction direction, RowStart near, RowStart far, std::uint32_t count) const {
    return row_kernels.scan(rows[direction].prefix(near, count), rows[opposite(direction)].prefix(far, count), count);
  }

 private:
  [[gnu::always_inline]] Place place_of(CellIndex index, Vertex first, Vertex end, std::uint32_t hub_begin) const {
    const Vertex separator_size = cell_at(index).separator_size;
    if (separator_size > end - first || hub_begin + separator_size > kMostHubs) report_bad_cell();
    return {index, first, first + separator_size, end, hub_begin};
  }
};

}  // namespace byway::cells
