// Labels of folded roads, against Dijkstra's algorithm over the unfolded network with turns as states.
#include <catch2/catch.hpp>

#include "engine/graph/driving.h"
#include "engine/labels/build.h"
#include "engine/labels/sparse_store.h"
#include "engine/schemes/label_set.h"
#include "engine/schemes/registry.h"
#include "tests/engine/labels/roads/random_maps.h"
#include "tests/support/graphs.h"

namespace byway::test {
namespace {

std::shared_ptr<const ArraySet> fold(const Network& network, bool compact = false) {
  auto store = std::make_shared<MemoryStore>();
  build_in_memory(*find_scheme("cells"), network, {.compact = compact, .fold = true}, *store);
  return store;
}

class Trial {
 public:
  Trial(const MapRecipe& recipe, std::uint64_t seed)
      : random(seed), network(random_map(recipe, random)), driving(network), labels(fold(network, seed % 4 == 3)) {}

  StoredArc any_arc() {
    const Graph& graph = network.graph;
    const ArcIndex arc = random.below(graph.arc_count());
    return {static_cast<Vertex>(std::ranges::upper_bound(graph.first_out, arc) - graph.first_out.begin() - 1), arc};
  }

  Spot spot_on(StoredArc arc) {
    const Graph& graph = network.graph;
    const Vertex next = graph.head[arc.index];
    std::vector<ArcIndex> back;
    std::size_t parallel = 0;
    for (const ArcIndex a : graph.arcs_from(arc.tail)) parallel += graph.head[a] == next ? 1 : 0;
    for (const ArcIndex a : graph.arcs_from(next)) {
      if (graph.head[a] == arc.tail && a != arc.index) back.push_back(a);
    }
    // On a map, roads between the same two nodes coincide. Random ones do not, and no rule for turning round fits them.
    if (!network.rules.empty() && (parallel > 1 || back.size() > 1 || next == arc.tail)) return arc.tail;
    const ArcIndex twin = back.empty() ? kNoArc : back[random.below(back.size())];
    return {arc.tail, {next, arc.index, twin, static_cast<std::uint32_t>(random.next())}};
  }

  Spot any_spot() { return random.chance(0.5) ? spot_on(any_arc()) : random.below(network.graph.vertex_count()); }

  /// A few steps from `spot`, and so mostly on its road.
  StoredArc arc_near(const Spot& spot) {
    StoredArc arc{spot.vertex, kNoArc};
    for (int left = 1 + random.below(3); left > 0; --left) {
      const Vertex tail = arc.index == kNoArc ? arc.tail : network.graph.head[arc.index];
      const auto leaving = network.graph.arcs_from(tail);
      if (!leaving.empty()) arc = {tail, leaving[random.below(leaving.size())]};
    }
    return arc.index == kNoArc ? any_arc() : arc;
  }

  ClosedSet any_closures(int most, const Spot& near) {
    ClosedSet closed;
    for (int left = random.below(most + 1); left > 0; --left) {
      const StoredArc arc = random.chance(0.3) ? arc_near(near) : any_arc();
      const Vertex head = network.graph.head[arc.index];
      const int kind = random.below(5);
      if (kind == 0) closed.vertices.push_back(head);
      if (kind == 1 || kind == 2) closed.arcs.push_back(arc);
      if (kind == 2) closed.add_arcs(labels.catalog(), head, arc.tail);
      if (kind > 2) closed.slowed.push_back({arc, network.graph.weight[arc.index] + random.below(Distance{40})});
    }
    return closed;
  }

  Closures resolved(ClosedSet closed, const ClosedSet& shared = {}) const {
    Closures closures;
    labels.resolve(closed, shared, closures);
    return closures;
  }

  Query any_query(const ClosedSet& shared, Closures& all) {
    Query query;
    const Spot source = any_spot();
    query.set_ends(source, random.chance(0.25) ? spot_on(arc_near(source)) : any_spot());
    ClosedSet own = any_closures(4, random.chance(0.5) ? source : query.to());
    query.closures = resolved(own, shared);
    own.add(shared);
    all = resolved(own);
    return query;
  }

