#include "engine/parallel/workshop.h"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <numeric>
#include <queue>

#include "engine/parallel/interrupt.h"

namespace byway {
namespace {

std::vector<std::size_t> all_units(std::size_t count) {
  std::vector<std::size_t> units(count);
  std::iota(units.begin(), units.end(), std::size_t{0});
  return units;
}

std::vector<std::size_t> costliest_first(std::vector<std::size_t> units, std::span<const double> costs) {
  std::ranges::stable_sort(units, [&](std::size_t a, std::size_t b) { return costs[a] > costs[b]; });
  return units;
}

/// A failing task cancels the loops nested in its siblings, which then return early without throwing. Under a context
/// of its own, a unit runs to its end or throws, so half a result is never saved.
Parcel run_whole(const std::function<Parcel()>& work) {
  Parcel result;
  tbb::task_group_context context(tbb::task_group_context::isolated);
  tbb::this_task_arena::isolate([&] {
    tbb::parallel_for(
        0, 1, [&](int) { result = work(); }, context);
  });
  return result;
}

}  // namespace

std::vector<int> balance(std::span<const double> costs, int ranks) {
  std::vector<int> owners(costs.size());
  using Load = std::pair<double, int>;
  std::priority_queue<Load, std::vector<Load>, std::greater<>> loads;
  for (int rank = 0; rank < ranks; ++rank) loads.emplace(0, rank);
  for (const std::size_t unit : costliest_first(all_units(costs.size()), costs)) {
    const auto [load, lightest] = loads.top();
    loads.pop();
    loads.emplace(load + costs[unit], lightest);
    owners[unit] = lightest;
  }
  return owners;
}

Stage Workshop::share(const std::string& name, std::span<const double> costs, const UnitWork& work) {
  // Finished units cost next to nothing, so what is left is what gets balanced.
  std::vector<double> remaining(costs.begin(), costs.end());
  for (std::size_t unit = 0; unit < costs.size(); ++unit) {
    if (checkpoint_.inherited(Stage::key(name, unit))) remaining[unit] /= 100;
  }
  Stage stage = plan(name, balance(remaining, team_.size()));
  run(stage, all_units(costs.size()), remaining, work);
  return stage;
}

void Workshop::run(Stage& stage, std::vector<std::size_t> units, std::span<const double> costs, const UnitWork& work) {
  std::erase_if(units, [&](std::size_t unit) { return !stage.is_mine(unit); });
  units = costliest_first(std::move(units), costs);
  for (const std::size_t unit : units) progress_.expect(costs[unit]);

  std::atomic<std::size_t> started = 0;
  tbb::parallel_for(
      std::size_t{0}, units.size(),
      [&](std::size_t /*turn*/) {
        const std::size_t unit = units[started++];
        stage.sizes_[unit] = remember(Stage::key(stage.name_, unit), [&] { return work(unit); }).sizes();
        progress_.advance(costs[unit]);
      },
      tbb::simple_partitioner());
}

std::optional<Parcel> Workshop::recall(const std::string& key) {
  poll_interrupt();
  std::optional<Parcel> found = checkpoint_.find(key);
  if (found) ++reused_;
  return found;
}

Parcel Workshop::remember(const std::string& key, const std::function<Parcel()>& work) {
  if (std::optional<Parcel> found = recall(key)) return std::move(*found);
  Parcel result = run_whole(work);
  keep(key, result);
  return result;
}

void Workshop::keep(const std::string& key, const Parcel& result) {
  checkpoint_.save(key, result);
  ++computed_;
}

}  // namespace byway
