// Wide queries, tables and sweeps under floods and slow-downs, against Dijkstra on a copy of the changed graph.
#include <catch2/catch.hpp>
#include <map>

#include "engine/labels/sparse_store.h"
#include "engine/schemes/registry.h"
#include "engine/studies/table.h"
#include "tests/engine/schemes/cells/seeded_graphs.h"
#include "tests/support/built_labels.h"

namespace byway::test {
namespace {

/// A graph with its labels, in the labels' numbers.
struct Town {
  Town(const Graph& original, bool compact) : built("cells", original, {.compact = compact}) {
    std::vector<Arc> arcs;
    for (Vertex u = 0; u < original.vertex_count(); ++u) {
      for (const ArcIndex a : original.arcs_from(u)) {
        const Query ends = built.translate({u, original.head[a]});
        arcs.push_back({ends.source, ends.target, original.weight[a]});
      }
    }
    graph = Graph::from_arcs(original.vertex_count(), arcs);
  }

  Vertex any_vertex(Random& random) const { return random.below(graph.vertex_count()); }

  BuiltLabels built;
  Graph graph;
};

void slow_down(const Graph& graph, Vertex tail, Vertex head, Random& random, Closures& closures) {
  Distance weight = kUnreachable;
  for (const ArcIndex a : graph.arcs_from(tail)) {
    if (graph.head[a] == head) weight = std::min(weight, graph.weight[a]);
  }
  if (weight == kUnreachable || tail == head) return;
  const std::array<Distance, 4> remaining{kUnreachable, weight + 1, 3 * weight + 2, weight + (Distance{1} << 40)};
  closures.links.push_back({tail, head, weight, remaining[random.below(remaining.size())]});
}

/// A ball of closed vertices, or of closed and slowed links, or of both.
Closures flood(const Graph& graph, Vertex centre, std::size_t size, Random& random) {
  std::vector<Vertex> ball{centre};
  std::set<Vertex> seen{centre};
  for (std::size_t i = 0; i < ball.size() && ball.size() < size; ++i) {
    for (const ArcIndex a : graph.arcs_from(ball[i])) {
      if (seen.insert(graph.head[a]).second) ball.push_back(graph.head[a]);
    }
  }
  Closures closures;
  const double closed_share = std::array{1.0, 1.0, 0.8, 0.0}[random.below(4U)];
  for (const Vertex v : ball) {
    if (random.chance(closed_share)) {
      closures.vertices.push_back(v);
    } else {
      for (const ArcIndex a : graph.arcs_from(v)) slow_down(graph, v, graph.head[a], random, closures);
    }
  }
  closures.normalize();
  return closures;
}

/// Nothing, a few small floods, or a large one.
Closures any_scenario(const Town& town, std::uint64_t kind, Random& random) {
  Closures closures;
  for (std::uint64_t count = kind % 4 == 3 ? 12 : kind % 4; count > 0; --count) {
    const std::size_t size = kind % 4 == 1 ? town.graph.vertex_count() / 4 : random.below(4U);
    closures.add(flood(town.graph, town.any_vertex(random), size, random));
  }
  return closures;
}

/// Distances with closures, found on a graph from which they have been taken out.
class Truth {
 public:
  Truth(const Graph& graph, const Closures& closures, Heading heading = Heading::kFromFacility)
      : failures_{.vertices = {closures.vertices.begin(), closures.vertices.end()}} {
    std::map<std::pair<Vertex, Vertex>, Distance> slowed;
    for (const ClosedLink& link : closures.links) slowed[{link.tail, link.head}] = link.remaining;
    std::vector<Arc> arcs;
    for (Vertex u = 0; u < graph.vertex_count(); ++u) {
      for (const ArcIndex a : graph.arcs_from(u)) {
        const auto found = slowed.find({u, graph.head[a]});
        Arc arc{u, graph.head[a], found == slowed.end() ? graph.weight[a] : found->second};
        if (heading == Heading::kToFacility) std::swap(arc.tail, arc.head);
        if (arc.weight != kUnreachable) arcs.push_back(arc);
      }
    }
    graph_ = Graph::from_arcs(graph.vertex_count(), arcs);
  }

  std::vector<Distance> from(Vertex source) const { return true_distances(graph_, source, failures_); }

  Distance between(const WideQuery& query) const {
    Distance least = kUnreachable;
    for (const Terminal& source : query.sources) {
      const std::vector<Distance> distances = from(source.vertex);
      for (const Terminal& target : query.targets)
        least = std::min(least, add(distances[target.vertex], source.offset + target.offset));
    }
    return least;
  }

  std::vector<Nearest> nearest(std::span<const Facility> facilities) const {
    std::vector<Nearest> nearest(graph_.vertex_count());
    for (std::uint32_t f = 0; f < facilities.size(); ++f) {
      const std::vector<Distance> distances = from(facilities[f].spot.vertex);
      for (Vertex v = 0; v < nearest.size(); ++v) {
        const Distance length = add(distances[v], facilities[f].offset);
        if (length < nearest[v].distance) nearest[v] = {length, f};
      }
    }
    return nearest;
  }

