// Runs a command on its ranks and threads, and turns however it ends into one message and an exit status.
#pragma once

#include "jobs/cli/command.h"

namespace byway::jobs {

/// Known before MPI starts.
bool is_first_rank();

/// Returns `status`. A launcher ends all ranks when one fails, and without MPI they cannot wait for each other, so the
/// others first give the first rank time to say why.
ExitStatus end_before_mpi(ExitStatus status);

/// `threads` is 0 for the default.
ExitStatus run_job(Command& command, int threads);

}  // namespace byway::jobs
