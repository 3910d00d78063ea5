#include "jobs/cli/last_words.h"

#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>

#include "engine/parallel/memory_use.h"
#include "jobs/cli/command.h"

namespace byway::jobs {
namespace {

// Written before any handler can run.
std::string lost_mapping_message;
std::string no_memory_message;

std::atomic<bool> has_spoken = false;

[[noreturn]] void end_with(const std::string& message) {
  if (!has_spoken.exchange(true)) {
    [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, message.data(), message.size());
  }
  _exit(kFailure);
}

extern "C" void on_bus_error(int /*signal*/) { end_with(lost_mapping_message); }

extern "C" void on_segmentation_fault(int signal) {
  if (memory_is_exhausted()) end_with(no_memory_message);
  raise(signal);
}

}  // namespace

void explain_fatal_signals(int rank) {
  const std::string speaker = rank > 0 ? fmt::format("byway: rank {}: ", rank) : "byway: ";
  lost_mapping_message = speaker + "a file in use was truncated or can no longer be read\n";
  no_memory_message = speaker + "out of memory\n";
  std::signal(SIGBUS, on_bus_error);
  // A limit on file size should fail the write, with a message.
  std::signal(SIGXFSZ, SIG_IGN);

  struct sigaction action {};
  // A sanitizer's own handler says more.
  if (sigaction(SIGSEGV, nullptr, &action) != 0 || action.sa_handler != SIG_DFL) return;
  // Without memory, the stack may be what failed to grow.
  static std::array<char, 65536> spare_stack;
  const stack_t stack{.ss_sp = spare_stack.data(), .ss_size = spare_stack.size()};
  sigaltstack(&stack, nullptr);
  action.sa_handler = on_segmentation_fault;
  action.sa_flags = SA_ONSTACK | SA_RESETHAND;
  sigaction(SIGSEGV, &action, nullptr);
}

void silence_fatal_signals() { has_spoken = true; }

}  // namespace byway::jobs
