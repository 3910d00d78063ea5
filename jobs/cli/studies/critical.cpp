// byway critical: ranks roads by what closing each alone costs: to a set of pairs, or between its own ends.
#include "engine/studies/critical.h"

#include "engine/core/error.h"
#include "io/exports/ranking_file.h"
#include "io/query/endpoint_tables.h"
#include "io/query/terms.h"
#include "io/store/parts.h"
#include "jobs/cli/command.h"
#include "jobs/cli/console.h"
#include "jobs/cli/shared_closures.h"
#include "jobs/cli/snap_flags.h"
#include "jobs/cli/studies/study_files.h"

namespace byway::jobs {
namespace {

class CriticalCommand final : public Command {
 public:
  std::string name() const override { return "critical"; }
  std::string summary() const override { return "Rank roads by what closing each alone costs"; }
  bool is_collective() const override { return true; }

  std::vector<Option> options() override {
    return closed_.with_options(snap_.with_file_options(
        {{"LABELS", &labels_, "A label file of an exact scheme", true},
         {"--pairs", &pairs_,
          "Origins, destinations and perhaps demands, or a TNTP trip table (default: each link's own ends)"},
         {"--by", &by_, "What a row is: road (the default), edge or stretch"},
         {"--demand-column", &demand_column_, "The column of the demand, or none"},
         {"--use-ids", &use_ids_, "Take the places from a column of ids, even beside coordinates"},
         {"--rank-by", &measure_, "cut-off (the default) or added-cost"},
         {"--stats", &stats_, "End standard error with a JSON line of counts and times"},
         {"-o,--output", &output_, "The .csv, .gpkg or .geojson file to write", true}}));
  }

  ExitStatus run(const Job& job) override {
    const Team& team = job.team;
    const studies::LinkKind by = studies::link_kind_named(by_);
    const studies::RankBy measure = studies::rank_measure_named(measure_);
    if (pairs_.empty() && (!demand_column_.empty() || use_ids_))
      throw UsageError("--demand-column and --use-ids need --pairs");
    snap_.check();
    check_study_files(output_, {".csv", ".gpkg", ".geojson", ".json"}, closed_.files({labels_, pairs_}));
    const std::unique_ptr<LabelSet> labels = io::open_labels(labels_);
    const Catalog& catalog = labels->catalog();
    studies::require_exact_distances(*labels);
    if (team.rank() == 0) io::require_feature_output(output_, catalog);

    ClosedSet closed = closed_.read(team, catalog);
    closed.normalize();
    io::TripFile file;
    if (team.rank() == 0 && !pairs_.empty())
      file = io::read_trips(pairs_, catalog, snap_.applied_to({closed_.options.skip_unknown, use_ids_}, closed),
                            demand_column_);
    for (const std::string& note : file.notes) say(note);
    team.broadcast(file.trips);

    const Stopwatch computing;
    Progress progress("closing each road", say);
    Progress* shown = team.rank() == 0 ? &progress : nullptr;
    studies::Criticality result =
        pairs_.empty() ? studies::assess_own_detours(*labels, std::move(closed), team, job.threads, by, shown)
                       : studies::assess_roads(*labels, std::move(closed), file.trips, team, job.threads, by, shown);
    if (team.rank() != 0) return kSuccess;
    studies::rank_roads(result.roads, measure);
    const double seconds = computing.seconds();

    const std::unique_ptr<io::FeatureWriter> writer = io::open_features(output_, io::ranking_layout(result, catalog));
    io::write_ranking(*writer, result, file.demand_decimals, catalog);
    writer->commit();
    report(result, file.trips.size());
    if (stats_) {
      print_messages(fmt::format(
          "{{\"pairs\": {}, \"unreachable_pairs\": {}, \"rows\": {}, \"seconds\": {:.9f}, \"ranks\": {}, \"threads\": "
          "{}}}\n",
          file.trips.size(), result.unreachable_pairs, result.roads.size(), seconds, team.size(), job.threads));
    }
    return kSuccess;
  }

 private:
  void report(const studies::Criticality& result, std::size_t pairs) const {
    if (result.unreachable_pairs > 0)
      say(fmt::format("pairs that have no route to begin with, and count for no road: {}", result.unreachable_pairs));
    const std::size_t rows = result.roads.size();
    const bool are_stretches = result.by == studies::LinkKind::kStretch && rows != 1;
    say(fmt::format("ranked {} {} in {}", are_stretches ? fmt::format("{} stretches", rows) : io::counted(rows, by_),
                    result.has_trips ? "for " + io::counted(pairs, "pair") : "by the detour between the two ends",
                    output_.string()));
  }

  std::filesystem::path labels_;
  std::filesystem::path pairs_;
  SharedClosures closed_;
  SnapFlags snap_;
  std::filesystem::path output_;
  std::string demand_column_;
  bool use_ids_ = false;
  std::string by_ = "road";
  std::string measure_ = "cut-off";
  bool stats_ = false;
};

}  // namespace

std::unique_ptr<Command> critical_command() { return std::make_unique<CriticalCommand>(); }

}  // namespace byway::jobs
