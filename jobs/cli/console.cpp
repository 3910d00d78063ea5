#include "jobs/cli/console.h"

#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstring>

#include "engine/core/error.h"

namespace byway::jobs {

void print_result(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw Error("cannot write to standard output: {}", std::strerror(errno));
  }
}

void finish_results() {
  // Closing any duplicate sends the data, and leaves standard output usable.
  const int duplicate = dup(STDOUT_FILENO);
  if (duplicate >= 0 && close(duplicate) != 0) throw Error("cannot write to standard output: {}", std::strerror(errno));
}

void say(std::string_view message) { print_messages(fmt::format("byway: {}\n", message)); }

void print_messages(std::string_view text) { std::fwrite(text.data(), 1, text.size(), stderr); }

}  // namespace byway::jobs
