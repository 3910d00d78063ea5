// Results go to standard output; progress and messages go to standard error.
#pragma once

#include <string_view>

namespace byway::jobs {

/// Flushes. Throws if the text cannot be written, so that a full disk never passes for a short result.
void print_result(std::string_view text);

/// One line, after the program's name.
void say(std::string_view message);

/// As it is.
void print_messages(std::string_view text);

}  // namespace byway::jobs
