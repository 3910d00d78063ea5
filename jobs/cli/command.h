// A subcommand of the program. Commands declare their options here, so that only one file compiles the parser.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "engine/parallel/team.h"

namespace byway::jobs {

enum ExitStatus : std::uint8_t { kSuccess = 0, kFailure = 1, kMisuse = 2, kResumable = 75 };

struct Option {
  using Target = std::variant<bool*, int*, std::uint32_t*, std::uint64_t*, std::optional<double>*, std::string*,
                              std::optional<std::string>*, std::filesystem::path*, std::vector<std::filesystem::path>*,
                              std::vector<std::string>*>;

  std::string names;  ///< Such as "-o,--output"; without dashes, a positional argument. A bool is a flag.
  Target target;      ///< Only an optional string may be given as empty.
  std::string help;
  bool required = false;
};

struct Job {
  const Team& team;
  int threads;  ///< TBB is already limited to this many.
};

class Command {
 public:
  virtual ~Command() = default;

  virtual std::string name() const = 0;
  virtual std::string summary() const = 0;
  virtual std::vector<Option> options() = 0;

  /// Whether the ranks of a launcher run it together.
  virtual bool is_collective() const { return false; }

  /// Whether it takes --threads.
  virtual bool is_threaded() const { return is_collective(); }

  /// Work that rank 0 can do, on another thread, while MPI starts.
  virtual void prepare() {}

  /// Whether SIGUSR1 and SIGTERM should stop it at a checkpoint.
  virtual bool is_resumable() const { return false; }

  /// Throws `Error` if the job fails. Rank 0's status is the job's.
  virtual ExitStatus run(const Job& job) = 0;
};

std::unique_ptr<Command> build_command();
std::unique_ptr<Command> query_command();
std::unique_ptr<Command> info_command();
std::unique_ptr<Command> verify_command();
std::unique_ptr<Command> generate_command();
std::unique_ptr<Command> export_command();
std::unique_ptr<Command> subgraph_command();
std::unique_ptr<Command> live_command();
std::unique_ptr<Command> matrix_command();
std::unique_ptr<Command> study_command();
std::unique_ptr<Command> access_command();
std::unique_ptr<Command> critical_command();
std::unique_ptr<Command> plot_command();

}  // namespace byway::jobs
