#include <tbb/global_control.h>

#include <catch2/catch.hpp>
#include <thread>

#include "engine/core/error.h"
#include "tests/engine/live/random_feed.h"
#include "tests/support/graphs.h"

namespace byway::test {
namespace {

using Kind = ClosureName::Kind;

constexpr live::RebuildOptions kNoRebuilds{.after_updates = ~std::uint64_t{0}};

/// TBB's library is not instrumented, so ThreadSanitizer would not see how its workers synchronize. Without them, the
/// threads are those of the dynamic oracle.
struct WithoutWorkers {
  tbb::global_control limit{tbb::global_control::max_allowed_parallelism, 1};
};

/// Goes on until both counts are reached.
void follow(RandomFeed& feed, int updates, std::uint64_t swaps = 0) {
  for (int step = 0; step < updates || feed.labels().counts().swaps < swaps; ++step) {
    CAPTURE(step);
    if (step < updates || step % 4 == 0) feed.update();
    const std::string fault = feed.query_fault();
    if (!fault.empty()) FAIL(fault);
    if (step >= updates) std::this_thread::sleep_for(std::chrono::microseconds(200));
  }
  CHECK(feed.labels().counts().swaps >= swaps);
}

ClosureName road(std::string_view u, std::string_view v) { return {Kind::kRoad, UserId::of(u), UserId::of(v)}; }
ClosureName node(std::string_view v) { return {Kind::kVertex, UserId::of(v)}; }

Distance distance(live::LiveLabels& labels, std::string_view source, std::string_view target) {
  return labels.distance(labels.ids().known(UserId::of(source)), labels.ids().known(UserId::of(target)), {});
}

/// Queries, which is all it takes, until the copy being built has been swapped in.
void await_swap(live::LiveLabels& labels, std::uint64_t swaps) {
  while (labels.counts().swaps < swaps) {
    labels.distance(0, 0, {});
    std::this_thread::yield();
  }
}

TEST_CASE_METHOD(WithoutWorkers, "Cells stay exact under every kind of update, with no rebuild") {
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Distance heaviest = seed % 3 == 0 ? Distance{1} << 48 : 20;
    const Graph graph = awkward_graph(static_cast<Vertex>(1 + seed * seed * 2), seed % 2 == 0, heaviest, random);
    RandomFeed feed("cells", graph, {.heaviest = heaviest}, kNoRebuilds, seed);
    follow(feed, 250);
  }
}

TEST_CASE_METHOD(WithoutWorkers, "Cells stay exact when long insertions make fronts too large to eliminate") {
  RandomFeed feed("cells", grid(40, 40, 50), {}, kNoRebuilds, 1);
  for (int round = 0; round < 14; ++round) {
    for (int update = 0; update < 150; ++update) feed.update();
    follow(feed, 4);
  }
}

TEST_CASE_METHOD(WithoutWorkers, "A sketch keeps its stretch under every kind of update, and past its capacity") {
  const bool is_planar = GENERATE(true, false);
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    CAPTURE(is_planar, seed);
    const Graph graph = is_planar ? grid(9, 9, 50, seed) : grid(60, 3);
    RandomFeed feed(is_planar ? "planar" : "nets", graph, {.heaviest = is_planar ? 50U : 4U}, kNoRebuilds, seed);
    for (int update = 0; update < 18; ++update) {
      follow(feed, 1);
      for (int query = 0; query < 3; ++query) CHECK(feed.query_fault().empty());
    }
    CHECK(feed.labels().counts().graph_searches == 0);
    follow(feed, 100);
    CHECK(feed.labels().counts().graph_searches > 0);
  }
}

TEST_CASE_METHOD(WithoutWorkers, "The sketch itself answers, before and after each swap", "[threads]") {
  const std::string scheme = GENERATE("planar", "nets");
  CAPTURE(scheme);
  FeedStyle style{.stays_in_class = true};
  if (scheme == "nets") style.lightest = style.heaviest = 1;
  RandomFeed feed(scheme, grid(12, 12, style.heaviest), style, {.after_updates = 1}, 5);
  for (int round = 0; round < 8; ++round) {
    const std::uint64_t swaps = feed.labels().counts().swaps;
    follow(feed, 8);
    await_swap(feed.labels(), swaps + 1);
  }
  CHECK(feed.labels().counts().graph_searches == 0);
}

TEST_CASE_METHOD(WithoutWorkers, "Long streams are answered rightly across swaps, and can be saved", "[threads]") {
  const std::string scheme = GENERATE("cells", "planar", "nets");
  const bool stays_in_class = GENERATE(true, false);
  CAPTURE(scheme, stays_in_class);
  FeedStyle style{.stays_in_class = stays_in_class};
  if (scheme == "nets" && stays_in_class) style.lightest = style.heaviest = 1;
  const Graph graph = scheme == "cells" ? grid(22, 22, 50) : grid(9, 9, scheme == "nets" ? 1 : 50);
  RandomFeed feed(scheme, graph, style, {.after_updates = 10}, 7);
  follow(feed, scheme == "cells" ? 1500 : 300, 6);

  const bool has_left_class = scheme != "cells" && !stays_in_class;
  CHECK(feed.labels().take_remarks().empty() != has_left_class);
  const LabelSet saved(feed.labels().build_labels());
  CHECK(saved.traits().name == (has_left_class ? "cells" : scheme));
  CHECK(feed.matches(saved.catalog().network()));
}

