#include <catch2/catch.hpp>
#include <numeric>

#include "engine/core/random.h"
#include "kernels/hub_scan.h"
#include "kernels/min_plus.h"
#include "kernels/pack_rows.h"
#include "kernels/relax.h"
#include "kernels/sorted.h"
#include "kernels/source_lanes.h"
#include "tests/support/simd_targets.h"

namespace byway::kernels {
namespace {

using Wide = std::uint64_t;
using Row = std::vector<Wide>;
constexpr std::size_t kLongest = 115;

/// `count` lanes, a fifth of them infinite, then `tail` up to the end of what a kernel may read.
template <Lane T>
std::vector<T> random_row(std::size_t count, T tail, Random& random) {
  const T limit = random.chance(0.5) ? 20 : kFiniteLimit<T> - kLargestOffset;
  std::vector<T> row(count + kOverreadBytes / sizeof(T), tail);
  for (std::size_t i = 0; i < count; ++i) row[i] = random.chance(0.2) ? kInfinite<T> : random.below(limit);
  return row;
}

/// Requires that `run(kernels, count, random)` gives on every target what it gives with the scalar twin.
template <class Kernels, class Run>
void compare_with_scalar_twin(const Run& run) {
  test::with_scalar_twin_and_every_target([&] {
    for (std::size_t count = 1; count <= kLongest; ++count) {
      INFO(active_target() << ", " << count << " lanes");
      Random for_vector(count);
      Random for_scalar(count);
      REQUIRE(run(active<Kernels>(), count, for_vector) == run(Kernels::scalar(), count, for_scalar));
    }
  });
}

// Otherwise a run on an emulated processor could pass without ever reaching its vector instructions.
TEST_CASE("the best instruction set is the one that the caller expects") {
  const char* expected = std::getenv("BYWAY_EXPECTED_TARGET");
  CHECK_THAT(active_target(), Catch::StartsWith(expected == nullptr ? "" : expected));
}

TEST_CASE("the vector kernels are the default, and are not the scalar ones") {
  REQUIRE(simd_enabled());
  CHECK(active<HubScanKernels>().narrow.scan != HubScanKernels::scalar().narrow.scan);
  CHECK(active<MinPlusKernels>().eliminate != MinPlusKernels::scalar().eliminate);
  CHECK(active<RelaxKernels>().narrow != RelaxKernels::scalar().narrow);
}

TEST_CASE("elimination finds the way through an eliminated vertex") {
  constexpr Wide kNone = kInfinite<Wide>;
  test::with_scalar_twin_and_every_target([&] {
    Row matrix(3 * kPadLanes, kNone);
    matrix[0 * kPadLanes + 1] = 9;
    matrix[0 * kPadLanes + 2] = 3;
    matrix[2 * kPadLanes + 1] = 4;
    active<MinPlusKernels>().eliminate(matrix.data(), kPadLanes, 3, 2);
    CHECK(matrix[0 * kPadLanes + 1] == 7);
    CHECK(matrix[1 * kPadLanes + 0] == kNone);
  });
}

TEST_CASE("elimination and combination match their scalar twins") {
  compare_with_scalar_twin<MinPlusKernels>([](MinPlusKernels kernels, std::size_t count, Random& random) {
    const std::size_t stride = padded(count);
    Row matrix = random_row<Wide>(count * stride, 0, random);
    for (Wide& entry : matrix) entry = entry == kInfinite<Wide> ? entry : entry / kLongest / 2;
    kernels.eliminate(matrix.data(), stride, count, random.below(count));
    std::vector<WeightedRow> terms(random.below(6U));
    for (WeightedRow& term : terms) term = {matrix.data() + random.below(count) * stride, random.below(Wide{1000})};
    Row combined(stride);
    kernels.combine(combined.data(), terms, count);
    Row climbed(matrix.begin(), matrix.begin() + static_cast<std::ptrdiff_t>(stride));
    kernels.ascend(climbed.data(), matrix.data(), stride, count, random.below(count));
    return std::tuple(matrix, combined, climbed);
  });
}

TEST_CASE("distances in lanes of sources match their scalar twins") {
  compare_with_scalar_twin<SourceLaneKernels>([](SourceLaneKernels kernels, std::size_t count, Random& random) {
    std::vector<SourceLanes> by_hub(count);
    std::vector<std::uint16_t> hubs;
    for (std::size_t hub = 0; hub < count; ++hub) {
      std::copy_n(random_row<std::uint32_t>(kSourceLanes, 0, random).begin(), kSourceLanes, by_hub[hub].lanes.begin());
      if (random.chance(0.1)) hubs.push_back(static_cast<std::uint16_t>(hub));
    }
    const std::vector<std::uint32_t> bases = random_row<std::uint32_t>(2 * count, 0, random);
    std::vector<std::uint16_t> offsets(bases.size());
    for (std::size_t i = 0; i < bases.size(); ++i)
      offsets[i] = bases[i] == kInfinite<std::uint32_t> ? 0 : static_cast<std::uint16_t>(random.next());
    std::vector<PackedRow> rows;
    for (std::size_t i = 0; i < count; ++i) rows.push_back({&bases[i], &offsets[i]});
    std::vector<SourceLanes> extended(count + 1);
    kernels.extend(by_hub.data(), hubs, rows, extended.data());

    std::vector<std::uint32_t> order;
    while (order.size() < 3 * count)
      order.push_back(static_cast<std::uint32_t>(random.below(std::max<std::size_t>(count, 1))));
    Row dealt(kSourceLanes * (order.size() + 1), 9);
    kernels.deal(extended.data(), order, 1 + count % kSourceLanes, dealt.data(), order.size() + 1);
    return std::pair(extended, dealt);
  });
}

TEMPLATE_TEST_CASE("hub scans match their scalar twins, and ignore what follows a row", "", std::uint32_t,
                   std::uint64_t) {
  compare_with_scalar_twin<HubScanKernels>([](HubScanKernels kernels, std::size_t count, Random& random) {
    const std::array bases{random_row<TestType>(count, 0, random), random_row<TestType>(count, 0, random)};
    std::array<std::vector<std::uint16_t>, 2> offsets;
    for (std::size_t side = 0; side < 2; ++side) {
      offsets[side].resize(count + kOverreadBytes);
      for (std::size_t i = 0; i < count; ++i) {
        if (bases[side][i] != kInfinite<TestType>) offsets[side][i] = static_cast<std::uint16_t>(random.next());
      }
    }
    const PackedRowKernels packed = sizeof(TestType) == sizeof(Wide) ? kernels.wide : kernels.narrow;
    const PackedRow a{bases[0].data(), offsets[0].data()};
    const PackedRow b{bases[1].data(), offsets[1].data()};
    const std::array plain{random_row<Wide>(count, 0, random), random_row<Wide>(count, 0, random)};
    Row single{packed.scan(a, b, count), packed.scan(a, b, 0), 0, 0, 0};
    kernels.scan_each_plain(plain[0].data(), std::array{plain[1].data(), plain[0].data()}, count, &single[2]);
    kernels.scan_each_plain(plain[0].data(), std::array{plain[1].data()}, 0, &single[4]);
    std::vector<TestType> fused = bases[1];
    const bool fits = packed.fuse(a, count, random.below(kFiniteLimit<TestType> / 50), fused.data());

    Row each(4);
    packed.scan_each(a, std::array{b, a}, count, each.data());
    packed.scan_each(a, std::array{b, a}, 0, &each[2]);
    Row sums{5, 6, 7};
    const std::array<std::uint32_t, 3> counts{static_cast<std::uint32_t>(count), static_cast<std::uint32_t>(count / 2),
                                              0};
    packed.add_base_scans(a, std::array{b.base, a.base, b.base}.data(), counts, sums.data());
    Row entries(count + kPadLanes, 9);
    packed.unpack(a, count, entries.data());
    return std::tuple(single, each, sums, entries, fused, fits);
  });
}

TEST_CASE("counting hubs matches its scalar twin") {
  compare_with_scalar_twin<HubScanKernels>([](HubScanKernels kernels, std::size_t count, Random& random) {
    std::vector<std::uint32_t> vertices(count + kCountLanes, ~0U);
    const std::uint32_t first = random.chance(0.5) ? 0 : ~0U - 400;
    for (std::uint32_t& vertex : std::span(vertices).first(count)) vertex = first + random.below(300U);
    std::vector<std::uint32_t> counts(vertices.size(), 3);
    const bool goes_on = kernels.count_hubs({vertices.data(), count}, {first + 50, 200}, random.below(40U),
                                            {first + 100, random.below(9U)}, counts.data());
    return std::pair(counts, goes_on);
  });
}

TEST_CASE("relaxation matches its scalar twin, whatever follows the row") {
  compare_with_scalar_twin<RelaxKernels>([](RelaxKernels kernels, std::size_t count, Random& random) {
    Row potentials = random_row(count, kInfinite<Wide>, random);
    Row keys(potentials.size(), kInfinite<Wide>);
    const BoundaryKeys boundary{keys.data(), potentials.data(), count};
    const auto narrow_row = random_row<std::uint32_t>(count, ~0U, random);
    const Row wide_row = random_row<Wide>(count, ~Wide{0}, random);
    Row unpadded = random_row<Wide>(count, 0, random);
    const std::array results{kernels.narrow(boundary, count, narrow_row.data(), random.below(Wide{1} << 40)),
                             kernels.wide(boundary, random.below(count), wide_row.data(), random.below(Wide{30})),
                             kernels.least_but(unpadded.data(), count, random.below(count))};
    return std::tuple(results, keys, potentials, unpadded);
  });
}

TEST_CASE("a hub is found in its own lane, and never beyond the boundary") {
  test::with_scalar_twin_and_every_target([] {
    std::vector<std::uint16_t> hubs(kLongest + kOverreadBytes);
    std::iota(hubs.begin(), hubs.end(), 65'300);
    for (std::size_t lane = 0; lane < kLongest; ++lane) {
      REQUIRE(active<RelaxKernels>().find(hubs.data(), kLongest, hubs[lane]) == lane);
      REQUIRE(active<RelaxKernels>().find(hubs.data(), lane, hubs[lane]) >= lane);
    }
  });
}

TEST_CASE("the vector sort agrees with the standard one, with repeats and with the largest numbers") {
  test::with_scalar_twin_and_every_target([] {
    Random random(1);
    for (const std::size_t count : {0, 1, 2, 15, 16, 17, 100, 512, 513, 3000}) {
      for (const std::uint32_t limit : {1U, 5U, 2000U, 300'000U, ~0U}) {
        std::vector<std::uint32_t> numbers(count);
        for (std::uint32_t& number : numbers) number = count <= 513 && random.chance(0.1) ? ~0U : random.below(limit);
        std::vector<std::uint32_t> expected = numbers;
        std::ranges::sort(expected);
        sort(numbers);
        REQUIRE(numbers == expected);
      }
    }
  });
}

TEST_CASE("a range index finds the last range that starts at or below a number") {
  test::with_scalar_twin_and_every_target([] {
    Random random(1);
    RangeIndex index;
    for (const std::size_t count : {700, 1, 15, 16, 17, 256, 257}) {
      std::vector<std::uint32_t> starts{0};
      while (starts.size() < count) starts.push_back(starts.back() + random.below(3U));
      index.clear();
      for (const std::uint32_t start : starts) index.push_back(start);
      index.seal();
      std::vector<std::uint32_t> numbers(starts.back() + 3);
      std::iota(numbers.begin(), numbers.end(), ~0U);
      std::vector<std::uint32_t> ranges(numbers.size());
      index.locate(numbers, ranges.data());
      for (std::uint32_t& number : numbers) {
        number = static_cast<std::uint32_t>(std::ranges::upper_bound(starts, number) - starts.begin() - 1);
      }
      REQUIRE(ranges == numbers);
    }
  });
}

TEST_CASE("row packing matches its scalar twin, right up to the largest offset") {
  compare_with_scalar_twin<PackKernels>([](PackKernels kernels, std::size_t count, Random& random) {
    const Row first = random_row<Wide>(count, 7, random);
    Row low(first.size(), kInfinite<Wide>);
    Row high(first.size(), 0);
    REQUIRE(kernels.try_widen(low.data(), high.data(), first.data(), count));
    Row second = first;
    second[count] = kInfinite<Wide>;
    const std::size_t lane = random.below(count);
    second[lane] += kLargestOffset + 1;
    REQUIRE_FALSE(kernels.try_widen(low.data(), high.data(), second.data(), count));
    --second[lane];
    REQUIRE(kernels.try_widen(low.data(), high.data(), second.data(), count));
    std::vector<std::uint16_t> offsets(padded(count));
    kernels.subtract(second.data(), low.data(), count, offsets.data());
    REQUIRE(offsets[lane] == kLargestOffset);
    return std::tuple(low, high, offsets);
  });
}

}  // namespace
}  // namespace byway::kernels
