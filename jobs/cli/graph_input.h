// The options that say how to read a graph file.
#pragma once

#include "io/readers/read_network.h"
#include "jobs/cli/command.h"

namespace byway::jobs {

inline std::vector<Option> with_read_options(std::vector<Option> options, io::ReadOptions& read) {
  options.insert(options.end(),
                 {{"--format", &read.format, "The graph's format (default: detected)"},
                  {"--weight", &read.weight, "A column, a RoutingKit vector, or distance or time for OpenStreetMap"},
                  {"--coords", &read.coordinates, "A .co or .xyz file, or a node table"},
                  {"--unweighted", &read.unweighted, "Give every arc the weight 1"},
                  {"--undirected", &read.undirected, "Make every road two-way"},
                  {"--source-column", &read.source_column, "An edge table's column of tails"},
                  {"--target-column", &read.target_column, "An edge table's column of heads"},
                  {"--id-column", &read.id_column, "An edge table's column of edge ids"},
                  {"--reverse-weight-column", &read.reverse_weight_column,
                   "An edge table's column of weights against the row's direction"},
                  {"--decimals", &read.decimals, "Decimal places of a weight to keep (default: from the data)"}});
  return options;
}

}  // namespace byway::jobs
