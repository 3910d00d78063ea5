// byway study: what each of many scenarios costs a set of trips. Rank 0 reads, checkpoints and writes.
#include "engine/core/hash.h"
#include "engine/parallel/interrupt.h"
#include "engine/studies/study_run.h"
#include "io/atomic_file.h"
#include "io/exports/study_file.h"
#include "io/query/endpoint_tables.h"
#include "io/query/scenario_file.h"
#include "io/query/terms.h"
#include "io/store/checkpoint_folder.h"
#include "io/store/parts.h"
#include "jobs/cli/console.h"
#include "jobs/cli/shared_closures.h"
#include "jobs/cli/snap_flags.h"
#include "jobs/cli/studies/study_files.h"

namespace byway::jobs {
namespace {

/// A run that fails sooner than this leaves no checkpoint behind.
constexpr double kSecondsOfStudyToKeep = 10;

class StudyCommand final : public Command {
 public:
  std::string name() const override { return "study"; }
  std::string summary() const override { return "Find what each of many scenarios costs a set of trips"; }
  bool is_collective() const override { return true; }
  bool is_resumable() const override { return true; }

  std::vector<Option> options() override {
    return closed_.with_options(snap_.with_file_options(
        {{"LABELS", &labels_, "A label file of an exact scheme", true},
         {"--scenarios", &scenario_path_,
          "A table with the columns scenario, closure and perhaps probability; a GIS layer with a scenario field; or a "
          "folder with one closure file each",
          true},
         {"--pairs", &pair_path_, "An origin, a destination and perhaps a demand in each row, or a TNTP trip table"},
         {"--demand-column", &demand_column_, "The column of the demand, or none"},
         {"--sources", &source_path_, "In place of --pairs: a file of places, each with a trip to every target"},
         {"--targets", &target_path_, "A file of places"},
         {"--sources-layer", &source_layer_, "The layer of a GIS file (default: the only one of points)"},
         {"--targets-layer", &target_layer_, "Likewise"},
         {"--use-ids", &use_ids_, "Take the places from a column of ids, even beside coordinates"},
         {"--changed-pairs", &lists_changes_, "In a .h5 file, also list each pair that a scenario changes"},
         {"--resume", &resume_, "Continue from the checkpoint of an interrupted study"},
         {"--stats", &stats_, "End standard error with a JSON line of counts, times and expected values"},
         {"-o,--output", &output_, "The .csv or .h5 file to write", true}}));
  }

  ExitStatus run(const Job& job) override {
    const Team& team = job.team;
    check_options();
    const std::unique_ptr<LabelSet> labels = open_labels_for_study(labels_, false);
    studies::require_exact_labels(*labels, "a study");
    const io::ClosureReader reader(labels->catalog(), team.rank() == 0 ? closed_.options : io::ClosureOptions());
    ClosedSet shared = closed_.read(team, reader).closed;
    shared.normalize();
    studies::Trips trips = read_trips(team, labels->catalog(), shared);

    std::optional<io::ScenarioFile> scenarios;
    if (team.rank() == 0) {
      scenarios.emplace(scenario_path_, reader, std::filesystem::absolute(output_).parent_path());
      scenarios->check(*labels, shared);
      for (const std::string& note : scenarios->notes()) say(note);
      say(fmt::format("read {} for {}", io::counted(scenarios->size(), "scenario"),
                      io::counted(trips.count(), "pair")));
    }
    team.barrier();

    const Stopwatch preparing;
    const studies::Study study(*labels, std::move(shared), std::move(trips), job.threads);
    if (scenarios) {
      lead(study, *scenarios, job, preparing.seconds());
    } else {
      studies::run_scenarios(study, {.lists_changes = lists_changes_}, team, job.threads);
    }
    return kSuccess;
  }

 private:
  void check_options() const {
    const bool is_table = !source_path_.empty() || !target_path_.empty();
    if (pair_path_.empty() ? source_path_.empty() || target_path_.empty() : is_table)
      throw UsageError("give either --pairs, or --sources and --targets");
    if (is_table && !demand_column_.empty()) throw UsageError("--demand-column goes with --pairs");
    if (!is_table && !(source_layer_.empty() && target_layer_.empty()))
      throw UsageError("--sources-layer and --targets-layer go with --sources and --targets");
    const auto inputs = closed_.files({labels_, scenario_path_, pair_path_, source_path_, target_path_});
    if (check_study_files(output_, {".csv", ".h5", ".hdf5"}, inputs) == 0 && lists_changes_)
      throw UsageError("--changed-pairs needs an output that ends in .h5");
    std::error_code ignored;
    if (std::filesystem::equivalent(std::filesystem::absolute(output_).parent_path(), scenario_path_, ignored))
      throw UsageError("the output cannot be in {}, where each file is a scenario", scenario_path_.string());
  }

  studies::Trips read_trips(const Team& team, const Catalog& catalog, const ClosedSet& shared) {
    studies::Trips trips;
    const io::PlaceOptions options = snap_.applied_to({closed_.options.skip_unknown, use_ids_}, shared);
    if (team.rank() == 0 && !pair_path_.empty()) {
      io::TripFile file = io::read_trips(pair_path_, catalog, options, demand_column_);
      for (const std::string& note : file.notes) say(note);
      trips.pairs = std::move(file.trips);
      for (const auto& ends : file.points) trips.points.insert(trips.points.end(), ends.begin(), ends.end());
      demand_decimals_ = file.demand_decimals;
    } else if (team.rank() == 0) {
      io::Endpoints endpoints(catalog, options.snap);
      sources_ = io::read_places(source_path_, source_layer_, io::End::kSources, catalog, endpoints, options);
      targets_ = io::read_places(target_path_, target_layer_, io::End::kTargets, catalog, endpoints, options);
      say_notes(sources_, targets_, endpoints);
      trips = {.sources = sources_.spots, .targets = targets_.spots, .points = sources_.points};
      trips.points.insert(trips.points.end(), targets_.points.begin(), targets_.points.end());
    }
    if (!snap_.to_open_road) trips.points = {};
    trips.snap = options.snap;
    team.broadcast(trips.points);
    team.broadcast(trips.pairs);
    team.broadcast(trips.sources);
    team.broadcast(trips.targets);
    return trips;
  }

