// What a build will need, before it starts.
#pragma once

#include <filesystem>

#include "engine/labels/scheme.h"

namespace byway::jobs {

/// Prints the estimates. Throws if `output` is given and its disk is too small.
void print_forecast(const Scheme& scheme, const Network& network, const BuildOptions& options, int ranks,
                    const std::filesystem::path& output);

/// Throws if the file and its checkpoints cannot fit. `checkpointed` bytes are on the disk already.
void require_room(const Scheme& scheme, const Network& network, const BuildOptions& options,
                  const std::filesystem::path& output, std::uint64_t checkpointed);

}  // namespace byway::jobs
