#include <tbb/parallel_for.h>

#include <catch2/catch.hpp>
#include <numeric>

#include "engine/core/error.h"
#include "engine/labels/memory_store.h"
#include "engine/labels/stage_arrays.h"
#include "engine/parallel/workshop.h"

namespace byway::test {
namespace {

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

}  // namespace
}  // namespace byway::test