  io::BuildIdentity identity(const studies::Study& study, const io::ScenarioFile& scenarios) const {
    const std::string options =
        fmt::format("study {} {} {} {}", BYWAY_VERSION, study.fingerprint(), scenarios.digest(), lists_changes_);
    return {to_hex(hash_of(io::build_digest(study.labels().arrays()))), to_hex(hash_of(options)), true};
  }

  void lead(const studies::Study& study, const io::ScenarioFile& scenarios, const Job& job, double seconds_before) {
    if (const std::uint64_t count = study.unreachable_pairs(); count > 0)
      say(fmt::format("pairs that have no route to begin with, and count for no scenario: {}", count));
    io::CheckpointFolder checkpoint(Team(), output_, identity(study, scenarios), resume_);
    if (checkpoint.has_earlier_runs()) {
      say(fmt::format("{} the checkpoint in {}", resume_ ? "resuming from" : "starting afresh; --resume would use",
                      checkpoint.path().string()));
    }
    const Stopwatch working;
    io::Figures expected;
    studies::RunReport report;
    try {
      // In there, what a killed run leaves of it goes with the checkpoint.
      const std::filesystem::path unfinished = checkpoint.unfinished_file() += output_.extension();
      io::StudyFile file(
          unfinished, study,
          {study.labels().catalog().units().weight_decimals, demand_decimals_, scenarios.has_probabilities()});
      if (lists_changes_) file.list_changes(sources_.names, targets_.names);
      report = fill(file, study, scenarios, checkpoint, job);
      ignore_signals();
      file.commit();
      io::publish(unfinished, output_);
      expected = file.expected();
    } catch (const std::exception& failure) {
      const auto* interrupted = dynamic_cast<const Interrupted*>(&failure);
      if (interrupted != nullptr && interrupted->by_signal()) {
        checkpoint.close();
      } else if (working.seconds() <= kSecondsOfStudyToKeep) {
        checkpoint.discard_this_run();
      }
      throw;
    }
    checkpoint.close();
    checkpoint.discard_all(Team());

    if (report.scenarios_reused > 0)
      say(fmt::format("scenarios taken from the checkpoint: {}", report.scenarios_reused));
    say(fmt::format("wrote {} to {}", io::counted(scenarios.size(), "scenario"), output_.string()));
    say_figures(expected);
    if (!stats_) return;
    print_messages(
        fmt::format("{{\"scenarios\": {}, \"scenarios_reused\": {}, \"pairs\": {}, \"seconds\": {:.9f}, \"ranks\": {}, "
                    "\"threads\": {}{}}}\n",
                    scenarios.size(), report.scenarios_reused, study.trips().count(), seconds_before + report.seconds,
                    job.team.size(), job.threads, io::json_members(expected)));
  }

  studies::RunReport fill(io::StudyFile& file, const studies::Study& study, const io::ScenarioFile& scenarios,
                          Checkpoint& checkpoint, const Job& job) {
    Progress progress("scenarios", [&](const std::string& line) {
      say(fmt::format("{}; {} of {}", line, delivered_, scenarios.size()));
    });
    progress.expect(static_cast<double>(scenarios.size()));
    const auto deliver = [&](std::size_t i, const studies::Loss& loss, std::span<const studies::ChangedPair> changes) {
      ++delivered_;
      file.add(scenarios.name(i), scenarios.has_probabilities() ? scenarios.probability(i) : 0, loss, changes);
      progress.advance(1);
    };
    return studies::run_scenarios(study,
                                  {.count = scenarios.size(),
                                   .closures_of = [&](std::size_t i) { return scenarios.closed(i); },
                                   .deliver = deliver,
                                   .name_of = [&](std::size_t i) { return std::string(scenarios.name(i)); },
                                   .lists_changes = lists_changes_,
                                   .checkpoint = &checkpoint},
                                  job.team, job.threads);
  }

  static void say_figures(const io::Figures& figures) {
    for (auto [name, value] : figures) {
      std::ranges::replace(name, '_', ' ');
      say(fmt::format("  {}: {}", name, value.text.value_or("")));
    }
  }

  std::filesystem::path labels_;
  std::filesystem::path scenario_path_;
  std::filesystem::path pair_path_;
  std::filesystem::path source_path_;
  std::filesystem::path target_path_;
  std::filesystem::path output_;
  std::string demand_column_;
  std::string source_layer_;
  std::string target_layer_;
  SharedClosures closed_;
  SnapFlags snap_;
  bool use_ids_ = false;
  bool lists_changes_ = false;
  bool resume_ = false;
  bool stats_ = false;

  // Rank 0's.
  io::PlaceFile sources_;
  io::PlaceFile targets_;
  int demand_decimals_ = 0;
  std::size_t delivered_ = 0;
};

}  // namespace

std::unique_ptr<Command> study_command() { return std::make_unique<StudyCommand>(); }

}  // namespace byway::jobs
