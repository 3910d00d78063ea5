#include <catch2/catch.hpp>

#include "engine/labels/build.h"
#include "engine/labels/memory_store.h"
#include "engine/schemes/registry.h"
#include "engine/schemes/spot_check.h"
#include "tests/support/graphs.h"

namespace byway::test {
namespace {

TEST_CASE("the spot check passes sound labels, and catches those of other weights") {
  const auto store = std::make_shared<MemoryStore>();
  build_in_memory(*find_scheme("cells"), Network::from_graph(grid(12, 12, 50, 1)), {}, *store);
  const LabelSet labels(store);
  CHECK(spot_check(labels, Network::from_graph(grid(12, 12, 50, 1)), 10) == 200);
  CHECK_THROWS_WITH(spot_check(labels, Network::from_graph(grid(12, 12, 50, 2)), 10),
                    Catch::Contains("but Dijkstra finds"));
}

TEST_CASE("the spot check obeys the driving rules, and catches labels that do not") {
  Network ruled = Network::from_graph(grid(12, 12, 50, 1));
  for (Vertex v = 13; v < 130; v += 5) ruled.rules.turns.push_back({{v - 1, v, v + 1}});
  std::erase_if(ruled.rules.turns, [](const TurnRule& rule) { return rule.path[0] / 12 != rule.path[2] / 12; });
  const auto labels_of = [](const Network& network) {
    const auto store = std::make_shared<MemoryStore>();
    build_in_memory(*find_scheme("cells"), network, {.fold = true}, *store);
    return std::make_unique<LabelSet>(store);
  };
  CHECK(spot_check(*labels_of(ruled), ruled, 10) == 200);
  CHECK_THROWS_WITH(spot_check(*labels_of(Network::from_graph(ruled.graph)), ruled, 10),
                    Catch::Contains("but Dijkstra finds"));
}

}  // namespace
}  // namespace byway::test
