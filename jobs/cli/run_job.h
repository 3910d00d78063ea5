// Runs a command on its ranks and threads, and turns however it ends into one message and an exit status.
#pragma once

#include <functional>

#include "jobs/cli/command.h"

namespace byway::jobs {

/// By the launcher's word until MPI has started, and then by MPI's.
bool is_first_rank();

/// For a command line that asks for help or is wrong. Has one rank `explain` that, and returns `status`.
ExitStatus end_without_job(ExitStatus status, const std::function<void()>& explain);

/// `threads` is 0 for the default.
ExitStatus run_job(Command& command, int threads);

}  // namespace byway::jobs
