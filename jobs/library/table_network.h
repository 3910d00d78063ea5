// Reads a network from a caller's tables.
#pragma once

#include "engine/labels/array_set.h"
#include "io/readers/read_network.h"
#include "jobs/library/byway.h"

namespace byway::library {

/// Adds to `properties` what the labels should remember of the tables' ids.
io::LoadedNetwork read_tables(const DataTable& edges, const std::optional<DataTable>& nodes, io::ReadOptions options,
                              Properties& properties);

}  // namespace byway::library
