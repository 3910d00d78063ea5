#include <catch2/catch.hpp>

#include "engine/graph/closures.h"
#include "engine/graph/network.h"
#include "tests/support/graphs.h"

namespace byway::test {
namespace {

TEST_CASE("a graph is symmetric when the lightest arcs agree, whatever the heavier ones do") {
  CHECK(Graph::from_arcs(2, std::vector<Arc>{{0, 1, 3}, {1, 0, 3}, {0, 1, 9}, {1, 1, 4}}).is_symmetric());
  CHECK_FALSE(Graph::from_arcs(2, std::vector<Arc>{{0, 1, 3}, {1, 0, 9}, {0, 1, 9}}).is_symmetric());
  CHECK_FALSE(Graph::from_arcs(2, std::vector<Arc>{{0, 1, 3}}).is_symmetric());
}

TEST_CASE("weights that could make a path wrap are refused") {
  CHECK_THROWS_WITH(Network::from_graph(two_way(3, {{0, 1, kPathLimit / 2}, {1, 2, kPathLimit / 2}})),
                    Catch::Contains("too large"));
}

TEST_CASE("ids keep their spelling") {
  const Names texts = Names::of_texts({"7", "007", "b", "7"});
  CHECK(texts.count == 3);
  CHECK(texts.name(*texts.find("007")) == "007");
  const Names numbers = Names::of_texts({"9000000000", "-4"});
  CHECK(numbers.kind == Names::Kind::kNumbers);
  CHECK(numbers.find("9000000000") == 1U);
  CHECK_FALSE(numbers.find("5"));
  CHECK(Names::of_numbers({3, 1, 2}).kind == Names::Kind::kRange);
}

TEST_CASE("of two closures of one link, the one that closes more stays") {
  Closures closures{.vertices = {4}, .links = {{1, 2, 5, 8}}};
  closures.add({.vertices = {2, 4}, .links = {{1, 2, 5, kUnreachable}}});
  CHECK(closures.vertices == std::vector<Vertex>{2, 4});
  CHECK(closures.weight_of(1, 2, 5) == kUnreachable);
  CHECK(closures.weight_of(2, 1, 5) == 5);
  CHECK_FALSE(closures.is_two_way());
}

}  // namespace
}  // namespace byway::test
