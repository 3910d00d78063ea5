#include "jobs/library/supervised.h"

#include <tbb/task_arena.h>

#include <future>

#include "engine/parallel/cores.h"
#include "engine/parallel/interrupt.h"
#include "jobs/library/translate_errors.h"

namespace byway::library {
namespace {

constexpr auto kReportInterval = std::chrono::milliseconds(50);

/// OpenMP ends the process if it cannot start a thread.
constexpr int kMostThreads = 1024;

/// However the caller leaves, the work stops before what it uses is gone.
struct Job {
  std::atomic<bool> stops = false;
  std::future<void> result;

  ~Job() {
    stops = true;
    if (result.valid()) result.wait();
  }
};

}  // namespace

void run_supervised(const RunOptions& run, const std::string& first_task,
                    const std::function<void(int threads, Progress& progress)>& work) {
  if (run.threads < 0) throw Failure("the number of threads must be above 0");
  Progress progress(first_task);
  // TBB asks the process's first thread for the cores, and the job's thread inherits them.
  const AllOpenMpPlaces all_cores;
  Job job;
  const auto perform = [&] {
    const int threads = share_cores(Team(), std::min(run.threads, kMostThreads), false).threads;
    // A task that throws cancels its group, so TBB's workers need not see the flag.
    const InterruptWhen cancelled(&job.stops);
    with_public_errors([&] { tbb::task_arena(threads).execute([&] { work(threads, progress); }); });
  };
  job.result = with_public_errors([&] { return std::async(std::launch::async, perform); });
  while (run.progress && job.result.wait_for(kReportInterval) != std::future_status::ready) {
    const auto [task, share] = progress.state();
    if (!run.progress(task, share)) throw Cancelled("cancelled");
  }
  job.result.get();
}

}  // namespace byway::library