  Random random;
  Network network;
  Driving driving;
  LabelSet labels;
};

MapRecipe recipe_of(std::uint64_t seed) {
  return {.junctions = static_cast<Vertex>(2 + seed * 7 % 40),
          .longest_chain = seed % 17 == 5 ? 300U : static_cast<Vertex>(seed % 5),
          .has_rules = seed % 3 != 0,
          .is_two_way = seed % 6 == 0,
          .heaviest = seed % 11 == 4   ? 9000
                      : seed % 13 == 7 ? Distance{1} << 40
                                       : 20};
}

TEST_CASE("distances and routes on folded roads are those of a car") {
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    CAPTURE(seed);
    Trial trial(recipe_of(seed), seed);
    ClosedSet shared = trial.any_closures(seed % 2 == 0 ? 0 : 8, trial.any_spot());
    const auto scenario = trial.labels.prepare(shared);
    const auto decoder = scenario->decoder();
    for (int i = 0; i < (recipe_of(seed).longest_chain > 100 ? 15 : 100); ++i) {
      CAPTURE(i);
      Closures all;
      const Query query = trial.any_query(shared, all);
      const Distance truth = trial.driving.distance(query.from(), query.to(), all);
      REQUIRE(decoder->distance(query) == truth);
      const Route route = decoder->route(query);
      REQUIRE(route.distance == truth);
      if (truth == kUnreachable || query.past_source.is_set() || query.past_target.is_set()) continue;
      REQUIRE(route.vertices.front() == query.source);
      REQUIRE(route.vertices.back() == query.target);
      REQUIRE(trial.driving.length_of(route.vertices, all) == truth);
    }
  }
}

TEST_CASE("tables and nearest facilities on folded roads agree with single trips") {
  for (std::uint64_t seed = 200; seed < 240; ++seed) {
    CAPTURE(seed);
    MapRecipe recipe = recipe_of(seed);
    recipe.longest_chain = std::min(recipe.longest_chain, 6U);
    Trial trial(recipe, seed);
    std::vector<Spot> places{trial.any_spot()};
    while (places.size() < 12)
      places.push_back(places.size() % 2 == 0 ? trial.any_spot() : trial.spot_on(trial.arc_near(places.back())));
    ClosedSet shared = trial.any_closures(8, places.front());
    const auto scenario = trial.labels.prepare(shared);
    const auto decoder = scenario->decoder();
    const Closures all = trial.resolved(shared);

    decoder->set_targets(places);
    std::vector<Distance> row(places.size());
    for (const Spot& source : places) {
      decoder->distances_from(source, row);
      for (std::size_t i = 0; i < places.size(); ++i) REQUIRE(row[i] == trial.driving.distance(source, places[i], all));
    }

    const std::vector<Facility> facilities{{places[0], 0}, {places[3], 5}, {places[0], 0}, {places[6], 0}};
    const Heading heading = seed % 2 == 0 ? Heading::kFromFacility : Heading::kToFacility;
    const auto truth = [&](const Spot& place) {
      Nearest best;
      for (std::uint32_t f = 0; f < facilities.size(); ++f) {
        const Distance way = heading == Heading::kFromFacility ? trial.driving.distance(facilities[f].spot, place, all)
                                                               : trial.driving.distance(place, facilities[f].spot, all);
        if (way != kUnreachable) best = std::min(best, {way + facilities[f].offset, f});
      }
      return best;
    };
    std::vector<Nearest> nearest(places.size());
    decoder->find_nearest(facilities, heading, places, nearest);
    for (std::size_t i = 0; i < places.size(); ++i) REQUIRE(nearest[i] == truth(places[i]));
    nearest.resize(trial.network.graph.vertex_count());
    decoder->sweep(facilities, heading, nearest);
    for (Vertex v = 0; v < nearest.size(); v += 3) REQUIRE(nearest[v] == truth(v));
  }
}

TEST_CASE("a query on folded roads reads only the labels of its ends and closures") {
  for (std::uint64_t seed = 300; seed < 315; ++seed) {
    CAPTURE(seed);
    Trial trial({.junctions = 100, .has_rules = seed % 3 != 0}, seed);
    for (int i = 0; i < 10; ++i) {
      Closures all;
      const Query query = trial.any_query({}, all);
      std::vector<Vertex> named = all.vertices;
      for (const ClosedLink& link : all.links) named.insert(named.end(), {link.tail, link.head});
      named.insert(named.end(), {query.source, query.target, query.past_source.next, query.past_target.next});
      std::erase(named, kNoVertex);
      Pieces pieces;
      for (const Vertex v : named) trial.labels.labels().add_label(v, pieces);
      const LabelSet part(std::make_shared<SparseStore>(trial.labels.arrays(), pieces));
      REQUIRE(part.labels().decoder()->distance(query) == trial.driving.distance(query.from(), query.to(), all));
    }
  }
}

TEST_CASE("chains, rings and trees leave few junctions") {
  CHECK(fold(Network::from_graph(ring(200)))->integer("junction_states") == 1);
  CHECK(fold(Network::from_graph(grid(200, 1)))->integer("junction_states") == 1);
  CHECK(fold(Network::from_graph(grid(5, 5)))->integer("junction_states") == 21);
  CHECK(fold(Network::from_graph(ring(20'000)))->integer("junction_states") < 200);
}

TEST_CASE("turning round defeats a ban only at a junction or a dead end") {
  // 0 - 1 - 2, where going straight on is banned. A side street 1 - 3 - 4 - 5 ends at 5, and 6 may branch off at 4.
  const auto distance = [](bool has_branch, const Closures& closures) {
    std::vector<Arc> streets{{0, 1, 1}, {1, 2, 1}, {1, 3, 10}, {3, 4, 100}, {4, 5, 1000}};
    if (has_branch) streets.push_back({4, 6, 1});
    Network network = Network::from_graph(two_way(7, streets));
    network.rules.turns.push_back({{0, 1, 2}});
    return LabelSet(fold(network)).labels().decoder()->distance({0, 2, closures});
  };
  CHECK(distance(false, {}) == 2222);
  CHECK(distance(true, {}) == 222);
  CHECK(distance(false, {.vertices = {5}}) == kUnreachable);
}

}  // namespace
}  // namespace byway::test
