#include "engine/parallel/growing_array.h"

#include <sys/mman.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <cstdlib>
#include <memory>
#include <new>

namespace byway {
namespace {

/// A multiple of every ordinary page size.
constexpr std::size_t kMappingStep = std::size_t{1} << 17;
constexpr std::size_t kHugeStep = std::size_t{1} << 21;

/// Page faults cost more than parsing does, and huge pages avoid nearly all of them. But the last one is partly waste.
constexpr std::size_t kLeastForHugePages = 2 * kHugeStep;

std::size_t mapping_size(std::size_t bytes) {
  const std::size_t step = bytes < kLeastForHugePages ? kMappingStep : kHugeStep;
  return (bytes + step - 1) / step * step;
}

}  // namespace

Remappable& Remappable::operator=(Remappable&& other) noexcept {
  Remappable old;
  for (Remappable* next : {&old, &other}) {
    std::swap(data_, next->data_);
    std::swap(size_, next->size_);
    std::swap(is_mapped_, next->is_mapped_);
  }
  return *this;
}

Remappable::~Remappable() {
  if (is_mapped_) {
    munmap(data_, size_);
  } else {
    std::free(data_);
  }
}

void Remappable::grow(std::size_t bytes) {
  bytes = std::max(bytes, size_ + size_ / 2);
  if (!is_mapped_ && bytes < kMappingStep) {
    void* larger = std::realloc(data_, bytes);
    if (larger == nullptr) throw std::bad_alloc();
    data_ = larger;
    size_ = bytes;
    return;
  }
  bytes = mapping_size(bytes);
  void* larger = is_mapped_ ? mremap(data_, size_, bytes, MREMAP_MAYMOVE)
                            : mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (larger == MAP_FAILED) throw std::bad_alloc();
  if (bytes >= kLeastForHugePages) madvise(larger, bytes, MADV_HUGEPAGE);
  if (!is_mapped_ && data_ != nullptr) {
    std::memcpy(larger, data_, size_);
    std::free(data_);
  }
  data_ = larger;
  size_ = bytes;
  is_mapped_ = true;
}

void Remappable::trim(std::size_t bytes) {
  if (bytes == 0) *this = Remappable();
  bytes = mapping_size(bytes);
  if (is_mapped_ && bytes < size_ && munmap(static_cast<char*>(data_) + bytes, size_ - bytes) == 0) size_ = bytes;
}

void touch_on_threads([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_POPULATE_WRITE
  if (tbb::this_task_arena::max_concurrency() == 1 || std::align(kHugeStep, kHugeStep, memory, bytes) == nullptr)
    return;
  tbb::parallel_for(std::size_t{0}, bytes / kHugeStep, [&](std::size_t page) {
    madvise(static_cast<char*>(memory) + page * kHugeStep, kHugeStep, MADV_POPULATE_WRITE);
  });
#endif
}

}  // namespace byway
