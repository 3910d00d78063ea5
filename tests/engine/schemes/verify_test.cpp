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
  CHECK(spot_check(labels, grid(12, 12, 50, 1), 10) == 200);
  CHECK_THROWS_WITH(spot_check(labels, grid(12, 12, 50, 2), 10), Catch::Contains("but Dijkstra finds"));
}

}  // namespace
}  // namespace byway::test
