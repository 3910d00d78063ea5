// Hints that memory will soon be read. They read nothing and cannot fault, so any address will do.
#pragma once

#include <algorithm>
#include <cstddef>

namespace byway {

inline void prefetch_line(const void* address) {
  __builtin_prefetch(address);
  // Otherwise GCC finds that a function which only prefetches has no effect, and drops the calls to it.
  asm volatile("");
}

/// Up to two lines take no branch.
[[gnu::always_inline]] inline void prefetch_bytes(const void* first, std::size_t count) {
  constexpr std::size_t kLineBytes = 64;
  const char* bytes = static_cast<const char*>(first);
  prefetch_line(bytes);
  prefetch_line(bytes + std::min(count, kLineBytes));
  prefetch_line(bytes + count);
  for (std::size_t byte = 2 * kLineBytes; byte < count; byte += kLineBytes) prefetch_line(bytes + byte);
}

}  // namespace byway
