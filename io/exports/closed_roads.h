// Lists the roads that are closed or slowed, so that a user can check them in a GIS.
#pragma once

#include "engine/labels/catalog/closed_set.h"
#include "io/exports/feature_writer.h"

namespace byway::io {

FeatureLayout closed_roads_layout(const Catalog& catalog);

/// A row for each arc that the normalized `closed` changes, or for both arcs of an edge if it changes them alike. A
/// closed vertex shows as its roads. Does not commit.
void write_closed_roads(FeatureWriter& out, const ClosedSet& closed, const Catalog& catalog);

}  // namespace byway::io
