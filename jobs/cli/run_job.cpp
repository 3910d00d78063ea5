#include "jobs/cli/run_job.h"

#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <chrono>
#include <cstdlib>
#include <exception>
#include <future>
#include <mutex>
#include <thread>

#include "engine/core/error.h"
#include "engine/parallel/cores.h"
#include "engine/parallel/interrupt.h"
#include "engine/parallel/session.h"
#include "io/store/label_writer.h"
#include "jobs/cli/console.h"
#include "jobs/cli/last_words.h"

namespace byway::jobs {
namespace {

struct Outcome {
  Ending ending = Ending::kSuccess;
  std::string message;
};

template <class Work>
void with_threads(int threads, const Work& work) {
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, threads);
  tbb::task_arena(threads).execute(work);
}

template <class Work>
Outcome outcome_of(const Work& work) {
  try {
    work();
    return {};
  } catch (const Interrupted& interrupted) {
    if (!interrupted.by_signal()) return {Ending::kPeerEnded};
    return {Ending::kSignal,
            "stopped by a signal; finished work is kept, and the same command with --resume continues"};
  } catch (const UsageError& error) {
    return {Ending::kMisuse, error.what()};
  } catch (const std::bad_alloc&) {
    return {Ending::kFailure, "out of memory"};
  } catch (const std::logic_error& error) {
    return {Ending::kFailure, fmt::format("internal error: {}", error.what())};
  } catch (const std::exception& error) {
    // TBB's exception has no type of its own.
    if (!std::string_view(error.what()).starts_with("pthread_create")) return {Ending::kFailure, error.what()};
    return {Ending::kFailure, "cannot start a thread; lower --threads, or raise the limits on memory and processes"};
  }
}

/// TBB's threads start each other, and nothing catches their failure to. The launcher ends the other ranks.
[[noreturn]] void end_on_uncaught_exception() {
  static std::mutex only_the_first;
  only_the_first.lock();
  const std::exception_ptr uncaught = std::current_exception();
  if (!uncaught) std::abort();
  say(outcome_of([&] { std::rethrow_exception(uncaught); }).message);
  std::_Exit(kFailure);
}

ExitStatus status_of(Ending ending, ExitStatus on_success) {
  if (ending == Ending::kSuccess) return on_success;
  return ending == Ending::kSignal ? kResumable : ending == Ending::kMisuse ? kMisuse : kFailure;
}

}  // namespace

bool is_first_rank() { return Launch::detect().rank == 0; }

ExitStatus end_before_mpi(ExitStatus status) {
  constexpr std::chrono::seconds kTimeToSpeak{2};
  if (status != kSuccess && !is_first_rank()) std::this_thread::sleep_for(kTimeToSpeak);
  return status;
}

ExitStatus run_job(Command& command, int threads) {
  const Launch launch = command.is_collective() ? Launch::detect() : Launch();
  if (launch.lacks_mpi) {
    if (launch.rank == 0)
      say("the tasks of this srun cannot reach each other; add --mpi=pmix, or set BYWAY_MPI=off if they are meant to "
          "run apart");
    return end_before_mpi(kMisuse);
  }
  explain_fatal_signals(launch.rank);
  std::set_terminate(end_on_uncaught_exception);
  if (command.is_resumable()) interrupt_on_signals();
  if (launch.has_peers) io::start_hdf5();

  const auto prepare = [&] {
    if (launch.rank == 0) with_threads(share_cores(Team(), threads, false).threads, [&] { command.prepare(); });
  };
  std::future<void> prepared = std::async(launch.has_peers ? std::launch::async : std::launch::deferred, prepare);
  Session session(launch);

  ExitStatus status = kSuccess;
  const Outcome outcome = outcome_of([&] {
    session.watch_for_failures();
    prepared.get();
    const CoreShare cores = share_cores(session.node_team(), threads, launch.launched);
    if (!cores.warning.empty() && command.is_threaded()) say(cores.warning);
    with_threads(cores.threads, [&] { status = command.run({session.team(), cores.threads}); });
  });

  const Session::Verdict verdict = session.conclude(outcome.ending);
  if (verdict.mine && !outcome.message.empty()) {
    const bool names_rank = session.team().rank() > 0 && outcome.ending == Ending::kFailure;
    say(names_rank ? fmt::format("rank {}: {}", session.team().rank(), outcome.message) : outcome.message);
  }
  if (verdict.ending != Ending::kSuccess) silence_fatal_signals();
  status = status_of(verdict.ending, status);
  session.close(verdict, status);
  return status;
}

}  // namespace byway::jobs
