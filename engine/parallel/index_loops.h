// Loops over indexes on all threads, for bodies that take nanoseconds.
#pragma once

#include <tbb/parallel_for.h>
#include <tbb/parallel_reduce.h>

#include <cstddef>
#include <cstdint>
#include <functional>

namespace byway {

using IndexRun = tbb::blocked_range<std::size_t>;

inline IndexRun indexes_below(std::size_t count) {
  constexpr std::size_t kIndexesInTask = 4096;
  return {0, count, kIndexesInTask};
}

template <class Body>
void for_each_index(std::size_t count, const Body& body) {
  tbb::parallel_for(indexes_below(count), [&](const IndexRun& run) {
    for (std::size_t i = run.begin(); i != run.end(); ++i) body(i);
  });
}

/// `join` must be associative, and `neutral` must change nothing.
template <class Value, class ValueAt, class Join>
Value join_over_indexes(std::size_t count, const Value& neutral, const ValueAt& value_at, const Join& join) {
  const auto join_run = [&](const IndexRun& run, Value value) {
    for (std::size_t i = run.begin(); i != run.end(); ++i) value = join(value, value_at(i));
    return value;
  };
  return tbb::parallel_reduce(indexes_below(count), neutral, join_run, join);
}

template <class ValueAt>
std::uint64_t sum_over_indexes(std::size_t count, const ValueAt& value_at) {
  return join_over_indexes(count, std::uint64_t{0}, value_at, std::plus<std::uint64_t>());
}

/// The least index for which `holds` is true, or `count`. It is called for every index.
template <class Holds>
std::size_t first_index_where(std::size_t count, const Holds& holds) {
  return join_over_indexes(
      count, count, [&](std::size_t i) { return holds(i) ? i : count; },
      [](std::size_t a, std::size_t b) { return a < b ? a : b; });
}

}  // namespace byway
