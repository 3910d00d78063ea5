#pragma once

#include <span>

#include "jobs/cli/command.h"

namespace byway::jobs {

struct Invocation {
  Command* command = nullptr;  ///< Null if help or a usage error has been printed.
  ExitStatus status = kSuccess;
  int threads = 0;  ///< 0 unless --threads was given.
};

/// Fills in the chosen command's options. With `quiet`, prints nothing.
Invocation parse_command_line(std::span<const std::unique_ptr<Command>> commands, int argc, const char* const* argv,
                              bool quiet);

}  // namespace byway::jobs
