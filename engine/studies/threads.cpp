#include "engine/studies/threads.h"

#include <omp.h>

#include <atomic>
#include <exception>

#include "engine/parallel/interrupt.h"

namespace byway::studies {

void for_each_on_threads(std::size_t count, int threads, const std::function<void(std::size_t, int)>& work) {
  std::exception_ptr failure;
  std::atomic<std::size_t> failed_item = count;
  const std::atomic<bool>* const stop = InterruptWhen::current();
#pragma omp parallel for schedule(dynamic) num_threads(threads) if (count > 1)
  for (std::size_t item = 0; item < count; ++item) {
    try {
      const InterruptWhen with_the_caller(stop);
      if (item < failed_item) work(item, omp_get_thread_num());
    } catch (...) {
#pragma omp critical
      if (item < failed_item) {
        failed_item = item;
        failure = std::current_exception();
      }
    }
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace byway::studies
