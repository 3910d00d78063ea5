// What `nets` builds: the nets, the level graphs, the labels' extent, and the lower-bound family.
#include <tbb/task_arena.h>

#include <catch2/catch.hpp>

#include "engine/core/error.h"
#include "engine/graph/generators/grid_family.h"
#include "engine/schemes/nets/hierarchy.h"
#include "engine/schemes/nets/net_arrays.h"
#include "engine/schemes/nets/packed_edges.h"
#include "engine/schemes/nets/scales.h"
#include "engine/schemes/registry.h"
#include "tests/support/built_labels.h"
#include "tests/support/graphs.h"
#include "tests/support/reference.h"

namespace byway::nets {
namespace {

using AllDistances = std::vector<std::vector<Distance>>;

AllDistances all_distances(const Graph& graph) {
  AllDistances distances;
  for (Vertex v = 0; v < graph.vertex_count(); ++v) distances.push_back(test::true_distances(graph, v, {}));
  return distances;
}

TEST_CASE("Nets are nested, spread out and covering, and a stand-in is the nearest point") {
  const Graph graph = GENERATE(grid_family(400, 1).graph, test::grid(2, 150), test::two_way(4, {{0, 1, 1}}));
  const AllDistances distance = all_distances(graph);
  const Hierarchy hierarchy = Hierarchy::of(graph);
  CHECK(hierarchy.nets.front().vertex.size() == graph.vertex_count());
  for (std::size_t level = 0; level < hierarchy.nets.size(); ++level) {
    const Net& net = hierarchy.nets[level];
    for (Vertex v = 0; v < graph.vertex_count(); ++v) {
      const StandIn stand_in = net.stand_in[v];
      const Distance no_other_within = stand_in.offset == 0 ? Distance{1} << level : stand_in.offset;
      REQUIRE(stand_in.offset <= cover_radius(level));
      REQUIRE(stand_in.offset == distance[v][net.vertex[stand_in.point]]);
      REQUIRE(std::ranges::none_of(net.vertex, [&](Vertex p) { return p != v && distance[v][p] < no_other_within; }));
    }
    if (level == 0) continue;
    const std::vector<Vertex>& below = hierarchy.nets[level - 1].vertex;
    REQUIRE(net.first_child.back() == below.size());
    for (PointIndex parent = 0; parent < net.vertex.size(); ++parent) {
      REQUIRE(below[net.first_child[parent]] == net.vertex[parent]);
      for (PointIndex child = net.first_child[parent]; child < net.first_child[parent + 1]; ++child) {
        REQUIRE(net.stand_in[below[child]].point == parent);
      }
    }
  }
}

// Real graphs stay far from the worst case, so answers alone would not show a radius that is too small.
TEST_CASE("The radii meet every condition of the proof") {
  const double epsilon = GENERATE(0.001, 0.1, 0.3, 0.5, 1.0, 2.5, 1000.0);
  const std::vector<Scale> scales = choose_scales(epsilon, 1'000'000'000);
  CHECK(scales.back().ball == 1'000'000'000);
  const Thinning thinning(epsilon);
  constexpr Hops kLong = 1U << 30;
  const double t = static_cast<double>(kLong) / (kLong - thinning.allowance(kLong));
  const auto stretched = [&](double hops) { return std::floor(t * hops + 1e-6); };
  double clearance_below = 0;
  for (std::size_t level = 1; level + 1 < scales.size(); ++level) {
    CAPTURE(epsilon, level);
    const Scale own = scales[level];
    const Scale below = scales[level - 1];
    const double stride = below.edge_limit - below.cover - own.cover;
    const double farthest_on_way = std::floor((below.edge_limit + stretched(below.edge_limit)) / 2);
    const double clearance = own.zone + 1.0 - farthest_on_way - 2.0 * own.cover;
    REQUIRE(t * (stride + 2.0 * own.cover) <= (1 + epsilon) * stride * (1 + 1e-12));
    REQUIRE(clearance >= stride + clearance_below);
    REQUIRE(2 * (clearance - own.cover) - stretched(stride + 2.0 * own.cover) > 4.0 * own.cover);
    REQUIRE(clearance - own.cover + clearance_below - below.cover - stretched(below.edge_limit) > 4.0 * below.cover);
    REQUIRE(own.ball >= own.zone);
    REQUIRE(own.ball >= own.edge_limit + own.cover);
    REQUIRE(epsilon * (below.ball + 1.0 - 2.0 * below.cover) >= 4.0 * own.cover);
    clearance_below = clearance;
  }
}

TEST_CASE("A level holds exactly its balls, and an edge to each near point that no other edge serves") {
  const Graph graph = GENERATE(test::grid(3, 200), grid_family(500, 3).graph);
  const AllDistances distance = all_distances(graph);
  const test::BuiltLabels built("nets", graph, {.epsilon = 1});
  const NetArrays nets(built.arrays());
  const Thinning thinning(1);
  using Entries = std::vector<std::pair<PointIndex, Distance>>;
  std::vector<LevelEdge> unpacked;
  int served_by_detour = 0;
  for (const Level& level : nets.levels()) {
    const std::span<const Vertex> points = level.vertex.all();
    for (PointIndex tail = 0; tail < points.size(); ++tail) {
      const std::vector<Distance>& from_tail = distance[points[tail]];
      const std::span<const LevelEdge> edges = level.edges_of(tail, unpacked);
      Entries ball;
      int wrong = 0;
      for (PointIndex head = 0; head < points.size(); ++head) {
        const Distance apart = from_tail[points[head]];
        if (apart <= level.scale.ball) ball.emplace_back(head, apart);
        int own_edges = 0;
        bool is_served = false;
        bool is_on_the_way = false;
        for (const LevelEdge edge : edges) {
          const Distance through = edge.length + distance[points[edge.head]][points[head]];
          own_edges += edge.head == head ? 1 : 0;
          wrong += edge.head == head && edge.length != apart ? 1 : 0;
          is_served = is_served || through <= apart + thinning.allowance(edge.length);
          is_on_the_way = is_on_the_way || (edge.head != head && through == apart);
        }
        const bool is_near = head != tail && apart <= level.scale.edge_limit;
        wrong += (is_near && !is_served) || own_edges > (is_near && !is_on_the_way ? 1 : 0) ? 1 : 0;
        served_by_detour += is_near && own_edges == 0 && !is_on_the_way ? 1 : 0;
      }
      REQUIRE(wrong == 0);
      Entries stored;
      const Ball near = level.ball_of(tail);
      for (std::size_t i = 0; i < near.points.size(); ++i) stored.emplace_back(near.points[i], near.hops[i]);
      REQUIRE(stored == ball);
    }
  }
  CHECK(served_by_detour > 0);
}

TEST_CASE("Packed edges come back whole, and a torn one is damage") {
  const std::vector<LevelEdge> edges{{0, 1}, {63, 127}, {127, 128}, {0x8000'007F, 70'000}, {0xFFFF'FFFE, 0x7FFF'FFFF}};
  std::vector<std::uint8_t> bytes;
  pack_edges(100, edges, bytes);
  std::vector<LevelEdge> unpacked;
  unpack_edges(100, bytes, unpacked);
  CHECK(std::ranges::equal(unpacked, edges, {}, &LevelEdge::head, &LevelEdge::head));
  CHECK(std::ranges::equal(unpacked, edges, {}, &LevelEdge::length, &LevelEdge::length));
  bytes.pop_back();
  CHECK_THROWS_AS(unpack_edges(100, bytes, unpacked), DamagedLabels);
}

// Were a label a fixed part of the graph, it would grow as the graph does.
TEST_CASE("On grids, a label grows by about as much for each doubling of the side") {
  std::vector<double> means;
  for (const Vertex side : {40, 80, 160}) {
    const test::BuiltLabels built("nets", test::grid(side, side), {.epsilon = 1000, .routing = false});
    means.push_back(built.labels().label_sizes().value().mean_bytes);
  }
  CAPTURE(means);
  CHECK(means[2] - means[1] < 1.5 * (means[1] - means[0]));
  CHECK(means[2] < 2 * means[1]);
}

TEST_CASE("Label sizes are those of the listed labels, and grow far slower than a ring") {
  std::vector<double> means;
  for (const Vertex vertex_count : {500, 4000}) {
    const test::BuiltLabels built("nets", test::ring(vertex_count), {.epsilon = 1});
    std::uint64_t total = 0;
    std::uint64_t largest = 0;
    for (Vertex vertex = 0; vertex < vertex_count; ++vertex) {
      Pieces pieces;
      built.labels().add_label(vertex, pieces);
      total += pieces.bytes();
      largest = std::max(largest, pieces.bytes());
    }
    const LabelSizes sizes = built.labels().label_sizes().value();
    CHECK(sizes.mean_bytes == Approx(static_cast<double>(total) / vertex_count));
    CHECK(sizes.largest_bytes == largest);
    means.push_back(sizes.mean_bytes);
  }
  CHECK(means[1] < 2 * means[0]);
}

TEST_CASE("The labels are the same for any number of threads, and near their estimate") {
  const Network network = grid_family(70 * 70, 2);
  const BuildOptions options{.epsilon = 1};
  const test::BuiltLabels built("nets", network.graph, options);
  CHECK(tbb::task_arena(1).execute([&] { return test::BuiltLabels("nets", network.graph, options).hash(); }) ==
        built.hash());

  double bytes = 0;
  for (const auto& [name, array] : built.arrays().arrays()) {
    if (name.starts_with("labels/")) bytes += static_cast<double>(array.shape.bytes());
  }
  const auto estimate = static_cast<double>(
      dynamic_cast<const WholeGraphScheme&>(*find_scheme("nets")).estimate(network, options, 1).label_bytes);
  CHECK(estimate < 1.5 * bytes);
  CHECK(bytes < 1.5 * estimate);
}

TEST_CASE("The doubling dimension tells a ring from a grid, and a grid from a hypercube") {
  CHECK(Hierarchy::of(test::ring(3000)).doubling_dimension() == Approx(1).margin(0.3));
  CHECK(Hierarchy::of(test::grid(100, 100)).doubling_dimension() == Approx(2).margin(0.3));
  CHECK(Hierarchy::of(grid_family_of_dimension(4, 4096, 1).graph).doubling_dimension() > 3.5);
}

TEST_CASE("Facts and landmarks describe the levels") {
  const test::BuiltLabels built("nets", test::ring(500), {.epsilon = 1});
  const auto listed = built.labels().facts();
  const std::map<std::string, std::string> facts(listed.begin(), listed.end());
  CHECK(facts.at("level 0") == "500 points that cover within 0, 500 edges, 3500 distances up to 3");
  CHECK(std::stod(facts.at("doubling dimension")) == Approx(1).margin(0.4));

  const std::vector<Landmarks> nets = built.labels().landmarks(100);
  REQUIRE(nets.size() + 1 == std::stoul(facts.at("levels")));
  CHECK(nets.front().level == 0);
  CHECK(nets.front().vertices.size() < nets.back().vertices.size());
  CHECK(built.labels().landmarks(2).size() == 2);
}

TEST_CASE("Weighted and directed graphs are refused with what to use instead") {
  const auto [graph, cure] = GENERATE(table<Graph, std::string>({
      {test::grid(3, 3, 9), "--unweighted"},
      {test::two_way(2, {{0, 1, 0}}), "--unweighted"},
      {test::two_way(2, {{0, 1, 1}, {0, 1, 2}}), "--unweighted"},
      {Graph::from_arcs(2, std::vector<Arc>{{0, 1, 1}}), "--undirected"},
  }));
  const auto names_the_cures = Catch::Matches(".*add " + cure + " .* use --scheme cells");
  CHECK_THROWS_WITH(test::BuiltLabels("nets", graph), names_the_cures);
  if (!graph.is_symmetric()) return;
  CHECK_THROWS_WITH(
      dynamic_cast<const WholeGraphScheme&>(*find_scheme("nets")).estimate(Network::from_graph(graph), {}, 1),
      names_the_cures);
}

TEST_CASE("The grid family has every edge of H, about half of the rest of G, and no other") {
  const auto [dimension, side, vertex_count] =
      GENERATE(table<unsigned, Vertex, Vertex>({{2, 20, 400}, {2, 20, 370}, {4, 4, 256}}));
  const Graph graph = grid_family_of_dimension(dimension, vertex_count, 1).graph;
  REQUIRE(graph.vertex_count() == vertex_count);
  CHECK(graph.is_symmetric());
  int misplaced = 0;
  double optional = 0;
  double chosen = 0;
  for (Vertex u = 0; u < vertex_count; ++u) {
    for (Vertex v = 0; v < vertex_count; ++v) {
      Vertex largest = 0;
      Vertex sum = 0;
      for (Vertex x = u, y = v; x + y > 0; x /= side, y /= side) {
        const Vertex difference = std::max(x % side, y % side) - std::min(x % side, y % side);
        largest = std::max(largest, difference);
        sum += difference;
      }
      const bool joined = graph.lightest(u, v) == 1;
      if (largest == 1 && 2 * sum > dimension) {
        ++optional;
        chosen += joined ? 1 : 0;
      } else if (joined != (largest == 1)) {
        ++misplaced;
      }
    }
  }
  CHECK(misplaced == 0);
  CHECK(chosen / optional == Approx(0.5).margin(0.06));
}

TEST_CASE("The grid family follows its seed and refuses impossible shapes") {
  CHECK(grid_family(100, 1).fingerprint() == grid_family(100, 1).fingerprint());
  CHECK(grid_family(100, 1).fingerprint() != grid_family(100, 2).fingerprint());
  CHECK_THROWS_AS(grid_family(0, 1), UsageError);
  CHECK_THROWS_AS(grid_family_of_dimension(3, 27, 1), UsageError);
}

}  // namespace
}  // namespace byway::nets
