// Minimum vertex cuts. The sources and the sinks may themselves be cut.
#pragma once

#include <atomic>
#include <optional>

#include "engine/separators/survey.h"

namespace byway::separators {

/// Lower is better. Where separators grow as a power of the size, it is close to what a cut adds to the mean label.
inline double score_of(double separator, double left, double right) { return separator / ((left + 1) * (right + 1)); }

struct ScoredCut {
  double score;
  Cut cut;
};

/// Between the first and the last quarter of the vertices along one main direction.
/// Gives up, returning nothing, once the cut is sure to exceed `max_separator` or to score worse than `best_score`.
/// Other threads may lower `best_score` meanwhile; that never changes which direction wins.
std::optional<ScoredCut> flow_cut(const Subgraph& graph, const Survey& survey, int direction,
                                  std::uint32_t max_separator, const std::atomic<double>& best_score);

/// Between the vertices that `terminals` puts on the left and on the right; it has `kSeparator` for all others. Of
/// several, the one nearest to the side `near`. Nothing if it exceeds `max_separator`.
std::optional<std::vector<Side>> flow_cut(const Subgraph& graph, std::span<const Side> terminals, Side near,
                                          std::uint32_t max_separator);

}  // namespace byway::separators
