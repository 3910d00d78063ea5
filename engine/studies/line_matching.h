// The streets that a drawn line follows.
#pragma once

#include "engine/studies/streets.h"

namespace byway::studies {

struct LineMatch {
  std::vector<Street> streets;  ///< One that the line follows twice comes twice.
  double length = 0;
  double length_off_road = 0;
};

/// `reach` is how far the line may lie from its road. It and the lengths are in metres if the map is geographic.
LineMatch match_line(const Catalog& catalog, const RoadFinder& finder, std::span<const Position> line, double reach);

}  // namespace byway::studies
