#include "jobs/cli/run_job.h"

#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <atomic>
#include <chrono>
#include <cstdlib>
#include <exception>
#include <future>
#include <mutex>

#include "engine/core/error.h"
#include "engine/parallel/cores.h"
#include "engine/parallel/interrupt.h"
#include "engine/parallel/session.h"
#include "io/store/label_file.h"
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

std::atomic<bool> is_first = true;

}  // namespace

bool is_first_rank() { return is_first; }

ExitStatus end_without_job(ExitStatus status, const std::function<void()>& explain) {
  const Launch launch = Launch::detect();
  std::once_flag explained;
  // A launcher ends all ranks when one fails, so a rank that cannot wait for the first must speak for itself.
  if (launch.rank == 0 || (status != kSuccess && !launch.uses_mpi)) std::call_once(explained, explain);
  if (status == kSuccess || !launch.uses_mpi) return status;

  // The launcher's other processes may be running something else, and never come.
  std::promise<void> met;
  const std::future<void> watchdog = std::async(std::launch::async, [&, meeting = met.get_future()] {
    constexpr std::chrono::seconds kPatience{10};
    if (meeting.wait_for(kPatience) == std::future_status::ready) return;
    std::call_once(explained, explain);
    std::_Exit(status);
  });
  Session session(launch);
  met.set_value();
  const Session::Verdict verdict = session.conclude(Ending::kMisuse);
  if (verdict.mine) std::call_once(explained, explain);
  session.close(verdict, status);
  return status;
}

ExitStatus run_job(Command& command, int threads) {
  const Launch launch = command.is_collective() ? Launch::detect() : Launch();
  if (launch.lacks_mpi) {
    say("the tasks of this srun cannot reach each other; add --mpi=pmix or --mpi=pmi2, or set BYWAY_MPI=on if MPI "
        "needs neither here, or BYWAY_MPI=off if the tasks are meant to run apart");
    return kMisuse;
  }
  is_first = launch.rank == 0;
  explain_fatal_signals(launch.rank);
  std::set_terminate(end_on_uncaught_exception);
  if (command.is_resumable()) interrupt_on_signals();
  if (launch.uses_mpi) io::start_hdf5();

  const auto prepare = [&] { with_threads(share_cores(Team(), threads, false).threads, [&] { command.prepare(); }); };
  const bool prepares_early = launch.uses_mpi && launch.rank == 0;
  std::future<void> prepared = std::async(prepares_early ? std::launch::async : std::launch::deferred, prepare);
  Session session(launch);
  const Team& team = session.team();
  is_first = team.rank() == 0;
  if (is_first) io::warn_of_unmapped_files(say);

  ExitStatus status = kSuccess;
  const Outcome outcome = outcome_of([&] {
    session.watch_for_failures();
    if (launch.uses_mpi) launch.require_agreement(team.rank(), team.size(), Session::mpi_library());
    if (is_first || prepares_early) prepared.get();
    const CoreShare cores = share_cores(session.node_team(), threads, launch.launched);
    if (!cores.warning.empty() && command.is_threaded()) say(cores.warning);
    with_threads(cores.threads, [&] { status = command.run({team, cores.threads}); });
    finish_results();
  });

  const Session::Verdict verdict = session.conclude(outcome.ending);
  if (verdict.mine && !outcome.message.empty()) {
    const bool names_rank = team.rank() > 0 && outcome.ending == Ending::kFailure;
    say(names_rank ? fmt::format("rank {}: {}", team.rank(), outcome.message) : outcome.message);
  }
  if (verdict.ending != Ending::kSuccess) silence_fatal_signals();
  status = status_of(verdict.ending, status);
  session.close(verdict, status);
  return status;
}

}  // namespace byway::jobs
