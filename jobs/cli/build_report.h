// The summary at the end of a build.
#pragma once

#include <filesystem>
#include <string>

#include "engine/parallel/workshop.h"

namespace byway::jobs {

struct BuildResult {
  std::filesystem::path file;
  int threads;
  std::string digest;
};

/// Collective. Rank 0 prints the time of each phase and the peak memory, and writes `json` if it is given.
void report_build(const BuildResult& result, Workshop& workshop, const std::filesystem::path& json);

}  // namespace byway::jobs
