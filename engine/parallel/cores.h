// How many threads a rank should run.
#pragma once

#include <sched.h>

#include <string>

#include "engine/parallel/team.h"

namespace byway {

struct CoreShare {
  int threads = 1;
  std::string warning;  ///< On one rank of a node, if the binding leaves cores idle or makes threads share them.
};

/// Collective over the ranks of one node. A rank gets its CPU affinity, divided among the ranks that share it and
/// capped by SLURM's allocation, unless `requested` is above 0.
CoreShare share_cores(const Team& node, int requested, bool launched);

/// With OMP_PROC_BIND or OMP_PLACES set, OpenMP binds a host program's first thread to one place as it loads, and TBB
/// takes that for the whole machine. While this lives, the calling thread may run on all of OpenMP's places.
class AllOpenMpPlaces {
 public:
  AllOpenMpPlaces();
  AllOpenMpPlaces(const AllOpenMpPlaces&) = delete;
  AllOpenMpPlaces& operator=(const AllOpenMpPlaces&) = delete;
  ~AllOpenMpPlaces();

 private:
  cpu_set_t before_;
  bool is_widened_ = false;
};

}  // namespace byway
