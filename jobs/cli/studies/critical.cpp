// byway critical: ranks roads by what closing each alone costs a set of pairs.
#include "engine/studies/critical.h"

#include "engine/core/error.h"
#include "io/exports/ranking_file.h"
#include "io/query/endpoint_tables.h"
#include "io/query/terms.h"
#include "io/store/parts.h"
#include "jobs/cli/command.h"
#include "jobs/cli/console.h"
#include "jobs/cli/shared_closures.h"
#include "jobs/cli/studies/study_files.h"

namespace byway::jobs {
namespace {

class CriticalCommand final : public Command {
 public:
  std::string name() const override { return "critical"; }
  std::string summary() const override { return "Rank roads by what closing each alone costs a set of trips"; }
  bool is_collective() const override { return true; }

  std::vector<Option> options() override {
    return closed_.with_options(
        {{"LABELS", &labels_, "A label file of an exact scheme", true},
         {"--pairs", &pairs_, "An origin, a destination and perhaps a demand in each row, or a TNTP trip table", true},
         {"--demand-column", &demand_column_, "The column of the demand, or none"},
         {"--use-ids", &use_ids_, "Take the places from a column of ids, even beside coordinates"},
         {"--rank-by", &measure_, "cut-off (the default) or added-cost"},
         {"-o,--output", &output_, "The .csv or .geojson file to write", true}});
  }

  ExitStatus run(const Job& job) override {
    const Team& team = job.team;
    if (measure_ != "cut-off" && measure_ != "added-cost")
      throw UsageError("--rank-by takes cut-off or added-cost, not '{}'", measure_);
    const bool as_csv =
        check_study_files(output_, {".csv", ".geojson", ".json"}, closed_.files({labels_, pairs_})) == 0;
    const std::unique_ptr<LabelSet> labels = io::open_labels(labels_);
    studies::require_exact_distances(*labels);
    if (!as_csv) studies::require_coordinates(labels->catalog(), "GeoJSON");

    io::TripFile file;
    if (team.rank() == 0)
      file = io::read_trips(pairs_, labels->catalog(), {closed_.options.skip_unknown, use_ids_}, demand_column_);
    for (const std::string& note : file.notes) say(note);
    team.broadcast(file.trips);
    studies::Criticality result =
        studies::assess_roads(*labels, closed_.read(team, labels->catalog()), file.trips, team, job.threads);
    if (team.rank() != 0) return kSuccess;

    studies::rank_roads(result.roads, measure_ == "cut-off" ? studies::RankBy::kCutOff : studies::RankBy::kAddedCost);
    io::write_ranking(output_, as_csv ? io::RankingFormat::kCsv : io::RankingFormat::kGeoJson, result.roads,
                      file.demand_decimals, *labels);
    if (result.unreachable_pairs > 0)
      say(fmt::format("pairs that have no route to begin with, and count for no road: {}", result.unreachable_pairs));
    say(fmt::format("ranked {} for {} in {}", io::counted(result.roads.size(), "road"),
                    io::counted(file.trips.size(), "pair"), output_.string()));
    return kSuccess;
  }

 private:
  std::filesystem::path labels_;
  std::filesystem::path pairs_;
  SharedClosures closed_;
  std::filesystem::path output_;
  std::string demand_column_;
  bool use_ids_ = false;
  std::string measure_ = "cut-off";
};

}  // namespace

std::unique_ptr<Command> critical_command() { return std::make_unique<CriticalCommand>(); }

}  // namespace byway::jobs
