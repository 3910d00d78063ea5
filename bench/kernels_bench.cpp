// Each vector kernel of `cells` beside its scalar twin. The arguments are the row length and whether SIMD is on.
#include <vector>

#include "bench/verdict.h"
#include "engine/core/random.h"
#include "kernels/hub_scan.h"
#include "kernels/min_plus.h"
#include "kernels/relax.h"

namespace byway::bench {
namespace {

using namespace kernels;

template <class T>
std::vector<T> random_lanes(std::size_t count, std::uint64_t seed) {
  Random random(seed);
  std::vector<T> lanes(count + kOverreadBytes);
  for (T& lane : lanes) lane = random.below(T{60'000});
  return lanes;
}

/// Times `run(kernels)`, and compares its result with the scalar twin's.
template <class Kernels, class Run>
void measure(benchmark::State& state, const Run& run) {
  const Kernels chosen = state.range(1) != 0 ? Kernels::simd() : Kernels::scalar();
  const auto expected = run(Kernels::scalar());
  bool is_right = true;
  for ([[maybe_unused]] const auto turn : state) is_right = run(chosen) == expected && is_right;
  require_right(state, is_right);
}

void hub_scan(benchmark::State& state) {
  const std::size_t count = state.range(0);
  const auto bases = random_lanes<std::uint32_t>(2 * count, 1);
  const auto offsets = random_lanes<std::uint16_t>(2 * count, 2);
  measure<HubScanKernels>(state, [&](HubScanKernels kernels) {
    return kernels.narrow.scan({bases.data(), offsets.data()}, {&bases[count], &offsets[count]}, count);
  });
}

void eliminate(benchmark::State& state) {
  const std::size_t size = state.range(0);
  const auto front = random_lanes<std::uint64_t>(size * size, 1);
  measure<MinPlusKernels>(state, [&](MinPlusKernels kernels) {
    std::vector<std::uint64_t> matrix = front;
    kernels.eliminate(matrix.data(), size, size, size * 3 / 4);
    return matrix;
  });
}

void combine(benchmark::State& state) {
  constexpr std::size_t kTerms = 10;
  const std::size_t count = state.range(0);
  const auto rows = random_lanes<std::uint64_t>(kTerms * count, 1);
  std::vector<WeightedRow> terms;
  for (std::size_t term = 0; term < kTerms; ++term) terms.push_back({&rows[term * count], term});
  measure<MinPlusKernels>(state, [&](MinPlusKernels kernels) {
    std::vector<std::uint64_t> row(count);
    kernels.combine(row.data(), terms, count);
    return row;
  });
}

void relax(benchmark::State& state) {
  const std::size_t count = state.range(0);
  const auto row = random_lanes<std::uint32_t>(count, 1);
  auto potentials = random_lanes<std::uint64_t>(count, 2);
  std::vector<std::uint64_t> keys(count);
  measure<RelaxKernels>(state, [&](RelaxKernels kernels) {
    std::ranges::fill(keys, kInfinite<std::uint64_t>);
    return kernels.narrow({keys.data(), potentials.data(), count}, count, row.data(), 5);
  });
}

}  // namespace
}  // namespace byway::bench

int main(int argc, char** argv) {
  using namespace byway::bench;
  benchmark::Initialize(&argc, argv);
  for (const auto& [name, kernel] :
       {std::pair("hub_scan", &hub_scan), {"eliminate", &eliminate}, {"combine", &combine}, {"relax", &relax}}) {
    benchmark::RegisterBenchmark(name, kernel)->ArgNames({"lanes", "simd"})->ArgsProduct({{32, 128}, {0, 1}});
  }
  return run_benchmarks();
}
