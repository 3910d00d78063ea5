// What a launcher's environment variables say of the job, before MPI has started.
#pragma once

#include <string>
#include <vector>

namespace byway {

struct Launch {
  /// One launcher's word. There may be several: mpirun starts its daemons with srun, and a job inherits the variables
  /// of the step that submitted it.
  struct Claim {
    std::string variables;  ///< As they are set, for messages.
    int rank = 0;
    int least_size = 1;
    bool knows_size = false;
    bool knows_mpi_rank = false;  ///< Some libraries renumber the ranks of launchers that speak no PMI themselves.

    bool is_alone() const { return knows_size && least_size == 1; }
  };

  std::vector<Claim> claims;
  int rank = 0;
  bool launched = false;
  bool uses_mpi = false;
  bool lacks_mpi = false;  ///< srun started several tasks without the plug-in that lets them find each other.

  static Launch detect();

  /// Throws `UsageError` if the job that MPI found is not the one that was launched. Under the launcher of another
  /// library, MPI starts without complaint and makes every process rank 0 of 1.
  void require_agreement(int mpi_rank, int mpi_size, const std::string& mpi_library) const;
};

}  // namespace byway
