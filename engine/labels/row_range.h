// Arrays that hold a run of rows for each item. Their index gives where each item's rows start, and then their total.
#pragma once

#include <cstdint>

namespace byway {

struct RowRange {
  std::uint64_t begin;
  std::uint64_t count;

  /// From two successive entries of an index.
  template <class Bounds>
  static RowRange between(const Bounds& bounds) {
    return {bounds[0], bounds[1] - bounds[0]};
  }
};

template <class Index>
RowRange rows_of(const Index& index, std::uint64_t item) {
  return RowRange::between(index.slice(item, 2));
}

}  // namespace byway
