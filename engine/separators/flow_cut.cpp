// Vertex-disjoint paths as a matching. Each vertex has an entrance and an exit, and each entrance is matched to the
// exit that feeds it: its own when no path passes. An augmenting search from a source's exit is best-first towards the
// sinks, so it usually walks little more than the path. What a failed search reached can never reach a sink again, so
// all failures together cost one pass over the source side.
#include "engine/separators/flow_cut.h"

#include <algorithm>
#include <limits>
#include <numeric>
#include <utility>

#include "engine/parallel/interrupt.h"

namespace byway::separators {
namespace {

constexpr Vertex kPollFrom = 100'000;
constexpr std::uint32_t kSourceSide = std::numeric_limits<std::uint32_t>::max();

class Flow {
 public:
  Flow(const Subgraph& graph, const Survey& survey, int direction) : graph_(graph), nodes_(graph.size()) {
    bucket_.assign(survey.positions(direction, position_), kNoVertex);
    reached_.reserve(graph.size());
    choose_terminals(static_cast<Vertex>(survey.main_component().size()));
  }

  /// The sources are the terminals of the side `near`. A vertex's position rises as it nears the sinks.
  Flow(const Subgraph& graph, std::span<const Side> terminals, Side near)
      : graph_(graph), nodes_(graph.size()), position_(graph.size()) {
    std::vector<Vertex> sinks;
    for (Vertex v = 0; v < graph.size(); ++v) {
      const bool is_sink = terminals[v] == other_side(near);
      nodes_[v] = {.feeder = is_sink ? kNoVertex : v, .seen_in = terminals[v] == near ? kSourceSide : 0};
      if (terminals[v] != kSeparator) (is_sink ? sinks : frontier_).push_back(v);
    }
    const std::vector<std::int32_t> hops = hops_from(graph, sinks);
    const std::int32_t farthest = std::max(std::ranges::max(hops), 0);
    for (Vertex v = 0; v < graph.size(); ++v) position_[v] = hops[v] < 0 ? 0 : farthest - hops[v];
    bucket_.assign(farthest + 1, kNoVertex);
  }

  /// The sources, and what the failed searches reached. In the end, that is the left side and the separator.
  Vertex source_side_size() const { return source_side_size_; }

  const std::vector<Vertex>& frontier() const { return frontier_; }

  /// Tries to add a path from `source`, which has none yet.
  bool augment(Vertex source) {
    ++search_;
    reached_.clear();
    std::uint32_t top = 0;
    std::uint32_t bottom = std::numeric_limits<std::uint32_t>::max();
    Vertex waiting = 0;
    for (Vertex exit = source, entrance = kNoVertex;;) {
      const auto enter = [&](Vertex w) __attribute__((always_inline)) {
        Node& node = nodes_[w];
        if (node.seen_in >= search_) return false;
        node.seen_in = search_;
        node.parent = entrance;
        if (node.feeder == kNoVertex) return true;
        reached_.push_back(w);
        const std::uint32_t position = position_[w];
        node.next_in_bucket = std::exchange(bucket_[position], w);
        top = std::max(top, position);
        bottom = std::min(bottom, position);
        ++waiting;
        return false;
      };
      for (const Vertex w : graph_.neighbours(exit)) {
        if (!enter(w)) continue;
        if (waiting > 0) std::fill(bucket_.begin() + bottom, bucket_.begin() + top + 1, kNoVertex);
        reroute(source, w);
        return true;
      }
      enter(exit);
      if (waiting-- == 0) break;
      while (bucket_[top] == kNoVertex) --top;
      entrance = bucket_[top];
      bucket_[top] = nodes_[entrance].next_in_bucket;
      exit = nodes_[entrance].feeder;
    }
    for (const Vertex w : reached_) nodes_[w].seen_in = kSourceSide;
    source_side_size_ += static_cast<Vertex>(reached_.size());
    return false;
  }

  /// The cut nearest the sources: the vertices whose entrance can be reached but whose exit cannot.
  std::vector<Side> sides(std::span<const Vertex> used_sources) const {
    std::vector<Side> sides(graph_.size());
    for (Vertex v = 0; v < graph_.size(); ++v) sides[v] = nodes_[v].seen_in == kSourceSide ? kLeft : kRight;
    for (const Vertex v : used_sources) sides[v] = kSeparator;
    std::vector<Vertex> feeders;
    for (Vertex v = 0; v < graph_.size(); ++v) {
      if (nodes_[v].feeder == v || sides[v] != kLeft) continue;
      sides[v] = kSeparator;
      feeders.push_back(nodes_[v].feeder);
    }
    for (const Vertex v : feeders) sides[v] = kLeft;
    return sides;
  }

