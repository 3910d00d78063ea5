// Results go to standard output; progress and messages go to standard error.
#pragma once

#include <string_view>

namespace byway::jobs {

/// Flushes. Throws if the text cannot be written, so that a full disk never passes for a short result.
void print_result(std::string_view text);

/// Throws if standard output is a file on a network that reports only on closing that it could not be written.
void finish_results();

/// One line, after the program's name.
void say(std::string_view message);

/// As it is.
void print_messages(std::string_view text);

}  // namespace byway::jobs
