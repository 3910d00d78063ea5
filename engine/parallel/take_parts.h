#pragma once

#include <tbb/parallel_for.h>

#include <functional>

#include "engine/parallel/growing_array.h"

namespace byway {

/// Moves the items of `array_of(part)` to the end of `all`, for each of `parts` and on all threads. The parts keep
/// their memory, to be filled again.
template <class T, class Part, class ArrayOf>
void take_parts(GrowingArray<T>& all, std::span<Part> parts, const ArrayOf& array_of) {
  std::vector<std::size_t> starts{all.size()};
  for (Part& part : parts) starts.push_back(starts.back() + std::invoke(array_of, part).size());
  all.resize(starts.back());
  tbb::parallel_for(std::size_t{0}, parts.size(), [&](std::size_t p) {
    GrowingArray<T>& items = std::invoke(array_of, parts[p]);
    std::ranges::copy(items, all.data() + starts[p]);
    items.resize(0);
  });
}

}  // namespace byway
