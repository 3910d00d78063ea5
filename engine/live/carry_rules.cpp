#include "engine/live/carry_rules.h"

#include <algorithm>

#include "engine/core/sort.h"

namespace byway::live {
namespace {

VertexPair pair_of(Vertex u, Vertex v) { return {std::min(u, v), std::max(u, v)}; }

void append_neighbours(const Graph& graph, const std::function<Vertex(Vertex)>& number_of,
                       std::vector<VertexPair>& pairs) {
  for (Vertex tail = 0; tail < graph.vertex_count(); ++tail) {
    for (const ArcIndex a : graph.arcs_from(tail)) {
      if (graph.head[a] != tail) pairs.push_back(pair_of(number_of(tail), number_of(graph.head[a])));
    }
  }
  sort_distinct(pairs);
}

std::vector<std::uint32_t> count_neighbours(const std::vector<VertexPair>& pairs, Vertex vertex_count) {
  std::vector<std::uint32_t> counts(vertex_count);
  for (const VertexPair& pair : pairs) {
    ++counts[pair.low];
    ++counts[pair.high];
  }
  return counts;
}

/// How many vertices of `path` a car can pass.
std::size_t drivable_length(const std::vector<Vertex>& path, const Graph& graph) {
  if (path.front() >= graph.vertex_count()) return 0;
  std::size_t length = 1;
  while (length < path.size() && graph.lightest(path[length - 1], path[length]) != kUnreachable) ++length;
  return length;
}

/// Says in bans what some "only" rules with the same first segment say, which holds though their way is broken.
void append_bans(std::span<const TurnRule> onlys, const Graph& graph, std::vector<TurnRule>& bans) {
  for (const TurnRule& only : onlys) {
    const std::size_t longest = std::min(drivable_length(only.path, graph), only.path.size() - 1);
    for (std::size_t length = 2; length <= longest; ++length) {
      const Vertex at = only.path[length - 1];
      for (const ArcIndex a : graph.arcs_from(at)) {
        TurnRule ban{only.path};
        ban.path.resize(length + 1);
        ban.path.back() = graph.head[a];
        const auto allows = [&](const TurnRule& rule) {
          return std::ranges::mismatch(ban.path, rule.path).in1 == ban.path.end();
        };
        if (graph.head[a] != at && std::ranges::none_of(onlys, allows)) bans.push_back(std::move(ban));
      }
    }
  }
}

std::vector<TurnRule> turns_on(const Graph& graph, std::vector<TurnRule> turns) {
  const auto is_broken = [&](const TurnRule& rule) { return drivable_length(rule.path, graph) < rule.path.size(); };
  std::vector<TurnRule> kept;
  std::vector<TurnRule> onlys;
  for (TurnRule& rule : turns) {
    if (rule.is_only || !is_broken(rule)) (rule.is_only ? onlys : kept).push_back(std::move(rule));
  }
  sort_distinct(onlys);
  for (auto begin = onlys.begin(), end = begin; begin != onlys.end(); begin = end) {
    while (end != onlys.end() && end->path[0] == begin->path[0] && end->path[1] == begin->path[1]) ++end;
    if (std::any_of(begin, end, is_broken)) {
      append_bans({begin, end}, graph, kept);
    } else {
      kept.insert(kept.end(), begin, end);
    }
  }
  return kept;
}

/// The end of a road that was cut short is still the middle of a road, and no place to turn round.
void ban_new_u_turns(const Graph& graph, const std::vector<std::uint32_t>& with_removed,
                     const std::vector<std::uint32_t>& present, DrivingRules& rules) {
  std::vector<bool> is_barrier(graph.vertex_count());
  for (const Vertex v : rules.barriers) is_barrier[v] = true;
  for (Vertex v = 0; v < graph.vertex_count(); ++v) {
    if (is_barrier[v] || with_removed[v] != 2 || present[v] == 2) continue;
    for (const ArcIndex a : graph.arcs_from(v)) {
      const Vertex other = graph.head[a];
      if (other != v && graph.lightest(other, v) != kUnreachable) rules.turns.push_back({{other, v, other}});
    }
  }
}

}  // namespace

DrivingRules renumbered_rules(const DrivingRules& rules, const std::function<Vertex(Vertex)>& number_of) {
  const auto renumbered = [&](std::vector<Vertex> vertices) {
    for (Vertex& v : vertices) v = number_of(v);
    std::erase(vertices, kNoVertex);
    return vertices;
  };
  DrivingRules result;
  result.barriers = renumbered(rules.barriers);
  result.zones = renumbered(rules.zones);
  for (const TurnRule& rule : rules.turns) {
    TurnRule turn{renumbered(rule.path), rule.is_only};
    if (turn.path.size() == rule.path.size()) result.turns.push_back(std::move(turn));
  }
  for (const VertexPair& road : rules.destination_roads) {
    const VertexPair pair = pair_of(number_of(road.low), number_of(road.high));
    if (pair.high != kNoVertex) result.destination_roads.push_back(pair);
  }
  return result;
}

void carry_rules(const Network& first, Network& present) {
  if (first.rules.empty()) return;
  const Graph& graph = present.graph;

  // The removed vertices get numbers after the present ones.
  Vertex with_removed = graph.vertex_count();
  std::vector<Vertex> numbers(first.graph.vertex_count());
  for (Vertex v = 0; v < numbers.size(); ++v) {
    const std::optional<Vertex> found = present.vertex_names.find(first.vertex_names.name(v));
    numbers[v] = found ? *found : with_removed++;
  }
  const auto number_of = [&](Vertex v) { return numbers[v]; };
  std::vector<VertexPair> pairs;
  append_neighbours(graph, std::identity(), pairs);

  DrivingRules& rules = present.rules;
  rules = renumbered_rules(first.rules,
                           [&](Vertex v) { return numbers[v] < graph.vertex_count() ? numbers[v] : kNoVertex; });
  std::erase_if(rules.destination_roads, [&](VertexPair road) { return !std::ranges::binary_search(pairs, road); });
  rules.turns = turns_on(graph, renumbered_rules(first.rules, number_of).turns);
  if (rules.turns.empty()) return;  // A U-turn then shortens no trip.

  const std::vector<std::uint32_t> neighbours = count_neighbours(pairs, graph.vertex_count());
  append_neighbours(first.graph, number_of, pairs);
  ban_new_u_turns(graph, count_neighbours(pairs, with_removed), neighbours, rules);
  sort_distinct(rules.turns);
}

}  // namespace byway::live
