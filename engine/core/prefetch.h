// Hints that memory will soon be read. They read nothing and cannot fault, so any address will do.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>

namespace byway {

/// The sum is of integers, since a pointer may not leave its array.
inline void prefetch_line(const void* first, std::uint64_t offset) {
  __builtin_prefetch(std::bit_cast<const void*>(std::bit_cast<std::uintptr_t>(first) + offset));
  // Otherwise GCC finds that a function which only prefetches has no effect, and drops the calls to it.
  asm volatile("");
}

/// Up to two lines take no branch.
[[gnu::always_inline]] inline void prefetch_bytes(const void* first, std::size_t count) {
  constexpr std::size_t kLineBytes = 64;
  prefetch_line(first, 0);
  prefetch_line(first, std::min(count, kLineBytes));
  prefetch_line(first, count);
  for (std::size_t byte = 2 * kLineBytes; byte < count; byte += kLineBytes) prefetch_line(first, byte);
}

}  // namespace byway
