#include <tbb/parallel_for.h>

#include <catch2/catch.hpp>
#include <numeric>

#include "engine/core/error.h"
#include "engine/labels/build.h"
#include "engine/labels/sparse_store.h"
#include "engine/labels/stage_arrays.h"
#include "engine/schemes/registry.h"
#include "engine/schemes/spot_check.h"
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

TEST_CASE("a sparse store refuses every read outside its pieces") {
  MemoryStore whole;
  whole.put(Team(), "numbers", std::vector<std::uint32_t>{0, 10, 20, 30, 40, 50});
  Pieces pieces;
  for (const std::uint64_t row : {2, 1, 4}) pieces.add(whole.get<std::uint32_t>("numbers"), row, 1);
  const SparseStore part(whole, pieces);
  const auto numbers = part.get<std::uint32_t>("numbers");
  CHECK(numbers.slice(1, 2).back() == 20);
  CHECK_THROWS_AS(numbers[3], QueryError);
  CHECK_THROWS_AS(numbers.slice(2, 3), QueryError);
  CHECK_THROWS_AS(numbers[6], DamagedLabels);
  CHECK_THROWS_AS(part.get<std::uint64_t>("numbers"), DamagedLabels);
}

TEST_CASE("work is balanced by its cost on any number of ranks") {
  std::vector<double> costs(200);
  std::iota(costs.begin(), costs.end(), 1);
  for (const int ranks : {1, 3, 7, 16}) {
    std::vector<double> loads(ranks);
    const std::vector<int> owners = balance(costs, ranks);
    for (std::size_t unit = 0; unit < costs.size(); ++unit) loads[owners[unit]] += costs[unit];
    CHECK(std::ranges::max(loads) <= 1.02 * 20100 / ranks);
  }
}

TEST_CASE("a failed stage keeps only whole units, and running it again redoes none of them") {
  constexpr std::size_t kUnits = 40;
  constexpr std::uint32_t kItems = 20'000;
  MemoryCheckpoint checkpoint;
  Progress progress;
  const std::vector<double> costs(kUnits, 1);
  const auto work = [](std::size_t failing) {
    return [failing](std::size_t unit) {
      if (unit == failing) throw Error("unit {} fails", unit);
      std::vector<std::uint32_t> ones(kItems);
      tbb::parallel_for(0U, kItems, [&](std::uint32_t i) { ones[i] = 1; });
      return Parcel().put("ones", std::move(ones));
    };
  };
  Workshop first(Team(), checkpoint, progress);
  CHECK_THROWS_WITH(first.share("stage", costs, work(kUnits / 2)), "unit 20 fails");
  Workshop second(Team(), checkpoint, progress);
  const Stage stage = second.share("stage", costs, work(kUnits));
  CHECK(second.units_reused() == first.units_computed());
  CHECK(second.units_reused() > 0);

  MemoryStore store;
  write_running_totals(stage, "ones", store, "totals");
  CHECK(store.get<std::uint64_t>("totals").all().back() == kUnits * kItems);
}

TEST_CASE("a parcel survives its serial form, and a short one is refused") {
  Bytes bytes =
      Parcel().put("odd", std::vector<char>{'a', 'b', 'c'}).put("wide", std::vector<std::uint64_t>{7}).serialize();
  const Parcel parcel = Parcel::parse(bytes);
  CHECK(parcel.copy<char>("odd") == std::vector<char>{'a', 'b', 'c'});
  CHECK(parcel.get<std::uint64_t>("wide")[0] == 7);
  bytes.pop_back();
  CHECK_THROWS_AS(Parcel::parse(bytes), Error);
}

TEST_CASE("the spot check passes sound labels, and catches those of other weights") {
  const auto store = std::make_shared<MemoryStore>();
  build_in_memory(*find_scheme("cells"), Network::from_graph(grid(12, 12, 50, 1)), {}, *store);
  const LabelSet labels(store);
  CHECK(spot_check(labels, grid(12, 12, 50, 1), 10) == 200);
  CHECK_THROWS_WITH(spot_check(labels, grid(12, 12, 50, 2), 10), Catch::Contains("but Dijkstra finds"));
}

}  // namespace
}  // namespace byway::test
