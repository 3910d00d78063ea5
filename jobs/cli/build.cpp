// byway build: a graph file in, a label file out.
#include "engine/labels/build.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "engine/core/error.h"
#include "engine/core/hash.h"
#include "engine/parallel/interrupt.h"
#include "engine/parallel/memory_use.h"
#include "engine/schemes/registry.h"
#include "io/atomic_file.h"
#include "io/disk_space.h"
#include "io/store/checkpoint_folder.h"
#include "io/store/file_format.h"
#include "io/store/label_writer.h"
#include "jobs/cli/build_forecast.h"
#include "jobs/cli/build_report.h"
#include "jobs/cli/console.h"
#include "jobs/cli/graph_input.h"
#include "jobs/cli/run_job.h"

namespace byway::jobs {
namespace {

/// A run that fails sooner than this leaves no checkpoint behind.
constexpr double kSecondsWorthKeeping = 10;

std::string scheme_names() {
  std::vector<std::string_view> names;
  for (const Scheme* scheme : all_schemes()) names.push_back(scheme->traits().name);
  return fmt::format("{}", fmt::join(names, ", "));
}

class BuildCommand final : public Command {
 public:
  std::string name() const override { return "build"; }
  std::string summary() const override { return "Turn a road graph into a label file"; }
  bool is_collective() const override { return true; }
  bool is_resumable() const override { return !dry_run_; }

  std::vector<Option> options() override {
    return with_read_options(
        {{"GRAPH", &graph_, "The road network", true},
         {"-o,--output", &output_, "The label file to write"},
         {"--scheme", &scheme_name_,
          "One of " + scheme_names() + " (default: " + std::string(all_schemes().front()->traits().name) + ")"},
         {"--epsilon", &epsilon_,
          "For approximate schemes: answers are at most 1 + this times the truth (default: 0.5)"},
         {"--source", &source_, "For --scheme source: the vertex where all trips start"},
         {"--compact", &options_.compact, "Leave out the hub rows: a much smaller file, and slower queries"},
         {"--fold", &options_.fold, "Fold chains and dead ends into roads, as for a map: a smaller file, in format 2"},
         {"--format-version", &format_version_,
          "1 reads a map without folding, turns or barriers, for programs that know only that layout"},
         {"--no-routing", &no_routing_, "Leave out the routing tables"},
         {"--max-separator", &options_.max_separator, "Refuse a graph that needs larger separators (default: 1000)"},
         {"--resume", &resume_, "Continue from the checkpoint of an interrupted build"},
         {"--dry-run", &dry_run_, "Only estimate the file's size and the memory for each rank"},
         {"--ranks", &planned_ranks_, "With --dry-run: the ranks to estimate for (default: those running)"},
         {"--report", &report_, "Write times, memory and traffic for each rank to this JSON file"}},
        read_);
  }

  void prepare() override {
    check_options();
    for (const std::filesystem::path& output : {output_, report_}) {
      if (output.empty()) continue;
      io::require_writable(output);
      io::require_distinct(graph_, output);
      io::require_distinct(read_.coordinates, output);
      io::require_distinct(read_.speeds, output);
    }
  }

  ExitStatus run(const Job& job) override {
    check_options();
    io::load_speeds(job.team, read_);
    Build labels(*scheme_, read(job.team), job.team);
    if (scheme_->traits().single_source) {
      options_.source = labels.find_vertex(source_).value_or(kNoVertex);
      if (options_.source == kNoVertex) throw Error("--source: {} has no vertex {}", graph_.string(), source_);
    }
    if (dry_run_) {
      print_forecast(labels, scheme_->traits().name, options_, planned_ranks_ > 0 ? planned_ranks_ : job.team.size(),
                     output_);
    } else {
      build(std::move(labels), job);
    }
    return kSuccess;
  }

 private:
  NetworkSlice read(const Team& team) const {
    io::LoadedSlice loaded = io::read_slice(team, graph_, read_);
    if (team.rank() == 0) {
      say(fmt::format("read {} vertices and {} arcs from {} ({})", loaded.slice.vertex_count, loaded.slice.arc_count,
                      graph_ == "-" ? "standard input" : graph_.string(), loaded.format));
      for (const std::string& note : loaded.notes) say("  " + note);
    }
    release_free_memory();
    return std::move(loaded.slice);
  }