TEST_CASE_METHOD(WithoutWorkers, "Planar labels give way to cells while a crossing lasts", "[threads]") {
  live::LiveLabels labels(labels_of("planar", grid(6, 6)), {.after_updates = 1});
  labels.add(road("8", "29"), 1);
  CHECK(distance(labels, "8", "29") == 1);
  await_swap(labels, 1);
  CHECK(distance(labels, "1", "36") == 5);
  CHECK(labels.take_remarks().size() == 1);

  labels.remove(road("8", "29"));
  await_swap(labels, 2);
  CHECK(within_stretch(distance(labels, "1", "36"), 10, 0.5));
  CHECK(labels.take_remarks().empty());
  CHECK(labels.build_labels()->text("scheme") == "planar");
}

TEST_CASE_METHOD(WithoutWorkers, "Nothing waits for a rebuild, and the new copy catches up with what it missed",
                 "[threads]") {
  const Graph graph = ring(100);
  const auto labels = labels_of("nets", graph);
  std::promise<void> release;
  std::atomic<int> builds = 0;
  const auto builder = [&, released = release.get_future().share()](const Graph& snapshot, const auto& is_cancelled) {
    if (++builds == 1) throw Error("no luck");
    released.wait();
    return live::Recipe(*labels).build_oracle(snapshot, is_cancelled);
  };
  live::DynamicOracle oracle(graph, live::open_oracle(labels, graph), builder, {.after_updates = 1});

  // Grows a one-way path from vertex 0.
  Vertex end = 0;
  Vertex next = 100;
  const auto extend = [&] {
    oracle.update(std::vector<live::Change>{{end, next, 2}});
    end = next++;
    CHECK(oracle.distance({0, end}) == 2 * (end - 99));
  };
  extend();
  std::vector<std::string> remarks;
  for (; remarks.empty(); remarks = oracle.take_remarks()) oracle.distance({0, 0});
  CHECK_THAT(remarks.front(), Catch::Contains("no luck"));

  while (end < 400) extend();
  CHECK(oracle.counts().swaps == 0);
  release.set_value();
  while (oracle.counts().swaps == 0) oracle.distance({0, 0});
  const std::uint64_t searches = oracle.counts().graph_searches;
  extend();
  CHECK(oracle.distance({end, 0}) == kUnreachable);
  CHECK(oracle.counts().graph_searches == searches);
}

TEST_CASE_METHOD(WithoutWorkers, "A cancelled rebuild stops") {
  const Graph graph = grid(12, 12);
  const auto labels = labels_of(GENERATE("cells", "planar", "nets"), graph);
  CHECK_THROWS(live::Recipe(*labels).build_oracle(graph, true));
}

TEST_CASE_METHOD(WithoutWorkers, "An invalid update changes nothing") {
  live::LiveLabels labels(labels_of("cells", ring(6)), kNoRebuilds);
  labels.remove(node("6"));
  const std::string before = labels.build_labels()->text("graph_fingerprint");
  CHECK_THROWS_AS(labels.add_vertex(UserId::of("1")), QueryError);
  CHECK_THROWS_AS(labels.add(road("1", "7"), 1), QueryError);
  CHECK_THROWS_AS(labels.add(road("1", "6"), 1), QueryError);
  CHECK_THROWS_AS(labels.add(road("1", "3"), kPathLimit / 2), QueryError);
  CHECK_THROWS_AS(labels.set(road("1", "2"), kPathLimit / 2), QueryError);
  CHECK_THROWS_AS(labels.set(road("1", "3"), 1), QueryError);
  CHECK_THROWS_AS(labels.set(node("1"), 1), QueryError);
  CHECK_THROWS_AS(labels.remove(road("5", "6")), QueryError);
  CHECK_THROWS_AS(labels.remove(node("6")), QueryError);
  CHECK_THROWS_AS(labels.remove({Kind::kEdge, UserId::of("13")}), QueryError);
  CHECK(labels.build_labels()->text("graph_fingerprint") == before);
  CHECK(distance(labels, "1", "5") == 4);
}

TEST_CASE_METHOD(WithoutWorkers, "Vertices that come and go take bounded room") {
  constexpr std::size_t kRemembered = live::VertexIds::kRememberedRemovals;
  live::LiveLabels labels(labels_of("cells", ring(6)), kNoRebuilds);
  labels.remove(node("6"));
  for (std::size_t i = 0; i < kRemembered + 100; ++i) {
    const std::string id = fmt::format("van{}", i);
    labels.add_vertex(UserId::of(id));
    if (i < 50 || i > kRemembered) {
      labels.add(road(id, i < 50 ? "1" : "3"), 10);
      CHECK(distance(labels, id, "4") == (i < 50 ? 13 : 11));
    }
    labels.remove(node(id));
  }
  CHECK(labels.ids().count() == 6 + kRemembered + 1);
  CHECK_FALSE(labels.ids().find(UserId::of("van99")));
  CHECK(distance(labels, "van100", "van100") == kUnreachable);
  CHECK(distance(labels, "6", "1") == kUnreachable);
}

}  // namespace
}  // namespace byway::test
