// Runs long work so that its caller can watch it and end it.
#pragma once

#include "engine/parallel/progress.h"
#include "jobs/library/byway.h"

namespace byway::library {

/// Runs `work` on a thread of its own, and throws its errors as the public ones. OpenMP's pool ends with that thread,
/// so the host may fork afterwards.
void run_supervised(const RunOptions& run, const std::string& first_task,
                    const std::function<void(int threads, Progress& progress)>& work);

}  // namespace byway::library
