#include "engine/studies/road_finder.h"

#include <queue>
#include <tuple>

#include "engine/labels/catalog/spatial_index.h"

namespace byway::studies {
namespace {

using IndexNode = SpatialIndex::Node;

Box box_of_node(const Catalog& catalog, const SpatialIndex& index, IndexNode node) {
  const PointBox stored = index.box(node);
  Box box{position_of(catalog, stored.low), position_of(catalog, stored.high)};
  if (catalog.units().geographic) {
    box.low.x = std::max(box.low.x, -360.0);
    box.high.x = std::min(box.high.x, 360.0);
  }
  return box;
}

/// Calls `use` with each arc that leaves a leaf's vertices, and its line.
template <class Use>
void for_each_arc_of_leaf(const Catalog& catalog, const SpatialIndex& index, IndexNode leaf, Line& line,
                          const Use& use) {
  for (const std::uint32_t member : index.members(leaf)) {
    const Vertex tail = catalog.vertex_of_index(IdIndex(member));
    const StoredArcs out = catalog.arcs_from(tail);
    line.assign(1, position_of(catalog, tail));
    for (ArcIndex i = 0; i < out.heads.size(); ++i) {
      const StoredArc arc{tail, out.first + i};
      line.resize(1);
      append_line(catalog, arc, line);
      use(arc, member);
    }
  }
}

/// Measures from one point; on the globe, in the plane that touches it there.
class Viewpoint {
 public:
  struct Foot {
    double square = Box::kFar;  ///< Of the distance.
    std::size_t piece = 0;      ///< It lies between this position of the line and the next,
    double along = 0;           ///< by this share.
  };

  Viewpoint(Position point, bool geographic)
      : point_(point),
        geographic_(geographic),
        scale_(geographic ? Position{kMetres * std::cos(point.y * kRadiansInDegree), kMetres} : Position{1, 1}) {}

  /// A little too low, so that rounding never puts a box behind what it holds.
  double square_to(const Box& box) const {
    const auto gap = [](double at, double low, double high) { return std::max({low - at, at - high, 0.0}); };
    double run = gap(point_.x, box.low.x, box.high.x);
    if (geographic_)
      run = std::min({run, gap(point_.x - 360, box.low.x, box.high.x), gap(point_.x + 360, box.low.x, box.high.x)});
    const Position offset{run * scale_.x, gap(point_.y, box.low.y, box.high.y) * scale_.y};
    return (1 - 1e-6) * (offset.x * offset.x + offset.y * offset.y);
  }

  Foot foot_on(std::span<const Position> line) const {
    Foot best;
    for (std::size_t piece = 0; piece + 1 < line.size(); ++piece) {
      // Always from the same end, so that a road's two directions are exactly as near.
      const bool is_turned = std::tie(line[piece + 1].x, line[piece + 1].y) < std::tie(line[piece].x, line[piece].y);
      const auto [start, end] = offsets(line[is_turned ? piece + 1 : piece], line[is_turned ? piece : piece + 1]);
      const Position step{end.x - start.x, end.y - start.y};
      const double length = step.x * step.x + step.y * step.y;
      const double along = length > 0 ? std::clamp(-(start.x * step.x + start.y * step.y) / length, 0.0, 1.0) : 0;
      const Position foot = along < 1 ? Position{start.x + along * step.x, start.y + along * step.y} : end;
      if (const double square = foot.x * foot.x + foot.y * foot.y; square < best.square)
        best = {square, piece, is_turned ? 1 - along : along};
    }
    return best;
  }

 private:
  static constexpr double kMetres = kEarthRadiusMetres * kRadiansInDegree;

  std::pair<Position, Position> offsets(Position from, Position to) const {
    double start = from.x - point_.x;
    double end = to.x - point_.x;
    if (geographic_ && std::abs(end - start) > 180) end -= std::copysign(360, end - start);
    if (geographic_ && std::abs(start + end) > 360) {
      const double turn = std::copysign(360, start + end);
      start -= turn;
      end -= turn;
    }
    return {{start * scale_.x, (from.y - point_.y) * scale_.y}, {end * scale_.x, (to.y - point_.y) * scale_.y}};
  }

