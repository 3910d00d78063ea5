// Compares sampled answers with Dijkstra's algorithm on the graph.
#pragma once

#include "engine/schemes/label_set.h"

namespace byway {

/// Whether `answer` is what the scheme promises, given the true distance.
bool keeps_guarantee(const LabelSet& labels, Distance answer, Distance truth);

/// Each of `samples` seeded closure sets lies on a shortest path, and is tried on several targets. `network` is what
/// the labels were built from, and its rules count. Returns the number of answers, or throws at the first wrong one.
std::uint64_t spot_check(const LabelSet& labels, const Network& network, unsigned samples);

}  // namespace byway
