#include "engine/schemes/cells/construction/way_up.h"

#include <algorithm>
#include <numeric>

#include "engine/core/sort.h"
#include "engine/parallel/interrupt.h"
#include "engine/schemes/cells/construction/packed_distances.h"
#include "engine/separators/dissection.h"

namespace byway::cells {
namespace {

constexpr std::size_t kPollFromFront = 200;

void put_arcs(Parcel& block, Direction direction, Graph graph) {
  std::vector<ArcIndex> degrees(graph.vertex_count());
  for (Vertex v = 0; v < graph.vertex_count(); ++v) degrees[v] = graph.first_out[v + 1] - graph.first_out[v];
  block.put(field::kDegrees[direction], std::move(degrees));
  block.put(field::kNeighbours[direction], std::move(graph.head));
  block.put(field::kWeights[direction], std::move(graph.weight));
}

/// `arcs` has its final numbers.
Parcel start_block(PartArcs arcs, bool symmetric) {
  Parcel block;
  const auto count = static_cast<Vertex>(arcs.ids.size());
  std::vector<ArcIndex> origin;
  put_arcs(block, kForward, Graph::from_arcs(count, arcs.leaving, origin));
  if (!symmetric) put_arcs(block, kBackward, Graph::from_arcs(count, arcs.entering));
  std::vector<std::uint32_t> edges(origin.size());
  std::vector<std::uint32_t> ways(origin.size());
  for (std::size_t a = 0; a < origin.size(); ++a) {
    edges[a] = arcs.leaving[origin[a]].edge;
    ways[a] = arcs.leaving[origin[a]].way;
  }
  block.put(field::kIds, std::move(arcs.ids)).put(field::kEdges, std::move(edges)).put(field::kWays, std::move(ways));
  return block;
}

/// Appends each cell's boundary and matrix after its children's.
class Eliminator {
 public:
  Eliminator(const Parcel& block, const Plan& plan, std::size_t part)
      : arcs_(block, plan.places[part].first, plan.symmetric), path_(plan.path_above(part)) {}

  /// Returns the index of the subtree's root, and leaves `cells_` ending with its last cell.
  std::uint32_t add_subtree(std::span<const separators::CellSizes> sizes, Vertex first, std::uint32_t hub_begin) {
    const auto index = static_cast<std::uint32_t>(cells_.size());
    const auto [separator, interior] = sizes[index];
    const Place place{CellIndex(index), first, first + separator, first + interior, hub_begin};
    cells_.push_back({first, separator, place.end});
    path_.push(place);
    if (separator == interior) {
      finish(index, {});
    } else {
      const std::uint32_t left = add_subtree(sizes, place.separator_end, place.hub_end());
      cells_[index].middle = place.separator_end + sizes[left].interior;
      const std::uint32_t right = add_subtree(sizes, cells_[index].middle, place.hub_end());
      cells_[index].right = right;
      finish(index, std::array{matrix_of(left), matrix_of(right)});
    }
    path_.pop();
    return index;
  }

  void add_top_cell(const Place& place, Vertex middle, const std::array<CellMatrix, 2>& children) {
    cells_.push_back({place.first, place.separator_size(), middle});
    path_.push(place);
    finish(0, children);
  }

  void put_into(Parcel& block) {
    block.put(field::kSummary, summarize(matrix_of(0)));
    block.put(field::kCells, std::move(cells_)).put(field::kBoundaries, std::move(boundaries_));
    put_distances(block, field::kMatrices, std::move(matrices_));
  }

 private:
  CellMatrix matrix_of(std::uint32_t index) const {
    const Cell& cell = cells_[index];
    return {std::span(boundaries_).subspan(cell.boundary_begin, cell.boundary_size),
            matrices_.data() + cell.matrix_begin()};
  }