  Position point_;
  bool geographic_;
  Position scale_;
};

RoadPoint describe_foot(const Catalog& catalog, StoredArc arc, const Viewpoint& view) {
  const bool geographic = catalog.units().geographic;
  const Line line = line_of(catalog, arc);
  const Viewpoint::Foot foot = view.foot_on(line);
  const std::span<const Position> piece = std::span(line).subspan(foot.piece, 2);
  const double length = length_of(line, geographic);
  const double passed =
      length_of(std::span(line).first(foot.piece + 1), geographic) + foot.along * length_of(piece, geographic);
  return {arc, part_of(piece, foot.along, foot.along, geographic).front(), std::sqrt(foot.square),
          length > 0 ? std::min(passed / length, 1.0) : 0};
}

/// A node of the index or an arc, in the queue of a best-first search (Hjaltason and Samet, 1999).
struct Sighting {
  double square;
  bool is_arc;
  std::uint32_t first;   ///< The node's level, or the `IdIndex` of the arc's tail.
  std::uint32_t second;  ///< The index of the node or of the arc.

  bool operator>(const Sighting& other) const {
    return square != other.square ? square > other.square
                                  : std::tie(is_arc, first, second) > std::tie(other.is_arc, other.first, other.second);
  }
};

}  // namespace

RoadFinder::RoadFinder(const Catalog& catalog) : catalog_(catalog) {}

RoadFinder::~RoadFinder() = default;

const SpatialIndex& RoadFinder::index() const {
  require_coordinates(catalog_, "finding a road by its position");
  std::call_once(indexed_, [&] { index_ = std::make_unique<SpatialIndex>(catalog_); });
  return *index_;
}

Box RoadFinder::extent() const { return box_of_node(catalog_, index(), index().root()); }

std::vector<StoredArc> RoadFinder::arcs_in(const Box& window) const {
  const SpatialIndex& tree = index();
  const bool geographic = catalog_.units().geographic;
  const auto meets = [&](const Box& box) {
    const auto turned = [&](double turn) {
      return Box{{box.low.x + turn, box.low.y}, {box.high.x + turn, box.high.y}};
    };
    return window.meets(box) || (geographic && (window.meets(turned(360)) || window.meets(turned(-360))));
  };
  std::vector<StoredArc> arcs;
  Line line;
  for (std::vector<IndexNode> open{tree.root()}; !open.empty();) {
    const IndexNode node = open.back();
    open.pop_back();
    if (!meets(box_of_node(catalog_, tree, node))) continue;
    if (node.level > 0) {
      const Share children = tree.children(node);
      for (std::uint64_t child = children.begin; child < children.end; ++child)
        open.push_back({node.level - 1, static_cast<std::uint32_t>(child)});
      continue;
    }
    for_each_arc_of_leaf(catalog_, tree, node, line, [&](StoredArc arc, std::uint32_t /*member*/) {
      bool is_met = false;
      for (std::size_t i = 1; i < line.size() && !is_met; ++i)
        trace(line[i - 1], line[i], geographic, [&](const Segment& piece) { is_met |= meets(piece.box()); });
      if (is_met) arcs.push_back(arc);
    });
  }
  return arcs;
}

std::optional<RoadPoint> RoadFinder::nearest(Position point, double radius, const Accept& accept) const {
  const SpatialIndex& tree = index();
  const Viewpoint view(point, catalog_.units().geographic);
  std::priority_queue<Sighting, std::vector<Sighting>, std::greater<>> queue;
  const auto sight = [&](const Sighting& sighting) {
    if (sighting.square <= radius * radius) queue.push(sighting);
  };
  const auto sight_node = [&](IndexNode node) {
    sight({view.square_to(box_of_node(catalog_, tree, node)), false, node.level, node.index});
  };
  Line line;
  for (sight_node(tree.root()); !queue.empty();) {
    const Sighting next = queue.top();
    queue.pop();
    if (next.is_arc) {
      const RoadPoint found =
          describe_foot(catalog_, {catalog_.vertex_of_index(IdIndex(next.first)), next.second}, view);
      if (accept(found)) return found;
    } else if (next.first > 0) {
      const Share children = tree.children({next.first, next.second});
      for (std::uint64_t child = children.begin; child < children.end; ++child)
        sight_node({next.first - 1, static_cast<std::uint32_t>(child)});
    } else {
      for_each_arc_of_leaf(catalog_, tree, {0, next.second}, line, [&](StoredArc arc, std::uint32_t member) {
        sight({view.foot_on(line).square, true, member, arc.index});
      });
    }
  }
  return std::nullopt;
}

}  // namespace byway::studies