  Cut cut(const Survey& survey, std::span<const Vertex> used_sources, std::array<Vertex, 2> side_sizes) const {
    std::vector<Side> sides = this->sides(used_sources);
    survey.place_other_components(sides, side_sizes);
    const auto is_nearer = [&](Vertex u, Vertex v) { return position_[u] < position_[v]; };
    const auto [first, last] = std::ranges::minmax(survey.main_component(), is_nearer);
    return {std::move(sides), {first, last}};
  }

 private:
  /// A vertex's entrance.
  struct Node {
    Vertex feeder;  ///< None for a sink that no path ends in.
    std::uint32_t seen_in;
    Vertex parent;  ///< The entrance whose feeder led the search here; none for the source's neighbours.
    Vertex next_in_bucket;
  };

  /// Of the vertices that share the position at which a quarter ends, the sources take the first and the sinks the
  /// last.
  void choose_terminals(Vertex size) {
    const auto outside = static_cast<std::uint32_t>(bucket_.size());
    std::vector<Vertex> next_rank(outside + 2);
    for (const std::uint32_t position : position_) ++next_rank[position + 1];
    std::inclusive_scan(next_rank.begin(), next_rank.end(), next_rank.begin());
    const Vertex quarter = source_side_size_ = std::max(size / 4, Vertex{1});
    const auto last_source =
        static_cast<std::uint32_t>(std::ranges::lower_bound(next_rank, quarter) - next_rank.begin() - 1);

    frontier_.resize(graph_.size() + 1);
    std::size_t near_the_end = 0;
    for (Vertex v = 0; v < graph_.size(); ++v) {
      const Vertex rank = next_rank[position_[v]]++;
      nodes_[v].feeder = rank - (size - quarter) < quarter ? kNoVertex : v;
      nodes_[v].seen_in = rank < quarter ? kSourceSide : 0;
      frontier_[near_the_end] = v;
      near_the_end += static_cast<unsigned>(rank < quarter) &
                      static_cast<unsigned>(position_[v] + Survey::kLargestStep >= last_source);
    }
    frontier_.resize(near_the_end);
    const auto is_source = [&](Vertex w) { return nodes_[w].seen_in == kSourceSide; };
    std::erase_if(frontier_, [&](Vertex v) { return std::ranges::all_of(graph_.neighbours(v), is_source); });
  }

  void reroute(Vertex source, Vertex sink) {
    for (Vertex entrance = sink; entrance != kNoVertex; entrance = nodes_[entrance].parent) {
      const Vertex parent = nodes_[entrance].parent;
      nodes_[entrance].feeder = parent == kNoVertex ? source : nodes_[parent].feeder;
    }
  }

  const Subgraph& graph_;
  std::vector<Node> nodes_;
  std::vector<std::uint32_t> position_;
  std::vector<Vertex> bucket_;
  std::vector<Vertex> frontier_;
  std::vector<Vertex> reached_;
  Vertex source_side_size_ = 0;
  std::uint32_t search_ = 0;
};

}  // namespace

std::optional<ScoredCut> flow_cut(const Subgraph& graph, const Survey& survey, int direction,
                                  std::uint32_t max_separator, const std::atomic<double>& best_score) {
  Flow flow(graph, survey, direction);
  const double half = static_cast<double>(survey.main_component().size()) / 2;
  std::vector<Vertex> used_sources;
  for (const Vertex source : flow.frontier()) {
    if (!flow.augment(source)) continue;
    if (graph.size() >= kPollFrom) poll_interrupt();
    used_sources.push_back(source);
    const auto paths = static_cast<Vertex>(used_sources.size());
    if (paths > max_separator || score_of(paths, half, half) > best_score.load(std::memory_order_relaxed))
      return std::nullopt;
  }
  const auto separator = static_cast<Vertex>(used_sources.size());
  const Vertex left = flow.source_side_size() - separator;
  const Vertex right = static_cast<Vertex>(survey.main_component().size()) - flow.source_side_size();
  const double score = score_of(separator, left, right);
  if (score > best_score.load(std::memory_order_relaxed)) return std::nullopt;
  return ScoredCut{score, flow.cut(survey, used_sources, {left, right})};
}

std::optional<std::vector<Side>> flow_cut(const Subgraph& graph, std::span<const Side> terminals, Side near,
                                          std::uint32_t max_separator) {
  Flow flow(graph, terminals, near);
  std::vector<Vertex> used_sources;
  for (const Vertex source : flow.frontier()) {
    if (!flow.augment(source)) continue;
    poll_interrupt();
    used_sources.push_back(source);
    if (used_sources.size() > max_separator) return std::nullopt;
  }
  std::vector<Side> sides = flow.sides(used_sources);
  for (Side& side : sides) {
    if (near == kRight && side != kSeparator) side = other_side(side);
  }
  return sides;
}

}  // namespace byway::separators
