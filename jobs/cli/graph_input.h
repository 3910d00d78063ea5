// The options that say how to read a graph file.
#pragma once

#include "io/readers/read_network.h"
#include "jobs/cli/command.h"

namespace byway::jobs {

inline std::vector<Option> with_read_options(std::vector<Option> options, io::ReadOptions& read) {
  options.insert(
      options.end(),
      {{"--format", &read.format, "The graph's format (default: detected)"},
       {"--weight", &read.weight, "A column, a RoutingKit vector, or distance or time for OpenStreetMap"},
       {"--speeds", &read.speeds, "For OpenStreetMap: a table of the classes of highway and their speeds in km/h"},
       {"--coords", &read.coordinates, "A .co or .xyz file, or a node table or layer"},
       {"--unweighted", &read.unweighted, "Give every arc the weight 1"},
       {"--undirected", &read.undirected, "Make every road two-way"},
       {"--source-column", &read.source_column, "An edge table's column of tails"},
       {"--target-column", &read.target_column, "An edge table's column of heads"},
       {"--id-column", &read.id_column, "An edge table's column of edge ids, or none"},
       {"--reverse-weight-column", &read.reverse_weight_column,
        "An edge table's column of weights against the row's direction"},
       {"--direction-column", &read.direction_column, "The column that says which ways each road goes, or none"},
       {"--direction-values", &read.direction_values, "Its words for FORWARD,BACKWARD,BOTH,CLOSED, such as F,T,B"},
       {"--keep", &read.keep, "COLUMN=VALUE,...: keep only the rows with one of the values; may be repeated"},
       {"--layer", &read.layer, "The layer of a GIS file (default: the only one of lines)"},
       {"--decimals", &read.decimals, "Decimal places of a weight to keep (default: from the data)"}});
  return options;
}

}  // namespace byway::jobs
