// The layers that the maps of `byway plot` have in common.
#pragma once

#include "io/exports/map_canvas.h"
#include "io/exports/pictures.h"

namespace byway::io {

/// Calls `use(arc, segment)` for each straight piece of each road.
void for_each_road_segment(const Catalog& catalog, const std::function<void(StoredArc, const Segment&)>& use);

/// Thinner as the map gets denser.
double road_width(std::size_t segments);

/// Shows the positions, with a margin. If there are none, or they are all in one place, it shows the network.
MapCanvas canvas_around(const Catalog& catalog, std::span<const Position> positions, double margin_share);

/// The flood, and the roads over it.
void draw_ground(MapCanvas& canvas, const Catalog& catalog, const Backdrop& backdrop);

/// What is slowed or closed, with its entries in the key and those of the flood. `width` is for when there is much.
void draw_closed(MapCanvas& canvas, const Catalog& catalog, const Backdrop& backdrop, double width);

void draw_facilities(MapCanvas& canvas, std::span<const NamedPlace> facilities);

std::string_view credit_for(const Catalog& catalog);

}  // namespace byway::io
