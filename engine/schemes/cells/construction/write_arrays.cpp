#include "engine/schemes/cells/construction/write_arrays.h"

#include "engine/labels/stage_arrays.h"
#include "engine/schemes/cells/construction/block.h"
#include "engine/schemes/cells/construction/packed_distances.h"
#include "engine/schemes/cells/construction/row_packer.h"

namespace byway::cells {
namespace {

void write_arcs(const Stage& blocks, int direction, std::uint32_t weight_width, ArraySink& sink) {
  const DirectionArrays& arrays = kDirectionArrays[direction];
  write_running_totals(blocks, field::kDegrees[direction], sink, arrays.first_arc, sizeof(ArcIndex));
  write_joined<Vertex>(blocks, field::kNeighbours[direction], sink, arrays.neighbour);
  const std::vector<std::uint64_t> starts = blocks.offsets<Distance>(field::kWeights[direction]);
  sink.declare(arrays.weight, {.rows = starts.back(), .element_bytes = weight_width});
  blocks.for_each_of_mine(field::kWeights[direction], [&](std::size_t part, const Parcel& block) {
    sink.write_narrowed(arrays.weight, weight_width, starts[part], block.get<Distance>(field::kWeights[direction]));
  });
}

void write_cells(const Plan& plan, const Stage& blocks, ArraySink& sink) {
  write_joined<Hub>(blocks, field::kBoundaries, sink, kBoundaryArray);
  const std::vector<std::uint64_t> matrix_starts =
      write_distances(blocks, field::kMatrices, sink, kMatrixArray, needs_wide_lanes(blocks, field::kMatrices));
  const std::vector<std::uint64_t> boundary_starts = blocks.offsets<Hub>(field::kBoundaries);
  const std::vector<std::uint64_t> starts = blocks.offsets<Cell>(field::kCells);
  sink.declare(kCellArray, ArrayShape::of<Cell>(starts.back()));
  blocks.for_each_of_mine(field::kCells, [&](std::size_t part, const Parcel& block) {
    std::vector<Cell> cells = block.copy<Cell>(field::kCells);
    for (Cell& cell : cells) {
      if (!cell.is_leaf()) cell.right = narrow<std::uint32_t>(starts[part] + cell.right);
      cell.boundary_begin = narrow<std::uint32_t>(boundary_starts[part] + cell.boundary_begin);
      cell.set_matrix_begin(matrix_starts[part] + cell.matrix_begin());
    }
    if (!plan.parts[part].is_region) cells.front().right = narrow<std::uint32_t>(starts[plan.parts[part].children[1]]);
    sink.write(kCellArray, starts[part], cells);
  });
}

}  // namespace

void write_blocks(const Plan& plan, const Stage& blocks, GraphLayout layout, ArraySink& sink) {
  write_joined<Vertex>(blocks, field::kIds, sink, "graph/id_index");
  write_joined<std::uint32_t>(blocks, field::kEdges, sink, "graph/edge");
  if (layout.has_ways) write_joined<std::uint32_t>(blocks, field::kWays, sink, "graph/way");
  for (int direction = 0; direction < plan.directions(); ++direction)
    write_arcs(blocks, direction, layout.weight_width, sink);
  write_cells(plan, blocks, sink);
}

void write_rows(const Plan& plan, const Stage& rows, std::uint64_t alignment, std::uint64_t longest, const Team& team,
                ArraySink& sink) {
  const std::uint64_t zeros = (longest + alignment - 1) / alignment * alignment;
  const bool is_wide =
      needs_wide_lanes(rows, field::kRowBases[kForward]) || needs_wide_lanes(rows, field::kRowBases[kBackward]);
  for (int direction = 0; direction < plan.directions(); ++direction) {
    const DirectionArrays& arrays = kDirectionArrays[direction];
    const std::vector<std::uint64_t> bases =
        write_distances(rows, field::kRowBases[direction], sink, arrays.row_base, is_wide);
    const std::vector<std::uint64_t> offsets = rows.offsets<std::uint16_t>(field::kRowOffsets[direction]);
    sink.declare(arrays.row_offset, ArrayShape::of<std::uint16_t>(zeros + offsets.back()));
    if (team.rank() == 0) sink.write(arrays.row_offset, 0, std::vector<std::uint16_t>(zeros));
    rows.for_each_of_mine(field::kRowOffsets[direction], [&](std::size_t part, const Parcel& parcel) {
      sink.write_bytes(arrays.row_offset, zeros + offsets[part], parcel.bytes(field::kRowOffsets[direction]));
    });
    sink.declare(arrays.row_start, ArrayShape::of<RowStart>(plan.vertex_count()));
    rows.for_each_of_mine(field::kRowStarts[direction], [&](std::size_t part, const Parcel& parcel) {
      std::vector<RowStart> starts = parcel.copy<RowStart>(field::kRowStarts[direction]);
      for (RowStart& start : starts) {
        start.base = narrow<std::uint32_t>(bases[part] / alignment + start.base);
        start.offset = start.offset == RowPacker::kNoOffsets
                           ? 0
                           : narrow<std::uint32_t>((zeros + offsets[part]) / alignment + start.offset);
      }
      sink.write(arrays.row_start, plan.places[part].first, starts);
    });
  }
}

}  // namespace byway::cells
