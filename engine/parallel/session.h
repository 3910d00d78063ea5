// This process's part in a job: it starts MPI if a launcher started it, and ends all ranks together.
#pragma once

#include <string>

#include "engine/parallel/launch.h"
#include "engine/parallel/team.h"

namespace byway {

enum class Ending : std::uint8_t { kFailure, kMisuse, kSignal, kPeerEnded, kSuccess };

class Session {
 public:
  /// MPI takes a large part of a second to start, so it is left alone unless there are peers.
  explicit Session(const Launch& launch);
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session() = default;

  const Team& team() const { return team_; }

  /// Such as "Open MPI v4.1.4".
  static std::string mpi_library();

  /// From now on, `poll_interrupt` notices other ranks' failures. Tasks that poll then call MPI.
  void watch_for_failures() const;

  /// Collective: the ranks that share this one's memory.
  Team node_team() const;

  struct Verdict {
    Ending ending;  ///< The gravest of any rank.
    bool mine;      ///< True on exactly one rank, which had that ending and should report it.
    bool agreed;    ///< If false, some rank is stuck, and `close` ends the job by force.
  };

  /// Every rank calls this once, however its work ended. It interrupts the others unless `ending` is a success.
  Verdict conclude(Ending ending);

  /// After any report. Without agreement it does not return.
  void close(const Verdict& verdict, int exit_status);

 private:
  Team team_;
};

}  // namespace byway
