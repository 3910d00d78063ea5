// Large arrays that threads fill, each a run of them, with a result that does not depend on the threads.
#pragma once

#include <tbb/task_arena.h>

#include <algorithm>
#include <memory>
#include <span>
#include <vector>

#include "engine/parallel/index_loops.h"
#include "engine/parallel/team.h"

namespace byway {

template <class T>
struct UninitializingAllocator : std::allocator<T> {
  template <class U>
  struct rebind {
    using other = UninitializingAllocator<U>;
  };

  template <class U, class... Arguments>
  void construct(U* item, Arguments&&... arguments) {
    if constexpr (sizeof...(Arguments) > 0) std::construct_at(item, std::forward<Arguments>(arguments)...);
  }
};

/// A vector of plain values that does not fill new items, so that the threads which do are the first to touch its
/// pages.
template <class T>
using Buffer = std::vector<T, UninitializingAllocator<T>>;

/// The items below a count, cut into runs of `length`.
class Chunks {
 public:
  static constexpr std::size_t kUsualLength = 8192;

  explicit Chunks(std::size_t items, std::size_t length = kUsualLength) : items_(items), length_(length) {}

  /// For work that needs a large table for each chunk. Its result must not depend on their number.
  static Chunks one_for_each_thread(std::size_t items) {
    return Chunks(items, std::max(items / tbb::this_task_arena::max_concurrency() + 1, kUsualLength));
  }

  std::size_t count() const { return (items_ + length_ - 1) / length_; }

  /// Calls `work(chunk, items)` on any thread.
  template <class Work>
  void for_each(const Work& work) const {
    tbb::parallel_for(std::size_t{0}, count(), [&](std::size_t chunk) {
      work(chunk, Share{chunk * length_, std::min(items_, (chunk + 1) * length_)});
    });
  }

 private:
  std::size_t items_;
  std::size_t length_;
};

}  // namespace byway
