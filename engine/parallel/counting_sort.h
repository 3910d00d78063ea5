// A counting sort on all threads.
#pragma once

#include <tbb/parallel_scan.h>
#include <tbb/task_arena.h>

#include <atomic>

#include "engine/core/error.h"
#include "engine/parallel/growing_array.h"
#include "engine/parallel/index_loops.h"

namespace byway {

/// Calls `put(i, place)` for each i below `count`, with places in the order of `key_at(i)`, which is below `key_count`.
/// Returns where each key starts, and `count` at the end. Items with one key keep their order only on one thread.
template <class KeyAt, class Put>
std::vector<std::uint32_t> counting_sort(std::size_t count, std::size_t key_count, const KeyAt& key_at,
                                         const Put& put) {
  narrow<std::uint32_t>(count);
  std::vector<std::uint32_t> starts;
  resize_on_threads(starts, key_count + 1);
  // One thread is spared the cost of an atomic.
  const bool is_shared = tbb::this_task_arena::max_concurrency() > 1;
  const auto step = [&](std::size_t i, std::uint32_t change) {
    std::uint32_t& counter = starts[key_at(i)];
    return is_shared ? std::atomic_ref(counter).fetch_add(change, std::memory_order_relaxed) + change
                     : counter += change;
  };
  for_each_index(count, [&](std::size_t i) { step(i, 1); });
  const auto sum_up = [&](const IndexRun& keys, std::uint32_t sum, bool is_final) {
    for (std::size_t key = keys.begin(); key != keys.end(); ++key) {
      sum += starts[key];
      if (is_final) starts[key] = sum;
    }
    return sum;
  };
  tbb::parallel_scan(indexes_below(starts.size()), std::uint32_t{0}, sum_up, std::plus<std::uint32_t>());
  // Each key's places fill from their end.
  for_each_index(count, [&](std::size_t i) { put(count - 1 - i, step(count - 1 - i, -std::uint32_t{1})); });
  return starts;
}

}  // namespace byway
