// What a build will need, before it starts. Both are collective.
#pragma once

#include <filesystem>

#include "engine/labels/build.h"

namespace byway::jobs {

/// Prints the estimates. Throws if `output` is given and its disk is too small.
void print_forecast(const Build& build, std::string_view scheme, const BuildOptions& options, int ranks,
                    const std::filesystem::path& output);

/// Throws if the file and its checkpoints cannot fit. `checkpointed` bytes are on the disk already.
void require_room(const Build& build, const BuildOptions& options, const std::filesystem::path& output,
                  std::uint64_t checkpointed);

}  // namespace byway::jobs
