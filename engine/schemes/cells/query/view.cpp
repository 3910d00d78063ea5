#include "engine/schemes/cells/query/view.h"

namespace byway::cells {
namespace {

VariableWidthArray distances(const ArraySet& arrays, const char* name) {
  const VariableWidthArray array(arrays.stored(name));
  if (array.width() < 4) throw DamagedLabels("the labels are damaged: {} has the wrong type", name);
  return array;
}

}  // namespace

const std::uint16_t* zero_offsets() {
  static std::array<std::uint16_t, kMostHubs + kernels::kOverreadBytes>
      zeros;  // As a constant it would fill the program.
  return zeros.data();
}

View::View(const ArraySet& arrays)
    : vertex_count(narrow<Vertex>(arrays.integer("vertices"))),
      symmetric(arrays.integer("symmetric") != 0),
      has_rows(arrays.integer("compact") == 0),
      cells(arrays.get<Cell>(kCellArray)),
      boundaries(arrays.get<Hub>(kBoundaryArray)),
      matrices(distances(arrays, kMatrixArray)) {
  for (const Direction direction : {kForward, kBackward}) {
    const DirectionArrays& names = kDirectionArrays[symmetric ? kForward : direction];
    arcs[direction] = {arrays.get<ArcIndex>(names.first_arc), arrays.get<Vertex>(names.neighbour),
                       VariableWidthArray(arrays.stored(names.weight))};
    if (!has_rows) continue;
    rows[direction] = {arrays.get<RowStart>(names.row_start), distances(arrays, names.row_base),
                       arrays.get<std::uint16_t>(names.row_offset),
                       narrow<std::uint32_t>(arrays.integer("row_alignment"))};
  }
  if (rows[kForward].base.width() != rows[kBackward].base.width()) {
    throw DamagedLabels("the labels are damaged: their two kinds of hub rows differ in width");
  }
  const auto scans = kernels::active<kernels::HubScanKernels>();
  count_hubs = scans.count_hubs;
  row_kernels = rows[kForward].base.width() == 8 ? scans.wide : scans.narrow;
}

void View::report_bad_cell() { throw DamagedLabels("the labels are damaged: a cell does not fit its parent"); }

}  // namespace byway::cells