  void finish(std::uint32_t index, std::span<const CellMatrix> children) {
    const Place& place = path_.last();
    if (place.hub_end() > kMostHubs) {
      throw Error("the graph's separators are too large: a label would have over {} hubs", kMostHubs);
    }
    boundary_.clear();
    for (const CellMatrix& child : children) {
      boundary_.insert(boundary_.end(), child.boundary.begin(),
                       std::ranges::lower_bound(child.boundary, place.hub_begin));
    }
    arcs_.for_each_upward(place, [&](Direction, Vertex, Vertex neighbour, Distance) {
      if (neighbour < place.first) boundary_.push_back(static_cast<Hub>(path_.hub_of(neighbour)));
    });
    sort_distinct(boundary_);

    front_.reset(place, boundary_);
    if (front_.size() >= kPollFromFront) poll_interrupt();
    for (const CellMatrix& child : children) front_.add_matrix(child);
    arcs_.add_to(front_, path_);
    front_.eliminate();

    Cell& cell = cells_[index];
    cell.boundary_size = static_cast<std::uint32_t>(boundary_.size());
    cell.boundary_begin = narrow<std::uint32_t>(boundaries_.size());
    cell.set_matrix_begin(matrices_.size());
    boundaries_.insert(boundaries_.end(), boundary_.begin(), boundary_.end());
    front_.append_matrix(matrices_);
  }

  BlockArcs arcs_;
  RootPath path_;
  Front front_;
  std::vector<Hub> boundary_;
  std::vector<Cell> cells_;
  std::vector<Hub> boundaries_;
  std::vector<Distance> matrices_;
};

separators::Subgraph inner_shape(const PartArcs& arcs, const Place& region, bool symmetric) {
  Graph inner;
  inner.first_out.assign(arcs.ids.size() + 1, 0);
  inner.head.reserve(arcs.leaving.size());
  for (const InputArc& arc : arcs.leaving) {
    if (!region.contains(arc.head)) continue;
    ++inner.first_out[arc.tail + 1];
    inner.head.push_back(arc.head - region.first);
  }
  std::inclusive_scan(inner.first_out.begin(), inner.first_out.end(), inner.first_out.begin());
  return separators::Subgraph::of(inner, symmetric);
}

/// Puts a region's vertices in `order`.
void renumber(PartArcs& arcs, std::span<const Vertex> order, const Place& region, bool symmetric) {
  std::vector<Vertex> place(order.size());
  std::vector<Vertex> ids(order.size());
  for (Vertex i = 0; i < order.size(); ++i) {
    place[order[i]] = i;
    ids[i] = arcs.ids[order[i]];
  }
  arcs.ids = std::move(ids);

  for (Arc& arc : arcs.entering) arc.tail = place[arc.tail];
  for (InputArc& arc : arcs.leaving) {
    arc.tail = place[arc.tail];
    if (!region.contains(arc.head)) continue;
    arc.head = region.first + place[arc.head - region.first];
    if (!symmetric) arcs.entering.push_back({arc.head - region.first, region.first + arc.tail, arc.weight});
  }
}

}  // namespace

Parcel region_block(const Plan& plan, std::size_t part, PartArcs arcs, const BuildOptions& options) {
  const Place& region = plan.places[part];
  const separators::Dissection tree =
      separators::dissect(inner_shape(arcs, region, plan.symmetric), leaf_size(options), options.max_separator);
  renumber(arcs, tree.order, region, plan.symmetric);
  Parcel block = start_block(std::move(arcs), plan.symmetric);

  Eliminator eliminator(block, plan, part);
  eliminator.add_subtree(tree.cells, region.first, region.hub_begin);
  eliminator.put_into(block);
  return block;
}

Parcel top_cell_block(const Plan& plan, std::size_t part, PartArcs arcs, const std::array<Bytes, 2>& child_summaries) {
  Parcel block = start_block(std::move(arcs), plan.symmetric);
  block.put(field::kChildSummaries[0], child_summaries[0]).put(field::kChildSummaries[1], child_summaries[1]);

  Eliminator eliminator(block, plan, part);
  eliminator.add_top_cell(plan.places[part], plan.places[plan.parts[part].children[1]].first,
                          {view_summary(child_summaries[0]), view_summary(child_summaries[1])});
  eliminator.put_into(block);
  return block;
}

}  // namespace byway::cells
