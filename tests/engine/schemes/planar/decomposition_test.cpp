// The separator tree, and what the labels hold for each of its regions.
#include <catch2/catch.hpp>
#include <cmath>

#include "engine/schemes/planar/fault_label.h"
#include "tests/engine/schemes/planar/planar_graphs.h"
#include "tests/support/built_labels.h"
#include "tests/support/reference.h"

namespace byway::planar {
namespace {

template <class Check>
void for_each_decomposition(Check check) {
  Random random(11);
  for (int round = 0; round < 36; ++round) {
    CAPTURE(round);
    const Graph graph = test::some_planar_graph(round, round < 12 ? 20 : 700, random).simplified();
    check(graph, test::decomposition_of(graph));
  }
}

bool is_inner(const Members& members, Place place) { return members.find(place) < members.inner_count(); }

/// The deepest level that splits into two thirds allow.
double level_bound(const Graph& graph) {
  return std::log(graph.vertex_count() + graph.arc_count() / 2.0) / std::log(1.5) + 1;
}

TEST_CASE("Every vertex is on one tail, and every tail is a shortest path") {
  for_each_decomposition([](const Graph& graph, const Decomposition& tree) {
    Place next = 0;
    for (const Region& region : tree.regions) {
      for (int tail = 0; tail < 2; ++tail) {
        if (region.tail_sizes[tail] == 0) continue;
        const Place top = region.first_place + region.tail_begin(tail);
        REQUIRE(top == next);
        Distance length = 0;
        while (++next < top + region.tail_sizes[tail]) {
          length = add(length, graph.lightest(tree.vertex_at[next - 1], tree.vertex_at[next]));
          REQUIRE(tree.positions[next].depth - tree.positions[top].depth == length);
        }
        if (region.level < 4)
          REQUIRE(test::true_distances(graph, tree.vertex_at[top], {})[tree.vertex_at[next - 1]] == length);
      }
    }
    REQUIRE(next == graph.vertex_count());
    REQUIRE(std::set(tree.vertex_at.begin(), tree.vertex_at.end()).size() == next);
  });
}

TEST_CASE("Every edge is on a tail or is the link of exactly one region") {
  for_each_decomposition([](const Graph& graph, const Decomposition& tree) {
    std::vector<Arc> edges;
    edges.reserve(graph.arc_count() / 2);
    for (const Link& link : tree.links)
      edges.push_back({tree.vertex_at[link.from], tree.vertex_at[link.to], link.weight});
    for (Place place = 1; place < graph.vertex_count(); ++place) {
      if (tree.positions[place].tail == place) continue;
      edges.push_back({tree.vertex_at[place - 1], tree.vertex_at[place],
                       tree.positions[place].depth - tree.positions[place - 1].depth});
    }
    const Graph rebuilt = test::two_way(graph.vertex_count(), edges);
    REQUIRE(rebuilt.head == graph.head);
    REQUIRE(rebuilt.weight == graph.weight);
  });
}

TEST_CASE("A frame separates its cluster from the rest, and its segments end at apices") {
  for_each_decomposition([](const Graph& graph, const Decomposition& tree) {
    int faults = 0;
    for (const Members& members : tree.members) {
      const auto require_member = [&](Place place) { faults += members.find(place) == members.count() ? 1 : 0; };
      for (Place place = members.first_place; place < members.first_place + members.cluster_size; ++place) {
        for (const ArcIndex arc : graph.arcs_from(tree.vertex_at[place]))
          require_member(tree.place_of[graph.head[arc]]);
      }
      for (const Place place : members.frame) {
        if (tree.positions[place].tail != place) require_member(place - 1);
        if (place + 1 < graph.vertex_count() && tree.positions[place + 1].tail != place + 1) require_member(place + 1);
      }
    }
    REQUIRE(faults == 0);
  });
}

TEST_CASE("Property 1: a separator has at most 2 level + 1 apices, which its children inherit") {
  std::size_t apices = 0;
  for_each_decomposition([&](const Graph&, const Decomposition& tree) {
    for (const Region& region : tree.regions) {
      REQUIRE(region.apex_count <= (region.level == 0 ? 0 : 2 * (region.level - 1) + 1));
      apices += region.apex_count;
    }
  });
  CHECK(apices > 1000);
}

TEST_CASE("Properties 2 and 3: the regions in which a vertex is no apex form at most two root paths") {
  std::size_t vertices_on_two_paths = 0;
  for_each_decomposition([&](const Graph& graph, const Decomposition& tree) {
    // Property 2 says that once a vertex is in two sibling regions, it never is again. So the subtree of its regions
    // forks at most once; and it is a subtree, because inner parts are nested.
    std::vector<int> forks(graph.vertex_count());
    int not_nested = 0;
    for (RegionIndex parent = 0; parent < tree.regions.size(); ++parent) {
      const auto [left, right] = tree.regions[parent].children;
      for (const RegionIndex child : {left, right}) {
        if (child == kNoRegion) continue;
        for (std::uint32_t member = 0; member < tree.members[child].inner_count(); ++member) {
          const Place place = tree.members[child].place_of(member);
          if (!is_inner(tree.members[parent], place)) ++not_nested;
          if (child == left && right != kNoRegion && is_inner(tree.members[right], place)) ++forks[place];
        }
      }
    }
    REQUIRE(not_nested == 0);
    REQUIRE(std::ranges::max(forks) <= 1);
    vertices_on_two_paths += std::ranges::count(forks, 1);
  });
  CHECK(vertices_on_two_paths > 1000);
}

TEST_CASE("Property 4: the tree has logarithmic depth, and the regions have O(n log n) members in all") {
  for_each_decomposition([](const Graph& graph, const Decomposition& tree) {
    const std::uint32_t height = std::ranges::max(tree.regions, {}, &Region::level).level;
    REQUIRE(height <= level_bound(graph));
    REQUIRE(tree.slot_count <= (2 * height + 1) * 3 * graph.vertex_count());
  });
}

/// From a member to every place, by paths through the region's inner part.
std::vector<Distance> distances_in_region(const Graph& graph, const Decomposition& tree, const Members& members,
                                          Place from) {
  test::Failures outside;
  for (Place place = 0; place < graph.vertex_count(); ++place) {
    if (!is_inner(members, place)) outside.vertices.insert(tree.vertex_at[place]);
  }
  const std::vector<Distance> by_vertex = test::true_distances(graph, tree.vertex_at[from], outside);
  std::vector<Distance> by_place;
  by_place.reserve(by_vertex.size());
  for (const Vertex vertex : tree.vertex_at) by_place.push_back(by_vertex[vertex]);
  return by_place;
}

TEST_CASE("A vertex's covers and nets are as fine on every tail of its regions as the proof needs") {
  const double epsilon = GENERATE(0.1, 1.0);
  Random random(5);
  for (int round = 0; round < 6; ++round) {
    const Graph graph = round == 5 ? test::grid(150, 8, 20) : test::some_planar_graph(round, 500, random);
    const Decomposition tree = test::decomposition_of(graph);
    const test::BuiltLabels built("planar", graph, {.epsilon = epsilon, .routing = false});
    const LabelReader labels(built.arrays());
    const double reach = labels.tolerances().net.value();
    for (int sample = 0; sample < 10; ++sample) {
      const Place vertex = random.below(graph.vertex_count());
      std::vector<NetPoint> net;
      append_net_points(labels, vertex, net);
      int poorly_covered = 0;
      int far_from_net = 0;
      for (const Membership& membership : labels.memberships(vertex)) {
        const Region& region = tree.regions[membership.region];
        const auto truth = distances_in_region(graph, tree, tree.members[membership.region], vertex);
        const auto covers = labels.tail_distances(membership);
        for (Portal portal = 0; portal < region.tail_end(1); ++portal) {
          const Place place = region.first_place + portal;
          const Position position = tree.positions[place];
          const Distance estimate = covers[region.tail_of(portal)].at(position.depth);
          if (!test::within_stretch(estimate, truth[place], epsilon / 2)) ++poorly_covered;
          const auto is_near = [&](const NetPoint& point) {
            const Position other = tree.positions[point.place];
            const auto gap =
                static_cast<double>(std::max(other.depth, position.depth) - std::min(other.depth, position.depth));
            return point.place == place ||
                   (other.tail == position.tail && gap < static_cast<double>(estimate) * reach / (1 - reach));
          };
          if (estimate != kUnreachable && std::ranges::none_of(net, is_near)) ++far_from_net;
        }
      }
      CAPTURE(epsilon, round, vertex);
      REQUIRE(poorly_covered == 0);
      REQUIRE(far_from_net == 0);
    }
  }
}

TEST_CASE("The constants satisfy the inequalities of the proof") {
  for (const double epsilon : {1e-12, 1e-6, 0.01, 0.1, 0.5, 1.0, 2.0, 1e300}) {
    const Tolerances tolerances = Tolerances::for_epsilon(epsilon);
    const double cover = 1 + tolerances.cover.value();
    const double stretch = 1 + std::min(epsilon, Tolerances::kLargestEpsilon);
    CHECK((1 + tolerances.sweep.value()) * (1 + tolerances.thinning.value()) <= cover);
    CHECK(cover * (1 + tolerances.acceptable.value()) <= stretch);

    // The offsets that nets of this precision leave, given that the last piece's were no larger.
    const double precision = tolerances.net.value() / (1 - tolerances.net.value());
    const double slope = precision * cover * cover * (1 + cover);
    const double offsets = (slope + precision * cover) / (1 - 2 * slope);
    CHECK(offsets >= 0);
    CHECK(cover + (stretch + cover) * offsets <= stretch);
  }
}

}  // namespace
}  // namespace byway::planar
