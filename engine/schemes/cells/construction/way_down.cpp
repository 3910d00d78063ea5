#include "engine/schemes/cells/construction/way_down.h"

#include <algorithm>

#include "engine/parallel/interrupt.h"
#include "engine/schemes/cells/construction/packed_distances.h"
#include "engine/schemes/cells/construction/row_packer.h"

namespace byway::cells {
namespace {

constexpr std::uint32_t kCellsBetweenPolls = 256;

/// Calls `enter` and `leave` with each cell of a block, depth first.
template <class Enter, class Leave>
void walk(std::span<const Cell> cells, std::uint32_t index, Vertex end, std::uint32_t hub_begin, const Enter& enter,
          const Leave& leave) {
  const Cell& cell = cells[index];
  const Place place{CellIndex(index), cell.first, cell.first + cell.separator_size, end, hub_begin};
  enter(place);
  if (!cell.is_leaf()) {
    walk(cells, index + 1, cell.middle, place.hub_end(), enter, leave);
    walk(cells, cell.right, end, place.hub_end(), enter, leave);
  }
  leave();
}

/// The distances among the hubs of the current root path, by direction. Only the rows of the current front are whole.
class HubTable {
 public:
  HubTable(std::size_t hubs, int directions)
      : stride_(kernels::padded(hubs)), directions_(directions), entries_(directions * hubs * stride_, kUnreachable) {}

  Distance* row(int direction, std::size_t hub) { return entries_.data() + (hub * directions_ + direction) * stride_; }

  /// Fills in the hub at `position` of an eliminated front.
  void extend(const Front& front, std::size_t position) {
    const std::size_t hub = front.hub_at(position);
    for (int direction = 0; direction < directions_; ++direction) {
      terms_.clear();
      for (std::size_t above = 0; above < position; ++above) {
        const Distance weight = direction == kForward ? front.at(position, above) : front.at(above, position);
        if (weight != kUnreachable) terms_.push_back({row(direction, front.hub_at(above)), weight});
      }
      kernels_.combine(row(direction, hub), terms_, hub);
      row(direction, hub)[hub] = 0;
    }
    for (int direction = 0; direction < directions_; ++direction) {
      const Distance* mirror = row(directions_ - 1 - direction, hub);
      for (std::size_t above = 0; above < position; ++above)
        row(direction, front.hub_at(above))[hub] = mirror[front.hub_at(above)];
    }
  }

  Bytes save(const Front& front, std::size_t length) {
    std::vector<Hub> hubs;
    std::vector<Distance> rows;
    for (std::size_t position = 0; position < front.size(); ++position) {
      hubs.push_back(front.hub_at(position));
      for (int direction = 0; direction < directions_; ++direction) {
        rows.insert(rows.end(), row(direction, hubs.back()), row(direction, hubs.back()) + length);
      }
    }
    return Parcel().put("hubs", std::move(hubs)).put("rows", std::move(rows)).serialize();
  }

  void restore(std::span<const std::byte> saved, std::size_t length) {
    const Parcel parcel = Parcel::parse(saved, nullptr);
    const Distance* next = parcel.get<Distance>("rows").data();
    for (const Hub hub : parcel.get<Hub>("hubs")) {
      for (int direction = 0; direction < directions_; ++direction, next += length)
        std::copy_n(next, length, row(direction, hub));
    }
  }

 private:
  kernels::MinPlusKernels kernels_ = kernels::active<kernels::MinPlusKernels>();
  std::size_t stride_;
  int directions_;
  std::vector<Distance> entries_;
  std::vector<kernels::WeightedRow> terms_;
};

}  // namespace

RowCounts count_rows(const Plan& plan, std::size_t part, const Parcel& block) {
  RowCounts counts;
  const auto count = [&](const Place& place) {
    counts.longest = std::max<std::uint64_t>(counts.longest, place.hub_end());
    counts.entries += std::uint64_t{place.separator_size()} * (place.hub_begin + 1 + place.hub_end()) / 2;
  };
  walk(block.get<Cell>(field::kCells), 0, plan.places[part].end, plan.places[part].hub_begin, count, [] {});
  return counts;
}

Parcel hub_rows(const Plan& plan, std::size_t part, const Parcel& block, std::span<const std::byte> parent_rows,
                std::size_t alignment) {
  const Place& whole = plan.places[part];
  const std::span<const Cell> cells = block.get<Cell>(field::kCells);
  const std::span<const Hub> boundaries = block.get<Hub>(field::kBoundaries);
  const PackedDistances matrices(block, field::kMatrices);
  const auto matrix_of = [&](const Cell& cell) -> CellMatrix {
    const auto boundary = boundaries.subspan(cell.boundary_begin, cell.boundary_size);
    if (matrices.wide.empty()) return {boundary, matrices.narrow.data() + cell.matrix_begin(), false};
    return {boundary, matrices.wide.data() + cell.matrix_begin(), true};
  };

  const RowCounts counts = count_rows(plan, part, block);
  HubTable table(counts.longest, plan.directions());
  if (!parent_rows.empty()) table.restore(parent_rows, whole.hub_begin);
  std::vector<RowPacker> packers;
  packers.reserve(2);
  while (std::ssize(packers) < plan.directions()) {
    packers.emplace_back(counts.longest, alignment, counts.entries + alignment * whole.separator_size());
  }

  // Eliminating each front again is cheaper than storing it on the way up.
  const BlockArcs arcs(block, whole.first, plan.symmetric);
  RootPath path = plan.path_above(part);
  Front front;
  const auto enter = [&](const Place& place) {
    if (place.index.value % kCellsBetweenPolls == 0) poll_interrupt();
    const Cell& cell = cells[place.index.value];
    path.push(place);
    front.reset(place, matrix_of(cell).boundary);
    if (!plan.parts[part].is_region) {
      for (const char* child : field::kChildSummaries) front.add_matrix(view_summary(block.bytes(child)));
    } else if (!cell.is_leaf()) {
      for (const std::uint32_t child : {place.index.value + 1, cell.right}) front.add_matrix(matrix_of(cells[child]));
    }
    arcs.add_to(front, path);
    front.eliminate();
    for (std::size_t position = front.boundary_size(); position < front.size(); ++position) {
      table.extend(front, position);
      const std::size_t hub = front.hub_at(position);
      for (int direction = 0; direction < plan.directions(); ++direction)
        packers[direction].add(table.row(direction, hub), hub + 1);
    }
  };
  walk(cells, 0, whole.end, whole.hub_begin, enter, [&] { path.pop(); });

  Parcel rows;
  for (int direction = 0; direction < plan.directions(); ++direction)
    packers[direction].put_into(rows, Direction(direction));
  if (!plan.parts[part].is_region) rows.put(field::kFrontRows, table.save(front, whole.hub_end()));
  return rows;
}

Bytes uniform_front_rows(const Plan& plan, std::size_t part, const Parcel& block, Distance distance) {
  const std::span<const Hub> boundary = view_summary(block.bytes(field::kSummary)).boundary;
  const std::size_t length = plan.places[part].hub_begin;
  std::vector<Distance> rows;
  for (const Hub hub : boundary) {
    for (int direction = 0; direction < plan.directions(); ++direction) {
      rows.resize(rows.size() + length, distance);
      rows[rows.size() - length + hub] = 0;
    }
  }
  return Parcel().put("hubs", std::vector(boundary.begin(), boundary.end())).put("rows", std::move(rows)).serialize();
}

}  // namespace byway::cells