 private:
  Graph graph_;
  Failures failures_;
};

Distance any_offset(const Graph& graph, Random& random) {
  if (random.chance(0.05)) return random.below(Distance{1} << (29 + random.below(8U)));
  return graph.arc_count() == 0 || random.chance(0.2) ? 0 : graph.weight[random.below(graph.arc_count())];
}

/// Mostly the ends of a road; also none, one, a few along a walk, or strangers.
std::vector<Terminal> any_terminals(const Town& town, Vertex v, Random& random) {
  std::vector<Terminal> terminals;
  for (std::size_t count = random.chance(0.6) ? 2 : random.below(7U); count > 0; --count) {
    terminals.push_back({v, any_offset(town.graph, random)});
    const ArcIndex degree = town.graph.first_out[v + 1] - town.graph.first_out[v];
    v = degree == 0 || random.chance(0.1) ? town.any_vertex(random)
                                          : town.graph.head[town.graph.first_out[v] + random.below(degree)];
  }
  return terminals;
}

WideQuery any_wide_query(const Town& town, Random& random) {
  const Vertex s = town.any_vertex(random);
  const Vertex t = random.chance(0.1) ? s : town.any_vertex(random);
  WideQuery query{any_terminals(town, s, random), any_terminals(town, t, random)};
  const std::vector<Vertex> route = true_route(town.graph, s, t, {}).vertices;
  for (std::size_t count = route.size() < 2 ? 0 : random.below(4U); count > 0; --count) {
    const std::size_t at = std::array{std::size_t{0}, route.size() - 2, random.below(route.size() - 1),
                                      random.below(route.size() - 1)}[random.below(4U)];
    if (random.chance(0.5)) {
      slow_down(town.graph, route[at], route[at + 1], random, query.closures);
    } else {
      query.closures.add(flood(town.graph, route[at], random.chance(0.8) ? 1 : random.below(150U), random));
    }
  }
  for (std::size_t count = random.chance(0.3) ? random.below(20U) : 0; count > 0; --count)
    query.closures.vertices.push_back(town.any_vertex(random));
  query.closures.normalize();
  return query;
}

Distance from_own_labels(const Town& town, const WideQuery& query) {
  Pieces pieces;
  const auto add_label = [&](Vertex v) { town.built.labels().add_label(v, pieces); };
  for (const Terminal& source : query.sources) add_label(source.vertex);
  for (const Terminal& target : query.targets) add_label(target.vertex);
  for (const Vertex v : query.closures.vertices) add_label(v);
  for (const ClosedLink& link : query.closures.links) {
    add_label(link.tail);
    add_label(link.head);
  }
  const SparseStore part(town.built.arrays(), pieces);
  Distance distance = 0;
  find_scheme("cells")->open(part)->decoder()->distances_between({&query, 1}, {&distance, 1});
  return distance;
}

/// `BYWAY_SEEDS` asks for a longer run.
std::uint64_t seed_count(std::uint64_t usual) {
  const char* const wanted = std::getenv("BYWAY_SEEDS");
  return wanted == nullptr ? usual : std::stoull(wanted);
}

TEST_CASE("a query between several sources and targets is exact, and reads only their labels and the closures'") {
  for (std::uint64_t seed = 0; seed < seed_count(60); ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Town town(seeded_graph(seed, random), seed % 7 == 0);
    for (const Closures& shared : {Closures(), any_scenario(town, random.next(), random)}) {
      const auto scenario = town.built.labels().prepare(shared);
      const auto decoder = scenario->decoder();
      for (const std::size_t count : {kQueriesTogether, std::size_t{3}, kQueriesTogether}) {
        const bool is_open = random.chance(0.15);
        std::vector<WideQuery> queries;
        std::vector<Distance> truths;
        while (queries.size() < count) {
          WideQuery& query = queries.emplace_back(any_wide_query(town, random));
          if (is_open) query.closures.clear();
          Closures all = shared;
          all.add(query.closures);
          truths.push_back(Truth(town.graph, all).between(query));
          if (shared.empty() && queries.size() == 1 && !query.sources.empty())
            REQUIRE(from_own_labels(town, query) == truths.back());
        }
        std::vector<Distance> answers(count);
        decoder->distances_between(queries, answers);
        REQUIRE(answers == truths);
      }
    }
  }
}

TEST_CASE("a query with a flood of its own is exact") {
  for (std::uint64_t seed = 0; seed < seed_count(60); ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Town town(seeded_graph(seed, random), seed % 7 == 0);
    const auto decoder = town.built.labels().decoder();
    for (int i = 0; i < 12; ++i) {
      Query query{town.any_vertex(random), town.any_vertex(random)};
      const std::vector<Vertex> route = true_route(town.graph, query.source, query.target, {}).vertices;
      const Vertex centre = route.empty() ? town.any_vertex(random) : route[route.size() / 2];
      query.closures = flood(town.graph, centre, random.below(town.graph.vertex_count() / 3 + 1), random);
      REQUIRE(decoder->distance(query) == Truth(town.graph, query.closures).from(query.source)[query.target]);
    }
  }
}

void check_table(const Town& town, const Closures& closures, std::span<const Spot> sources,
                 std::span<const Spot> targets) {
  const auto scenario = town.built.labels().prepare(closures);
  const auto decoder = scenario->decoder();
  const Truth truth(town.graph, closures);
  for (const std::span<const Spot> columns : {targets, targets.first(targets.size() / 2), targets.first(0)}) {
    decoder->set_targets(columns);
    std::vector<Distance> row(columns.size());
    for (const Spot& source : sources) {
      const std::vector<Distance> distances = truth.from(source.vertex);
      std::vector<Distance> expected;
      for (const Spot& target : columns) expected.push_back(distances[target.vertex]);
      decoder->distances_from(source, row);
      REQUIRE(row == expected);
    }
  }
}

std::vector<Spot> any_places(const Town& town, std::size_t count, Random& random) {
  std::vector<Spot> places;
  while (places.size() < count) places.emplace_back(town.any_vertex(random));
  return places;
}

TEST_CASE("tables of the same places are exact in one scenario after another") {
  for (std::uint64_t seed = 0; seed < seed_count(45); ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Town town(seeded_graph(seed, random), seed % 7 == 0);
    const std::vector<Spot> sources = any_places(town, 6, random);
    const std::vector<Spot> targets = any_places(town, 1 + random.below(80U), random);
    for (std::uint64_t kind = 0; kind < 6; ++kind)
      check_table(town, any_scenario(town, kind, random), sources, targets);
  }
}

TEST_CASE("a wide table is exact both while it sweeps and after it has turned to rows") {
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Town wide(town(42, seed % 2 == 0, 1000, random), seed == 3);
    check_table(wide, any_scenario(wide, seed, random), any_places(wide, 16, random), any_places(wide, 4000, random));
  }
}

TEST_CASE("the rows of a wide table are exact when they are found together") {
  for (std::uint64_t seed = 0; seed < seed_count(60) / 6; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Town wide(town(70, seed % 2 == 0, seed % 5 == 4 ? 200'000'000 : 1000, random), seed % 10 == 7);
    Closures closures = any_scenario(wide, seed, random);
    if (seed % 3 != 0) std::erase_if(closures.links, [](const ClosedLink& link) { return link.remaining >> 40 == 1; });
    const auto scenario = wide.built.labels().prepare(closures);
    std::vector<Spot> sources = any_places(wide, 19, random);
    if (!closures.vertices.empty()) sources[2] = closures.vertices.front();
    const std::vector<Spot> targets = any_places(wide, 9000, random);
    std::vector<Distance> rows;
    studies::DistanceTable(*scenario, targets, 1 + static_cast<int>(seed % 3)).fill(sources, rows);

    const Truth truth(wide.graph, closures);
    std::vector<Distance> expected;
    for (const Spot& source : sources) {
      const std::vector<Distance> distances = truth.from(source.vertex);
      for (const Spot& target : targets) expected.push_back(distances[target.vertex]);
    }
    REQUIRE((rows == expected));
  }
}

TEST_CASE("every vertex and every place gets the first of its nearest facilities") {
  for (std::uint64_t seed = 0; seed < seed_count(60); ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Town town(seeded_graph(seed, random), seed % 7 == 0);
    for (std::uint64_t kind = 0; kind < 4; ++kind) {
      const Closures closures = any_scenario(town, kind, random);
      const auto scenario = town.built.labels().prepare(closures);
      const auto decoder = scenario->decoder();
      for (const Heading heading : {Heading::kFromFacility, Heading::kToFacility}) {
        std::vector<Facility> facilities;
        for (std::size_t count = random.chance(0.4) ? 1 : random.below(12U); count > 0; --count)
          facilities.push_back({town.any_vertex(random), any_offset(town.graph, random)});
        if (facilities.size() > 3) facilities.push_back(facilities[1]);
        const std::vector<Nearest> truth = Truth(town.graph, closures, heading).nearest(facilities);
        std::vector<Nearest> found(truth.size(), {7, 7});
        decoder->sweep(facilities, heading, found);
        REQUIRE((found == truth));

        const std::vector<Spot> places = any_places(town, random.below(30U), random);
        found.assign(places.size(), {7, 7});
        decoder->find_nearest(facilities, heading, places, found);
        for (std::size_t i = 0; i < places.size(); ++i) REQUIRE((found[i] == truth[places[i].vertex]));
      }
    }
  }
}

}  // namespace
}  // namespace byway::test
