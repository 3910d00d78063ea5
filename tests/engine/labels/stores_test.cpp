#include <catch2/catch.hpp>

#include "engine/core/error.h"
#include "engine/labels/memory_store.h"
#include "engine/labels/sparse_store.h"

namespace byway::test {
namespace {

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

}  // namespace
}  // namespace byway::test
