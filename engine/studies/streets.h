// Arcs as a map draws them. Closures by position work on these, so that a road closes in both directions.
#pragma once

#include "engine/studies/road_finder.h"

namespace byway::studies {

/// The arcs, in both directions, that follow one line. Without shapes, those are all the arcs between two vertices.
struct Street {
  Vertex from;
  Vertex to;
  Line line;
  std::vector<StoredArc> arcs;
};

/// Leaves out loops that have no shape. The order depends only on the labels.
std::vector<Street> streets_of(const Catalog& catalog, std::vector<StoredArc> arcs);

/// At least the streets that pass through one of the `windows`.
std::vector<Street> streets_in(const Catalog& catalog, const RoadFinder& finder, std::span<const Box> windows);

struct NearestStreets {
  std::vector<Street> streets;  ///< Several if they are equally near, as at a vertex; none if all are too far.
  double distance = 0;
};

NearestStreets nearest_streets(const Catalog& catalog, const RoadFinder& finder, Position point, double radius);

}  // namespace byway::studies