  void check_options() {
    scheme_ = scheme_name_.empty() ? all_schemes().front() : find_scheme(scheme_name_);
    if (scheme_ == nullptr) throw UsageError("there is no scheme '{}'; choose from {}", scheme_name_, scheme_names());
    const SchemeTraits traits = scheme_->traits();
    const auto refuse_if = [&](bool misplaced, std::string_view option) {
      if (misplaced) throw UsageError("{} does not apply to --scheme {}", option, traits.name);
    };
    refuse_if(epsilon_ && !traits.approximate, "--epsilon");
    refuse_if(!source_.empty() && !traits.single_source, "--source");
    refuse_if(options_.compact && !traits.has_compact_form, "--compact");
    refuse_if(no_routing_ && !traits.has_routing_tables, "--no-routing");
    refuse_if(options_.fold && !traits.folds, "--fold");
    if (format_version_ < 0 || format_version_ > io::kFormatVersion)
      throw UsageError("--format-version is 1 or {}", io::kFormatVersion);
    refuse_if(format_version_ > 1 && !traits.folds, "--format-version 2");
    if (format_version_ == 1 && options_.fold) throw UsageError("--fold needs format 2; drop it or --format-version 1");
    options_.fold = options_.fold || format_version_ > 1;
    read_.as_driven = traits.folds && format_version_ != 1;
    if (output_.empty() && !dry_run_) throw UsageError("-o is required: name the label file to write");
    if (source_.empty() && traits.single_source) throw UsageError("--scheme {} needs --source ID", traits.name);
    if (planned_ranks_ != 0 && (!dry_run_ || planned_ranks_ < 0))
      throw UsageError("--ranks goes with --dry-run, and is above 0; use mpirun or srun to run on ranks");
    options_.epsilon = epsilon_.value_or(options_.epsilon);
    options_.routing = !no_routing_;
    if (!std::isfinite(options_.epsilon) || options_.epsilon <= 0) throw UsageError("--epsilon must be above 0");
  }

  io::BuildIdentity identity(const Build& labels) const {
    const std::string options =
        fmt::format("{} {} {} {} {} {} {} {}", BYWAY_VERSION, scheme_->traits().name, options_.epsilon, options_.source,
                    options_.compact, options_.routing, options_.max_separator, labels.folds(options_));
    return {to_hex(labels.fingerprint()), to_hex(hash_of(options))};
  }

  void build(Build labels, const Job& job) {
    const bool leads = job.team.rank() == 0;
    io::CheckpointFolder checkpoint(job.team, output_, identity(labels), resume_);
    if (leads && checkpoint.has_earlier_runs()) {
      say(resume_
              ? fmt::format("resuming from {} in {}", io::format_bytes(checkpoint.inherited_bytes()),
                            checkpoint.path().string())
              : fmt::format("starting afresh; --resume would use the checkpoint in {}", checkpoint.path().string()));
    }
    const Stopwatch working;
    Workshop workshop(job.team, checkpoint, progress_);
    BuildResult result{output_, job.threads};
    try {
      require_room(labels, options_, output_, checkpoint.inherited_bytes());
      io::LabelWriter writer(job.team, output_, checkpoint.unfinished_file(), checkpoint.inherited_bytes());
      writer.record(read_);
      std::move(labels).run(options_, workshop, writer);
      progress_.begin_phase("write");
      ignore_signals();
      checkpoint.close();
      result.digest = writer.commit();
    } catch (const std::exception& failure) {
      const auto* interrupted = dynamic_cast<const Interrupted*>(&failure);
      if (interrupted != nullptr && interrupted->by_signal()) {
        checkpoint.close();
      } else if (working.seconds() <= kSecondsWorthKeeping) {
        checkpoint.discard_this_run();
      }
      throw;
    }
    checkpoint.discard_all(job.team);
    report_build(result, workshop, report_);
  }

  std::filesystem::path graph_;
  std::filesystem::path output_;
  std::filesystem::path report_;
  std::string scheme_name_;
  std::string source_;
  std::optional<double> epsilon_;
  bool no_routing_ = false;
  bool resume_ = false;
  bool dry_run_ = false;
  int planned_ranks_ = 0;
  int format_version_ = 0;
  io::ReadOptions read_;
  BuildOptions options_;

  const Scheme* scheme_ = nullptr;
  Progress progress_{"read", [](const std::string& line) {
                       if (is_first_rank()) say(line);
                     }};
};

}  // namespace

std::unique_ptr<Command> build_command() { return std::make_unique<BuildCommand>(); }

}  // namespace byway::jobs
