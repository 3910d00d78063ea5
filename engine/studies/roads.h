// The network as a map shows it: roads without direction, as straight lines between their ends.
#pragma once

#include <cmath>
#include <span>
#include <string_view>
#include <vector>

#include "engine/graph/geometry.h"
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

void close_road(const Catalog& catalog, Road road, ClosedSet& closed);

/// These throw `QueryError`, with `purpose` as the subject of its sentence.
void require_whole_file(const Catalog& catalog, std::string_view purpose);
void require_coordinates(const Catalog& catalog, std::string_view purpose);

Position position_of(const Catalog& catalog, Vertex v);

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
