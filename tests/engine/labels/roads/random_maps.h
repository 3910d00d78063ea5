// Small networks with every shape of road and every kind of driving rule.
#pragma once

#include <numeric>

#include "engine/core/random.h"
#include "engine/core/sort.h"
#include "engine/graph/network.h"

namespace byway::test {

struct MapRecipe {
  Vertex junctions = 12;
  Vertex longest_chain = 4;
  bool has_rules = true;
  bool is_two_way = false;
  Distance heaviest = 20;
};

/// Chains between random junctions, with rings, loops, dead ends, parallel roads and changes of direction.
inline Network random_map(const MapRecipe& recipe, Random& random) {
  std::vector<Arc> arcs;
  std::vector<VertexPair> destination_roads;
  Vertex count = recipe.junctions;
  const auto add_chain = [&](Vertex from, Vertex to) {
    const bool is_one_way = !recipe.is_two_way && random.chance(0.15);
    const bool is_for_destinations = random.chance(0.12);
    for (Vertex left = random.below(recipe.longest_chain + 1) + 1; left > 0; --left) {
      const Vertex next = left == 1 && to != kNoVertex ? to : count++;
      const Distance weight = random.below(recipe.heaviest);
      const bool is_awry = !recipe.is_two_way && random.chance(0.03);
      if (!is_awry) arcs.push_back({from, next, weight});
      if (!is_one_way || is_awry)
        arcs.push_back({next, from, recipe.is_two_way ? weight : random.below(recipe.heaviest)});
      if (!recipe.has_rules && random.chance(0.05))
        arcs.insert(arcs.end(), {{from, next, weight + 3}, {next, from, weight + 3}});
      if (is_for_destinations && from != next)
        destination_roads.push_back({std::min(from, next), std::max(from, next)});
      from = next;
    }
  };
  for (Vertex i = 0; i < recipe.junctions * 3 / 2; ++i) {
    const Vertex from = random.below(recipe.junctions);
    add_chain(from, (from + random.below(4U)) % recipe.junctions);
  }
  for (Vertex i = 0; i < recipe.junctions; ++i) {
    const Vertex from = random.below(count);
    add_chain(from, random.chance(0.2) ? from : kNoVertex);
  }
  const Vertex ring = count++;
  add_chain(ring, ring);

  std::vector<Vertex> id(count);
  std::iota(id.begin(), id.end(), Vertex{0});
  random.shuffle(id);
  for (Arc& arc : arcs) arc = {id[arc.tail], id[arc.head], arc.weight};
  Network network = Network::from_graph(Graph::from_arcs(count, arcs));
  if (!recipe.has_rules) return network;

  DrivingRules& rules = network.rules;
  for (const VertexPair& pair : destination_roads)
    rules.destination_roads.push_back({std::min(id[pair.low], id[pair.high]), std::max(id[pair.low], id[pair.high])});
  sort_distinct(rules.destination_roads);
  for (Vertex i = 0; i < recipe.junctions / 6; ++i) rules.barriers.push_back(random.below(count));
  if (random.chance(0.3)) rules.zones.push_back(random.below(count));
  for (Vertex i = 0; i < recipe.junctions; ++i) {
    const Vertex via = id[random.below(recipe.junctions)];
    random.shuffle(arcs);
    const auto entering =
        std::ranges::find_if(arcs, [&](const Arc& arc) { return arc.head == via && arc.tail != via; });
    if (entering == arcs.end()) continue;
    TurnRule rule{{entering->tail, via}, random.chance(0.25)};
    const Graph& graph = network.graph;
    for (int left = random.chance(0.3) ? 2 + random.below(4) : 1; left > 0; --left) {
      const auto leaving = graph.arcs_from(rule.path.back());
      const Vertex next = leaving.empty() ? rule.path.back() : graph.head[leaving[random.below(leaving.size())]];
      if (next != rule.path.back()) rule.path.push_back(next);
    }
    if (rule.path.size() >= 3) rules.turns.push_back(rule);
  }
  return network;
}

}  // namespace byway::test
