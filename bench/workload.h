// Queries with known answers.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "engine/schemes/label_set.h"

namespace byway::bench {

struct Workload {
  std::string name;
  std::vector<Query> queries;  ///< In the network's numbers.
  std::vector<Distance> truths;
};

/// NAME.queries, with its answers from NAME.expected.
Workload read_workload(const std::filesystem::path& queries, const LabelSet& labels);

/// Each query closes `closures` vertices, each on the shortest path that the earlier ones leave.
Workload make_workload(const Graph& graph, unsigned queries, unsigned closures);

}  // namespace byway::bench
