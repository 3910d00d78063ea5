// What --help says below the options, and the suggestions for a mistyped command or option.
#pragma once

#include <span>

#include "jobs/cli/command.h"

namespace byway::jobs {

std::string help_overview();

/// The syntax and the formats that the command takes; empty if there is nothing to add.
std::string help_details(std::string_view command, std::span<const Option> options);

/// Names the first of the `arguments` that is no command, or no option of the chosen command, and the one nearest to
/// it. Empty if there is nothing to add to the parser's own message.
std::string describe_slip(const std::vector<std::string>& arguments, std::span<const std::string> commands,
                          std::span<const Option> options);

}  // namespace byway::jobs
