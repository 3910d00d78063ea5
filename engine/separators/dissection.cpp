#include "engine/separators/dissection.h"

#include <tbb/parallel_for.h>

#include <mutex>

#include "engine/core/error.h"

namespace byway::separators {
namespace {

/// Smaller subgraphs try no diagonals, which saves a tenth of the time and adds a thousandth to the hubs.
constexpr Vertex kDiagonalsFrom = 64;
constexpr Vertex kParallelFrom = 20'000;

void append(Subgraph graph, Vertex leaf_size, std::uint32_t max_separator, Dissection& result) {
  if (graph.size() <= leaf_size) {
    result.cells.push_back({graph.size(), graph.size()});
    result.order.insert(result.order.end(), graph.names.begin(), graph.names.end());
    return;
  }
  Halves halves = split(graph, best_cut(graph, max_separator));
  result.cells.push_back({static_cast<Vertex>(halves.separator.size()), graph.size()});
  result.order.insert(result.order.end(), halves.separator.begin(), halves.separator.end());
  graph = {};
  for (Subgraph& side : halves.sides) append(std::move(side), leaf_size, max_separator, result);
}

}  // namespace

void refuse_large_separator(Vertex size, std::uint32_t max_separator) {
  throw Error(
      "the graph has no small separators: a part of it with {} vertices cannot be split by removing {} or fewer. "
      "Labels grow with the square of that number, so this scheme suits road-like graphs; --max-separator raises the "
      "limit",
      size, max_separator);
}

Cut best_cut(const Subgraph& graph, std::uint32_t max_separator) {
  const Survey survey(graph);
  if (survey.main_component().empty()) {
    Cut cut{std::vector<Side>(graph.size())};
    survey.place_other_components(cut.sides, {0, 0});
    return cut;
  }
  const int directions = graph.size() < kDiagonalsFrom ? 2 : Survey::kMainDirections;
  std::optional<ScoredCut> best;
  int best_direction = 0;
  std::atomic<double> best_score = std::numeric_limits<double>::infinity();
  std::mutex lock;
  const auto attempt = [&](int direction) {
    std::optional<ScoredCut> found = flow_cut(graph, survey, direction, max_separator, best_score);
    const std::lock_guard hold(lock);
    if (!found || (best && std::pair(best->score, best_direction) < std::pair(found->score, direction))) return;
    best_score = found->score;
    best = std::move(found);
    best_direction = direction;
  };
  if (graph.size() >= kParallelFrom) {
    tbb::parallel_for(0, directions, attempt);
  } else {
    for (int direction = 0; direction < directions; ++direction) attempt(direction);
  }
  if (!best) refuse_large_separator(graph.size(), max_separator);
  return std::move(best->cut);
}

Dissection dissect(Subgraph graph, Vertex leaf_size, std::uint32_t max_separator) {
  Dissection result;
  result.order.reserve(graph.size());
  append(std::move(graph), leaf_size, max_separator, result);
  return result;
}

}  // namespace byway::separators
