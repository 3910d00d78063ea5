#include "engine/labels/catalog/spatial_index.h"

#include <cmath>

#include "engine/core/error.h"
#include "engine/parallel/distributed_sort.h"

namespace byway {
namespace {

constexpr const char* kSpatialOrder = "spatial/order";
constexpr const char* kSpatialBoxes = "spatial/boxes";

// The first two are part of the file format.
constexpr std::uint64_t kStoredLeafSize = 32;
constexpr std::uint64_t kBoxFanOut = 16;
constexpr std::uint64_t kBuiltLeafSize = 8;

struct BoxedVertex {
  std::uint64_t key;
  std::uint32_t id_index;
  PointBox box;

  bool operator<(const BoxedVertex& other) const {
    return key != other.key ? key < other.key : id_index < other.id_index;
  }
};

std::uint64_t hilbert_key(Point point) {
  constexpr std::uint32_t kSign = std::uint32_t{1} << 31;
  std::uint32_t x = static_cast<std::uint32_t>(point.x) ^ kSign;
  std::uint32_t y = static_cast<std::uint32_t>(point.y) ^ kSign;
  std::uint64_t key = 0;
  for (int bit = 31; bit >= 0; --bit) {
    const std::uint32_t right = (x >> bit) & 1;
    const std::uint32_t up = (y >> bit) & 1;
    key = (key << 2) | ((3 * right) ^ up);
    // The two lower quadrants are mirrored in a diagonal. Masks, since a branch would be mispredicted half the time.
    const std::uint32_t is_lower = up - 1;
    const std::uint32_t change = ((x ^ y) & is_lower) ^ ((0 - right) & is_lower);
    x ^= change;
    y ^= change;
  }
  return key;
}

PointBox box_around(std::span<const Point> points) {
  PointBox box;
  for (const Point point : points) box.add({point, point});
  return box;
}

/// `lines` is around the points of the arcs that leave the vertex. If they span half the globe, one may take the short
/// way across the antimeridian.
BoxedVertex box_vertex(std::uint32_t id_index, Point at, PointBox lines, const Units& units) {
  lines.add({at, at});
  if (units.geographic &&
      static_cast<double>(lines.high.x) - lines.low.x > 180 * std::pow(10.0, units.coordinate_decimals)) {
    lines.low.x = std::numeric_limits<std::int32_t>::min();
    lines.high.x = std::numeric_limits<std::int32_t>::max();
  }
  return {hilbert_key(at), id_index, lines};
}

/// Where each level starts among the boxes, and where the last ends.
std::vector<std::uint64_t> lay_out_levels(std::uint64_t vertex_count, std::uint64_t leaf_size) {
  std::vector<std::uint64_t> first{0};
  for (std::uint64_t count = (vertex_count + leaf_size - 1) / leaf_size;;
       count = (count + kBoxFanOut - 1) / kBoxFanOut) {
    first.push_back(first.back() + count);
    if (count <= 1) return first;
  }
}

/// Collective: joins each run of `size` among all ranks' boxes. A run goes to the rank that has its first box.
template <class Items, class BoxOf>
std::vector<PointBox> join_runs(const Team& team, const Items& items, const BoxOf& box_of, std::uint64_t size) {
  struct Tail {
    std::uint64_t run;
    PointBox box;
  };
  std::uint64_t place = sum_before(team, items.size()).before;
  Tail tail{place / size, {}};
  std::vector<PointBox> runs;
  for (const auto& item : items) {
    if (place++ % size == 0) runs.emplace_back();
    (runs.empty() ? tail.box : runs.back()).add(std::invoke(box_of, item));
  }
  for (const Tail& theirs : gather_values(team, tail)) {
    if (!runs.empty() && theirs.run == (place - 1) / size) runs.back().add(theirs.box);
  }
  return runs;
}

/// Collective: `use` gets this rank's part of each level in turn, with its place among all boxes.
template <class Use>
void box_levels(const Team& team, std::span<const BoxedVertex> sorted, std::uint64_t leaf_size,
                std::span<const std::uint64_t> first_of_level, const Use& use) {
  std::vector<PointBox> boxes = join_runs(team, sorted, &BoxedVertex::box, leaf_size);
  for (const std::uint64_t first : first_of_level.first(first_of_level.size() - 1)) {
    use(first + sum_before(team, boxes.size()).before, boxes);
    boxes = join_runs(team, boxes, std::identity(), kBoxFanOut);
  }
}

std::vector<std::uint32_t> order_of(std::span<const BoxedVertex> sorted) {
  std::vector<std::uint32_t> order(sorted.size());
  std::ranges::transform(sorted, order.begin(), &BoxedVertex::id_index);
  return order;
}

/// Collective: for each of this rank's arcs, the box around its head and its shape.
std::vector<PointBox> box_arcs(const NetworkSlice& slice, const Team& team) {
  const Network& held = slice.held;
  std::vector<PointBox> boxes(held.graph.arc_count());
  ask_owners(
      team, boxes.size(), [&](std::size_t arc) { return held.graph.head[arc]; }, Owners(slice.vertex_count, team),
      [&](Vertex head) { return held.coordinates[head - slice.first]; },
      [&](std::size_t arc, Point point) {
        boxes[arc] = {point, point};
      });
  const RoadDetails& details = held.details;
  if (team.max(details.shape_points.size()) == 0) return boxes;
  const std::vector<std::uint64_t> starts = details.shape_starts();
  const std::uint64_t first_edge = team.share_of(slice.edge_count).begin;
  const auto box_of_shape = [&](std::uint32_t edge) {
    const std::uint64_t i = edge - first_edge;
    if (details.shape_sizes.empty()) return PointBox();
    return box_around(std::span(details.shape_points).subspan(starts[i], details.shape_sizes[i]));
  };
  ask_owners(
      team, boxes.size(), [&](std::size_t arc) { return held.arc_edge[arc]; }, Owners(slice.edge_count, team),
      box_of_shape, [&](std::size_t arc, const PointBox& box) { boxes[arc].add(box); });
  return boxes;
}

/// Collective: this rank's vertices.
GrowingArray<BoxedVertex> box_vertices(const NetworkSlice& slice, const Team& team) {
  const Network& held = slice.held;
  const std::vector<PointBox> arc_boxes = box_arcs(slice, team);
  GrowingArray<BoxedVertex> vertices(held.coordinates.size());
  for_each_index(vertices.size(), [&](std::size_t i) {
    const auto v = static_cast<Vertex>(i);
    PointBox lines;
    for (const ArcIndex arc : held.graph.arcs_from(v)) lines.add(arc_boxes[arc]);
    vertices[v] = box_vertex(slice.first + v, held.coordinates[v], lines, held.units);
  });
  return vertices;
}

std::vector<BoxedVertex> box_vertices(const Catalog& catalog) {
  std::vector<BoxedVertex> vertices(catalog.vertex_count());
  std::vector<Point> points;
  for (Vertex v = 0; v < vertices.size(); ++v) {
    points.clear();
    const StoredArcs out = catalog.arcs_from(v);
    for (ArcIndex arc = out.first; arc < out.first + out.heads.size(); ++arc) {
      catalog.append_shape({v, arc}, points);
      points.push_back(catalog.position(catalog.head(arc)));
    }
    vertices[v] = box_vertex(catalog.id_index(v).value, catalog.position(v), box_around(points), catalog.units());
  }
  return vertices;
}

}  // namespace

void write_spatial_index(const NetworkSlice& slice, const Team& team, ArraySink& sink) {
  if (!slice.has_coordinates) return;
  GrowingArray<BoxedVertex> vertices = box_vertices(slice, team);
  std::vector<BoxedVertex> samples;
  for (const std::size_t place : places_to_sample(team, vertices.size())) samples.push_back(vertices[place]);
  vertices = send_to_owners(team, std::move(vertices), Borders<BoxedVertex>::between(team.all_gather(samples), team));
  tbb::parallel_sort(vertices.begin(), vertices.end(),
                     [](const BoxedVertex& a, const BoxedVertex& b) { return a < b; });

  const std::vector<std::uint64_t> first_of_level = lay_out_levels(slice.vertex_count, kStoredLeafSize);
  sink.declare(kSpatialOrder, ArrayShape::of<std::uint32_t>(slice.vertex_count));
  sink.declare(kSpatialBoxes, ArrayShape::of<PointBox>(first_of_level.back()));
  sink.write(kSpatialOrder, sum_before(team, vertices.size()).before, order_of(vertices));
  box_levels(team, vertices, kStoredLeafSize, first_of_level,
             [&](std::uint64_t first, const std::vector<PointBox>& boxes) { sink.write(kSpatialBoxes, first, boxes); });
}

std::uint64_t spatial_index_bytes(const NetworkSlice& slice) {
  if (!slice.has_coordinates) return 0;
  return sizeof(std::uint32_t) * slice.vertex_count +
         sizeof(PointBox) * lay_out_levels(slice.vertex_count, kStoredLeafSize).back();
}

SpatialIndex::SpatialIndex(const Catalog& catalog)
    : vertex_count_(catalog.vertex_count()),
      leaf_size_(catalog.arrays().has(kSpatialOrder) ? kStoredLeafSize : kBuiltLeafSize),
      first_of_level_(lay_out_levels(vertex_count_, leaf_size_)) {
  if (leaf_size_ == kStoredLeafSize) {
    stored_order_ = catalog.arrays().get<std::uint32_t>(kSpatialOrder);
    stored_boxes_ = catalog.arrays().get<PointBox>(kSpatialBoxes);
    if (stored_order_.size() != vertex_count_ || stored_boxes_.size() != first_of_level_.back())
      throw DamagedLabels("the labels are damaged: their spatial index has the wrong size");
    return;
  }
  std::vector<BoxedVertex> vertices = box_vertices(catalog);
  std::sort(vertices.begin(), vertices.end());
  built_order_ = order_of(vertices);
  box_levels(Team(), vertices, leaf_size_, first_of_level_, [&](std::uint64_t, const std::vector<PointBox>& boxes) {
    built_boxes_.insert(built_boxes_.end(), boxes.begin(), boxes.end());
  });
}

PointBox SpatialIndex::box(Node node) const {
  if (vertex_count_ == 0) return {};
  const std::uint64_t place = first_of_level_[node.level] + node.index;
  return built_boxes_.empty() ? stored_boxes_[place] : built_boxes_[place];
}

Share SpatialIndex::children(Node node) const {
  const std::uint64_t below = first_of_level_[node.level] - first_of_level_[node.level - 1];
  return {node.index * kBoxFanOut, std::min((node.index + 1) * kBoxFanOut, below)};
}

std::span<const std::uint32_t> SpatialIndex::members(Node leaf) const {
  const std::uint64_t first = leaf.index * leaf_size_;
  const std::uint64_t count = std::min(leaf_size_, vertex_count_ - first);
  if (!built_order_.empty()) return std::span(built_order_).subspan(first, count);
  const std::span<const std::uint32_t> members = stored_order_.slice(first, count);
  if (std::ranges::any_of(members, [&](std::uint32_t member) { return member >= vertex_count_; }))
    throw DamagedLabels("the labels are damaged: their spatial index names a vertex that does not exist");
  return members;
}

}  // namespace byway
