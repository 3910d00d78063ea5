// Working space is kept from one query to the next, so that a query allocates nothing.
#pragma once

#include <algorithm>
#include <vector>

namespace byway::cells {

/// It never shrinks, so it is seldom initialized.
template <class T>
void grow_to(std::vector<T>& scratch, std::size_t size) {
  if (scratch.size() < size) [[unlikely]]
    scratch.resize(std::max<std::size_t>(size + size / 2, 32));
}

/// Up to this many lanes past the end are filled too.
inline constexpr std::size_t kFillBlock = 16;

/// In whole blocks, so that the loop's length seldom varies.
template <class T>
void fill_blocks(T* lanes, std::size_t count, T value) {
  for (std::size_t block = 0; block < count; block += kFillBlock) {
#pragma GCC unroll 16
    for (std::size_t lane = 0; lane < kFillBlock; ++lane) lanes[block + lane] = value;
  }
}

}  // namespace byway::cells
