#include "engine/parallel/launch.h"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <string_view>

#include "engine/core/error.h"

namespace byway {
namespace {

struct Launcher {
  const char* rank;
  const char* size = "";
  const char* size_on_node = "";
  bool may_be_srun = false;  ///< Then the size may be the step's.
};

constexpr const char* kStepTasks = "SLURM_STEP_NUM_TASKS";
constexpr Launcher kOpenMpi{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"};
constexpr Launcher kPlainSrun{"SLURM_PROCID", "", "", true};

constexpr std::array kLaunchers{
    kOpenMpi,
    Launcher{"PMI_RANK", "PMI_SIZE", "", true},              // Hydra, Intel MPI, Flux, srun --mpi=pmi2
    Launcher{"PMI_ID", "", "MPI_LOCALNRANKS"},               // Hydra with -pmi-port
    Launcher{"MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE"},  // MVAPICH's mpirun_rsh
    Launcher{"PALS_RANKID", "", "PALS_LOCAL_SIZE", true},    // Cray's mpiexec, srun --mpi=cray_shasta
    Launcher{"ALPS_APP_PE"},                                 // Cray's aprun
};

std::string_view variable(const char* name) {
  const char* text = std::getenv(name);
  return text == nullptr ? "" : text;
}

bool is_set(const char* name) { return !variable(name).empty(); }

Launch::Claim claim_of(const Launcher& launcher) {
  Launch::Claim claim;
  const auto take = [&](const char* name) {
    if (!is_set(name)) return 0;
    claim.variables += fmt::format("{}{}={}", claim.variables.empty() ? "" : " ", name, variable(name));
    constexpr long kMostRanks = 1 << 30;
    return static_cast<int>(std::clamp(std::strtol(variable(name).data(), nullptr, 10), 0L, kMostRanks));
  };
  claim.rank = take(launcher.rank);
  int size = take(launcher.size);
  claim.knows_mpi_rank = size > 0;
  if (size == 0 && launcher.may_be_srun) size = take(kStepTasks);
  claim.least_size = std::max({size, claim.rank + 1, take(launcher.size_on_node)});
  claim.knows_size = claim.least_size == size;
  return claim;
}

std::vector<Launch::Claim> claims_of_mpi_launchers() {
  std::vector<Launch::Claim> claims;
  for (const Launcher& launcher : kLaunchers) {
    if (is_set(launcher.rank)) claims.push_back(claim_of(launcher));
  }
  // PMIx puts no size in the environment. Open MPI's mpirun, which speaks it too, has been heard above.
  const bool by_srun = variable("PMIX_NAMESPACE").starts_with("slurm");
  if (is_set("PMIX_RANK") && (by_srun || !is_set(kOpenMpi.rank)))
    claims.push_back(claim_of({"PMIX_RANK", "", "", by_srun || !is_set("PMIX_NAMESPACE")}));
  return claims;
}

}  // namespace

Launch Launch::detect() {
  if (variable("BYWAY_MPI") == "off") return {};
  const bool is_forced = variable("BYWAY_MPI") == "on";
  Launch launch{.claims = claims_of_mpi_launchers()};
  const bool by_plain_srun = launch.claims.empty() && is_set(kStepTasks);
  if (by_plain_srun) launch.claims.push_back(claim_of(kPlainSrun));

  const auto with_peers = std::ranges::find_if_not(launch.claims, &Claim::is_alone);
  const bool has_peers = with_peers != launch.claims.end();
  launch.rank = has_peers ? with_peers->rank : 0;
  launch.launched = is_forced || !launch.claims.empty();
  launch.lacks_mpi = by_plain_srun && has_peers && with_peers->least_size > 1 && !is_forced;
  launch.uses_mpi = is_forced || (has_peers && !by_plain_srun);
  return launch;
}

void Launch::require_agreement(int mpi_rank, int mpi_size, const std::string& mpi_library) const {
  const auto fits = [&](const Claim& claim) {
    return (claim.knows_size ? mpi_size == claim.least_size : mpi_size >= claim.least_size) &&
           (!claim.knows_mpi_rank || mpi_rank == claim.rank);
  };
  // Ranks that found each other did so through one of the launchers. A process on its own proves nothing.
  if (mpi_size > 1 && std::ranges::any_of(claims, fits)) return;
  const auto misfit = std::ranges::find_if_not(claims, fits);
  if (misfit == claims.end()) return;
  throw UsageError(
      "the launcher set {}, but MPI makes this process rank {} of {}. This program was built with {}: start it with "
      "that library's own mpirun, or with an srun --mpi=TYPE that the library supports, or rebuild it with the "
      "launcher's MPI; set BYWAY_MPI=off if the processes are meant to run apart",
      misfit->variables, mpi_rank, mpi_size, mpi_library);
}

}  // namespace byway
