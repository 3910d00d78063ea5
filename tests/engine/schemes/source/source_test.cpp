#include <tbb/global_control.h>

#include <catch2/catch.hpp>
#include <map>

#include "engine/graph/generators/lower_bound_family.h"
#include "engine/schemes/source/preservers.h"
#include "engine/schemes/source/subgraph.h"
#include "tests/support/built_labels.h"
#include "tests/support/graphs.h"
#include "tests/support/reference.h"

namespace byway::test {
namespace {

/// Named by vertices, so that it means the same in a graph and in its subgraph.
struct Failure {
  enum class Kind { kVertex, kArcs, kLightestArc, kRoad };
  Kind kind;
  Vertex tail;
  Vertex head = kNoVertex;

  Failures in(const Graph& graph) const {
    Failures failures;
    if (kind == Kind::kVertex) failures.vertices.insert(tail);
    if (kind == Kind::kArcs) failures.close_arcs(graph, tail, head);
    if (kind == Kind::kLightestArc) failures.close_lightest(graph, tail, head);
    if (kind == Kind::kRoad) failures.close_road(graph, tail, head);
    return failures;
  }
};

std::vector<Failure> every_failure(const Graph& graph) {
  using Kind = Failure::Kind;
  std::vector<Failure> failures;
  for (Vertex tail = 0; tail < graph.vertex_count(); ++tail) {
    failures.push_back({Kind::kVertex, tail});
    for (const ArcIndex a : graph.arcs_from(tail)) {
      const bool is_parallel = a > graph.first_out[tail] && graph.head[a] == graph.head[a - 1];
      failures.push_back({is_parallel ? Kind::kLightestArc : Kind::kArcs, tail, graph.head[a]});
      if (tail < graph.head[a]) failures.push_back({Kind::kRoad, tail, graph.head[a]});
    }
  }
  return failures;
}

Graph dense_digraph(Vertex vertex_count, Random& random) {
  std::vector<Arc> arcs;
  for (Vertex tail = 0; tail < vertex_count; ++tail) {
    for (Vertex head = 0; head < vertex_count; ++head) arcs.push_back({tail, head, 1 + random.below(Distance{10'000})});
  }
  return Graph::from_arcs(vertex_count, arcs);
}

/// A spine from vertex 0, each of whose vertices has a way, the dearer the higher it is, to the spine's end. That end
/// is the only door to a chain of non-tree arcs, so many long detours share their vertices and must be cut.
Graph funnel(Vertex spine, Vertex chain, Random& random) {
  std::vector<Arc> arcs;
  for (Vertex v = 0; v < spine; ++v) {
    arcs.push_back({v, v + 1, 1});
    arcs.push_back({v, spine + 1, Distance{spine - v} * (1000 + random.below(3U))});
  }
  for (Vertex v = spine + 1; v <= spine + chain; ++v) {
    arcs.push_back({spine, v, 1});
    if (v < spine + chain) arcs.push_back({v, v + 1, 1 + random.below(Distance{3000})});
  }
  return Graph::from_arcs(spine + chain + 1, arcs);
}

/// Checks the labels, their routes and the subgraph, for every `stride`-th target.
class Trial {
 public:
  Trial(const Graph& graph, Vertex source, double epsilon)
      : graph_(graph),
        source_(source),
        epsilon_(epsilon),
        built_("source", graph, {.epsilon = epsilon, .source = source}),
        subgraph_(source::fault_tolerant_subgraph(graph, source, epsilon)),
        intact_(true_distances(graph, source, {})) {}

  void check(const Failure& failure, Vertex first_target = 0, Vertex stride = 1) const {
    const Failures failures = failure.in(graph_);
    const std::vector<Distance> truth = true_distances(graph_, source_, failures);
    const std::vector<Distance> in_subgraph = true_distances(subgraph_, source_, failure.in(subgraph_));
    Query query{source_, first_target, failures.closures(graph_)};
    for (; query.target < graph_.vertex_count(); query.target += stride) {
      const Vertex v = query.target;
      const Distance answer = built_.distance(query);
      const Route route = built_.route(query);
      const std::string fault = route_fault(graph_, source_, v, failures, route);
      if (extra_cost_is_close(answer, truth[v], v) && extra_cost_is_close(route.distance, truth[v], v) &&
          fault.empty() && within_stretch(in_subgraph[v], truth[v], epsilon_)) {
        continue;
      }
      FAIL(source_ << " to " << v << " without " << failures.describe() << " is " << truth[v] << ", but " << answer
                   << " by labels, " << route.distance << " by route and " << in_subgraph[v] << " in the subgraph; "
                   << fault);
    }
  }

  const BuiltLabels& built() const { return built_; }

 private:
  /// Implies the bound on the whole distance.
  bool extra_cost_is_close(Distance answer, Distance truth, Vertex target) const {
    if (answer == kUnreachable || truth == kUnreachable || answer < truth) return answer == truth;
    return within_stretch(answer - intact_[target], truth - intact_[target], epsilon_);
  }

  const Graph& graph_;
  Vertex source_;
  double epsilon_;
  BuiltLabels built_;
  Graph subgraph_;
  std::vector<Distance> intact_;
};

TEST_CASE("labels, routes and the subgraph keep their bound for every target and every failure of small digraphs") {
  const double epsilon = GENERATE(1e-12, 0.1, 1.0, 50.0);
  Random random(static_cast<std::uint64_t>(epsilon * 10));
  for (Vertex n = 1; n <= 40; n += 1 + n / 12) {
    const Distance heaviest = n % 3 == 0 ? 2 : n % 3 == 1 ? 1000 : kPathLimit / (n + 1);
    const Graph graph = awkward_graph(n, n % 4 == 0, heaviest, random);
    const Trial trial(graph, random.below(n), epsilon);
    for (const Failure& failure : every_failure(graph)) trial.check(failure);
    SUCCEED();
  }
}

TEST_CASE("they keep it where the tree is deep and the work falls into many units") {
  Random random(3);
  const int kind = GENERATE(0, 1, 2, 3);
  const Graph graph = kind == 0   ? grid(12, 200, 1000)
                      : kind == 1 ? grid(50, 50)
                      : kind == 2 ? ring(600, 9)
                                  : awkward_graph(2500, false, 100, random);
  const Trial trial(graph, 5, 0.3);
  for (int round = 0; round < 40; ++round) {
    const std::vector<Vertex> path = true_route(graph, 5, random.below(graph.vertex_count()), {}).vertices;
    if (path.size() < 2) continue;
    const std::size_t step = 1 + random.below(path.size() - 1);
    const Failure failure{round % 2 == 0 ? Failure::Kind::kVertex : Failure::Kind::kRoad, path[step], path[step - 1]};
    trial.check(failure, path.back() % 23, 23);
    const Query query{5, path.back(), failure.in(graph).closures(graph)};
    REQUIRE(trial.built().distance_from_own_labels(query) == trial.built().distance(query));
  }
}

TEST_CASE("they keep it where detours are cut over several rounds") {
  Random random(4);
  const Graph graph = funnel(40, 120, random);
  const Trial trial(graph, 0, GENERATE(0.01, 0.5, 3.0));
  for (Vertex v = 0; v < graph.vertex_count(); v += v < 45 ? 1 : 9) trial.check({Failure::Kind::kVertex, v}, v % 3, 3);
  trial.check({Failure::Kind::kArcs, 40, 150});
  const ArraySet& arrays = trial.built().arrays();
  CHECK(arrays.stored("labels/routing/leg").shape.rows > arrays.stored("labels/detour_weight").shape.rows);
}

TEST_CASE("cutting bounds how many suffixes pass through one vertex") {
  const Graph graph = ring(1000);
  const source::SourceTree tree(graph, 0);
  MemoryCheckpoint checkpoint;
  Progress progress;
  Workshop workshop(Team(), checkpoint, progress);
  const source::Detours detours(tree, tree.pivots_below(), workshop);
  std::vector<source::DetourId> wanted = detours.around_tree_arc();
  std::erase(wanted, source::kNoDetour);

  // Uncut, 499 detours would pass the far end. The load is 2, and sequences are halved at most 10 times.
  const auto suffixes = source::preserve(detours, wanted, tree.size(), [](source::DetourId id) { return id; });
  std::map<Vertex, int> frequency;
  for (const source::Suffix& suffix : std::span(suffixes).first(wanted.size())) {
    for (auto id = suffix.detour; id != suffix.first; id = detours[id].prefix) {
      ++frequency[detours[detours[id].prefix].head];
    }
  }
  CHECK(std::ranges::max(std::views::values(frequency)) <= 2 * 10 * 10);
}

TEST_CASE("one search serves a whole chain, so a long ring takes a few units of work") {
  const source::SourceTree tree(ring(200'000), 0);
  MemoryCheckpoint checkpoint;
  Progress progress;
  Workshop workshop(Team(), checkpoint, progress);
  const source::Detours detours(tree, tree.pivots_below(), workshop);
  CHECK(workshop.units_computed() <= 4);
  CHECK(detours.size() == 199'999);
}

TEST_CASE("a long ring's detours are cut without walking each of them") {
  const source::SourceTree tree(ring(100'000), 0);
  MemoryCheckpoint checkpoint;
  Progress progress;
  Workshop workshop(Team(), checkpoint, progress);
  const source::Detours detours(tree, tree.pivots_below(), workshop);
  std::vector<source::DetourId> wanted = detours.around_tree_arc();
  std::erase(wanted, source::kNoDetour);

  // Whole, they have 2.5 billion arcs.
  std::uint64_t arcs = 0;
  for (const auto& suffix : source::preserve(detours, wanted, tree.size(), [](source::DetourId id) { return id; }))
    arcs += detours[suffix.detour].arc_count - detours[suffix.first].arc_count + 1;
  CHECK(arcs <= std::uint64_t{2} * 17 * 17 * tree.size());
}

TEST_CASE("they keep their bound on chains with chords, spurs and one-way stretches") {
  Random random(6);
  for (Vertex n = 8; n < 40; n += 2) {
    std::vector<Arc> arcs;
    for (Vertex v = 0; v < n; ++v) {
      arcs.push_back({v, (v + 1) % n, random.below(Distance{9})});
      if (!random.chance(0.05)) arcs.push_back({(v + 1) % n, v, random.below(Distance{9})});
    }
    for (Vertex chord = 0; chord < n % 5; ++chord) arcs.push_back({random.below(n), random.below(n + 1), 20});
    const Graph graph = Graph::from_arcs(n + 1, arcs);
    const Trial trial(graph, 0, 0.1);
    for (const Failure& failure : every_failure(graph)) trial.check(failure);
    SUCCEED();
  }
}

// The detours into the funnel's door all differ, but only one of each class of length may be kept.
TEST_CASE("the subgraph's in-degree follows the number of weight classes, not the graph's in-degree") {
  Random random(7);
  const Vertex spine = GENERATE(200U, 1600U);
  const Graph subgraph = source::fault_tolerant_subgraph(funnel(spine, 1, random), 0, 1).reversed();
  std::size_t in_degree = 0;
  for (Vertex v = 0; v < subgraph.vertex_count(); ++v)
    in_degree = std::max<std::size_t>(in_degree, subgraph.arcs_from(v).size());

  // The lengths span a factor of `spine`, a class is √2 − 1 of an octave, and one arc is the tree's.
  const auto octaves = static_cast<std::size_t>(std::bit_width(spine)) + 1;
  CHECK(in_degree <= 3 * octaves + 1);
  CHECK(in_degree >= octaves - 2);
}

TEST_CASE("a detour that costs nothing extra is not rounded up") {
  const Graph diamond = two_way(4, {{0, 1, 0}, {0, 2, 0}, {1, 3, 1}, {2, 3, 1}});
  const BuiltLabels built("source", diamond, {.epsilon = 0.5, .source = 0});
  for (const Vertex closed : {1U, 2U}) CHECK(built.distance({0, 3, {.vertices = {closed}}}) == 1);
}

TEST_CASE("the subgraph of a dense digraph is sparse") {
  Random random(5);
  const Graph graph = dense_digraph(80, random);
  const Trial trial(graph, 0, 0.1);
  for (Vertex v = 0; v < 80; ++v) trial.check({Failure::Kind::kVertex, v});
  const Graph subgraph = source::fault_tolerant_subgraph(graph, 0, 0.1);
  CHECK(subgraph.arc_count() < 4 * 80);
  for (Vertex tail = 0; tail < 80; ++tail) {
    for (const ArcIndex a : subgraph.arcs_from(tail))
      CHECK(subgraph.weight[a] == graph.lightest(tail, subgraph.head[a]));
  }
}

TEST_CASE("every arc of the lower-bound family is needed, and is kept") {
  const Graph graph = lower_bound_family(GENERATE(2U, 9U, 40U), 7).graph;
  const Vertex chain = std::min(16U, graph.vertex_count() / 2);
  CHECK(graph.arc_count() == chain * (graph.vertex_count() - chain) + chain - 1);
  CHECK(source::fault_tolerant_subgraph(graph, 0, GENERATE(0.1, 1.0)).head == graph.head);
  for (Vertex exit = 1; exit < chain; ++exit) {
    Failures failures{.vertices = {exit}};
    const Distance with_arc = true_distances(graph, 0, failures).back();
    failures.close_arcs(graph, exit - 1, graph.vertex_count() - 1);
    CHECK(true_distances(graph, 0, failures).back() > 2 * with_arc);
  }
}

TEST_CASE("the labels do not depend on the number of threads") {
  const Graph graph = grid(60, 50, 20);
  const std::uint64_t hash = BuiltLabels("source", graph, {.source = 0}).hash();
  const tbb::global_control one_thread(tbb::global_control::max_allowed_parallelism, 1);
  CHECK(BuiltLabels("source", graph, {.source = 0}).hash() == hash);
}

TEST_CASE("what the labels cannot answer is an error that names the cure") {
  const Graph graph = ring(6);
  const BuiltLabels built("source", graph, {.source = 0, .routing = false});
  const ClosedLink first{0, 1, 1, kUnreachable};
  const ClosedLink second{1, 2, 1, kUnreachable};
  CHECK(built.distance({0, 2, {.links = {first}}}) == 4);
  CHECK_THROWS_WITH(built.distance({1, 2}), Catch::Contains("--scheme cells"));
  for (const Closures& two : {Closures{{3, 4}, {}}, Closures{{3}, {first}}, Closures{{}, {first, second}}}) {
    CHECK_THROWS_WITH(built.distance({0, 2, two}), Catch::Contains("--scheme cells"));
  }
  CHECK_THROWS_WITH(built.route({0, 2}), Catch::Contains("--no-routing"));
  CHECK_THROWS_WITH(BuiltLabels("source", graph), Catch::Contains("--source"));
  CHECK_THROWS_AS(source::fault_tolerant_subgraph(graph, 0, 0), UsageError);
  CHECK_THROWS_AS(lower_bound_family(1, 1), UsageError);
}

}  // namespace
}  // namespace byway::test
