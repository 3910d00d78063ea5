// The network as a map shows it: roads, the lines that they follow, and places on them.
#pragma once

#include <cmath>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "engine/graph/geometry.h"
#include "engine/graph/spot.h"
#include "engine/labels/catalog/closed_set.h"

namespace byway::studies {

/// Every arc between two different vertices, both ways.
struct Road {
  Vertex u;
  Vertex v;

  auto operator<=>(const Road&) const = default;
};

/// Each road once.
std::vector<Road> list_roads(const Catalog& catalog);

/// The arc that a route takes from `tail` to `head` under a normalized set, if any is open.
std::optional<StoredArc> lightest_open_arc(const Catalog& catalog, Vertex tail, Vertex head, const ClosedSet& closed);

/// The same street the other way: the opposite arc of the same edge, or else one with the same shape.
std::optional<StoredArc> twin_of(const Catalog& catalog, StoredArc arc);

/// Whether a normalized set closes the place itself: its vertex, its segment, or every road at its vertex. A place that
/// has no route and is not closed is cut off. A one-way road that only arrives at a vertex counts only if none leaves.
bool is_closed(const Catalog& catalog, const Spot& spot, const ClosedSet& closed);

/// These throw `QueryError`, with `purpose` as the subject of its sentence.
void require_whole_file(const Catalog& catalog, std::string_view purpose);
void require_coordinates(const Catalog& catalog, std::string_view purpose);

Position position_of(const Catalog& catalog, Point point);
Position position_of(const Catalog& catalog, Vertex v);
Position position_of(const Catalog& catalog, const Spot& spot);

/// Straight between its positions, and the short way round the globe.
using Line = std::vector<Position>;

/// From the arc's tail, along its shape, to its head.
Line line_of(const Catalog& catalog, StoredArc arc);

/// Continues a line that is empty, or ends at the arc's tail.
void append_line(const Catalog& catalog, StoredArc arc, Line& line);

/// These two are in metres if `geographic`.
double distance_between(Position from, Position to, bool geographic);
double length_of(std::span<const Position> line, bool geographic);

/// The part between two shares of the line's length. It runs backwards if `to` is below `from`.
Line part_of(std::span<const Position> line, double from, double to, bool geographic);

/// The line of a route that exists, and that passes `vertices` under a normalized set.
Line route_line(const Catalog& catalog, const Spot& from, const Spot& to, std::span<const Vertex> vertices,
                const ClosedSet& closed);

/// One for each vertex.
std::vector<Position> list_positions(const Catalog& catalog);

/// Calls `use` with the line between two positions. One that crosses the antimeridian comes twice, once from each end.
template <class Use>
void trace(Position from, Position to, bool geographic, const Use& use) {
  if (!geographic || std::abs(to.x - from.x) <= 180) return use(Segment{from, to});
  const double turn = to.x < from.x ? 360 : -360;
  use(Segment{from, {to.x + turn, to.y}});
  use(Segment{{from.x - turn, from.y}, to});
}

/// For each vertex, the size of its strong component: the vertices that it can reach and be reached from.
std::vector<std::uint32_t> strong_component_sizes(const Catalog& catalog);

/// The vertices that a road joins to each vertex.
class Neighbours {
 public:
  Neighbours(Vertex vertex_count, std::span<const Road> roads);

  std::span<const Vertex> of(Vertex v) const {
    return std::span(neighbours_).subspan(first_[v], first_[v + 1] - first_[v]);
  }

 private:
  std::vector<std::size_t> first_;
  std::vector<Vertex> neighbours_;
};

}  // namespace byway::studies
