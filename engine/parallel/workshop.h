// Work-sharing and checkpoints as one mechanism. A builder cuts its work into units that do not depend on the number
// of ranks. Each unit runs as a TBB task on one rank, and its result goes to the checkpoint rather than staying in
// memory. A resumed build finds the results there, whichever rank made them.
#pragma once

#include <atomic>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "engine/parallel/checkpoint.h"
#include "engine/parallel/progress.h"
#include "engine/parallel/stage.h"
#include "engine/parallel/team.h"

namespace byway {

/// Deals out units so that each of `ranks` ranks gets about the same cost. Returns each unit's rank.
std::vector<int> balance(std::span<const double> costs, int ranks);

class Workshop {
 public:
  /// Runs on any thread, beside other units. It may use TBB itself, but neither the team nor a sink.
  using UnitWork = std::function<Parcel(std::size_t unit)>;

  Workshop(Team team, Checkpoint& checkpoint, Progress& progress)
      : team_(std::move(team)), checkpoint_(checkpoint), progress_(progress) {}

  const Team& team() const { return team_; }
  Progress& progress() const { return progress_; }

  /// Runs one unit for each cost, on ranks chosen by `balance`. All ranks give the same arguments. `name` is unique
  /// in the build. A unit should take from milliseconds to seconds.
  Stage share(const std::string& name, std::span<const double> costs, const UnitWork& work);

  /// For units that must run where their input already is, or in waves: `plan` fixes the owners, and each `run`
  /// finishes those of the given units that are this rank's. `costs` has an entry for every unit of the stage.
  Stage plan(const std::string& name, std::vector<int> owners) { return {team_, checkpoint_, name, std::move(owners)}; }
  void run(Stage& stage, std::vector<std::size_t> units, std::span<const double> costs, const UnitWork& work);

  /// One checkpointed unit on this rank, for work whose units are not known in advance. Thread-safe.
  Parcel remember(const std::string& key, const std::function<Parcel()>& work);

  /// The same for a unit that is already computed. Thread-safe.
  void keep(const std::string& key, const Parcel& result);

  /// What these two saved under `key`, here or in an earlier run.
  std::optional<Parcel> recall(const std::string& key);

  /// The units that this rank computed, and those that it found already done.
  std::uint64_t units_computed() const { return computed_; }
  std::uint64_t units_reused() const { return reused_; }

 private:
  Team team_;
  Checkpoint& checkpoint_;
  Progress& progress_;
  std::atomic<std::uint64_t> computed_ = 0;
  std::atomic<std::uint64_t> reused_ = 0;
};

}  // namespace byway
