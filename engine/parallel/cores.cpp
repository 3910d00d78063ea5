#include "engine/parallel/cores.h"

#include <fmt/format.h>
#include <omp.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>

namespace byway {
namespace {

cpu_set_t affinity_of(pid_t process) {
  cpu_set_t cores;
  CPU_ZERO(&cores);
  if (sched_getaffinity(process, sizeof cores, &cores) == 0) return cores;
  for (long core = 0; core < std::min<long>(sysconf(_SC_NPROCESSORS_ONLN), CPU_SETSIZE); ++core) CPU_SET(core, &cores);
  return cores;
}

int capped_by(const char* variable, int count, int divisor = 1) {
  const char* text = std::getenv(variable);
  const int limit = text == nullptr ? 0 : static_cast<int>(std::strtol(text, nullptr, 10));
  return limit > 0 ? std::min(count, std::max(limit / divisor, 1)) : count;
}

}  // namespace

CoreShare share_cores(const Team& node, int requested, bool launched) {
  const cpu_set_t mine = affinity_of(0);
  cpu_set_t bound = mine;
  int sharers = 0;
  for (const cpu_set_t& theirs : node.all_gather(std::vector{mine})) {
    cpu_set_t common;
    CPU_AND(&common, &mine, &theirs);
    sharers += CPU_COUNT(&common) > 0 ? 1 : 0;
    CPU_OR(&bound, &bound, &theirs);
  }
  const int fair = std::max(CPU_COUNT(&mine) / std::max(sharers, 1), 1);
  CoreShare share{requested > 0 ? requested
                                : capped_by("SLURM_CPUS_PER_TASK", capped_by("SLURM_CPUS_ON_NODE", fair, node.size()))};
  if (node.rank() != 0) return share;

  // A launcher keeps the affinity that the whole job was given on this node.
  const cpu_set_t of_launcher = affinity_of(getppid());
  const int available = capped_by("SLURM_CPUS_ON_NODE", CPU_COUNT(&of_launcher));
  const char* cure = "use mpirun --bind-to none or --map-by slot:PE=N, or srun --cpus-per-task=N";
  if (launched && CPU_COUNT(&bound) < available && (requested == 0 || requested > CPU_COUNT(&mine))) {
    share.warning = fmt::format("the ranks are bound to {} of this node's {} cores, which leaves the rest idle; {}",
                                CPU_COUNT(&bound), available, cure);
  } else if (requested > CPU_COUNT(&mine)) {
    share.warning =
        fmt::format("{} threads must share the {} core(s) that this process may use", requested, CPU_COUNT(&mine));
  }
  return share;
}

AllOpenMpPlaces::AllOpenMpPlaces() : before_(affinity_of(0)) {
  cpu_set_t all = before_;
  for (int place = 0; place < omp_get_num_places(); ++place) {
    std::vector<int> cores(omp_get_place_num_procs(place));
    omp_get_place_proc_ids(place, cores.data());
    for (const int core : cores) CPU_SET(core, &all);
  }
  is_widened_ = !CPU_EQUAL(&all, &before_) && sched_setaffinity(0, sizeof all, &all) == 0;
}

AllOpenMpPlaces::~AllOpenMpPlaces() {
  if (is_widened_) sched_setaffinity(0, sizeof before_, &before_);
}

}  // namespace byway
