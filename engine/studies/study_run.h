// Runs many scenarios on ranks and threads, a round at a time, so that memory does not grow with their number.
#pragma once

#include <functional>
#include <string>

#include "engine/parallel/checkpoint.h"
#include "engine/studies/study.h"

namespace byway::studies {

/// Only rank 0 needs more than `lists_changes`. The functions are called on its calling thread, in the order of the
/// scenarios. An exception from one of them ends the run, which is the way to cancel it.
struct ScenarioRun {
  std::size_t count = 0;
  std::function<ClosedSet(std::size_t scenario)> closures_of;
  std::function<void(std::size_t scenario, const Loss& loss, std::span<const ChangedPair> changes)> deliver;

  std::function<std::string(std::size_t scenario)> name_of;  ///< For errors; optional.
  bool lists_changes = false;

  /// If there is one, it keeps each round, and rounds that an earlier run on any layout kept are not done again.
  Checkpoint* checkpoint = nullptr;
};

struct RunReport {
  std::size_t scenarios_reused = 0;
  double seconds = 0;  ///< Without the time that the functions and the checkpoint took.
};

/// Collective; the report is rank 0's. A round lasts about a second, unless single scenarios take longer.
RunReport run_scenarios(const Study& study, const ScenarioRun& run, const Team& team, int threads);

}  // namespace byway::studies
