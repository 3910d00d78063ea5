// The rows of a ranking of roads.
#pragma once

#include "engine/studies/critical.h"
#include "io/exports/feature_writer.h"

namespace byway::io {

FeatureLayout ranking_layout(const studies::Criticality& ranking, const Catalog& catalog);

/// Adds the rows, with their lines if there are coordinates, to a writer of that layout. It does not commit them. A
/// demand d stands for d / 10^`demand_decimals`.
void write_ranking(FeatureWriter& writer, const studies::Criticality& ranking, int demand_decimals,
                   const Catalog& catalog);

}  // namespace byway::io
