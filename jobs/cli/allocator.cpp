// Page faults are a large part of a build's time, above all in virtual machines. So the program asks for huge pages
// under its large arrays. The library leaves its host's allocator alone.
#include <sys/mman.h>

#include <cstdlib>
#include <new>

namespace {

constexpr std::size_t kHugePageBytes = std::size_t{2} << 20;

}  // namespace

void* operator new(std::size_t bytes) {
  void* memory = nullptr;
  if (bytes < kHugePageBytes) {
    memory = std::malloc(bytes == 0 ? 1 : bytes);
  } else if (posix_memalign(&memory, kHugePageBytes, bytes) == 0) {
    madvise(memory, bytes, MADV_HUGEPAGE);
  }
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}

void operator delete(void* memory) noexcept { std::free(memory); }

void operator delete(void* memory, std::size_t /*bytes*/) noexcept { std::free(memory); }
