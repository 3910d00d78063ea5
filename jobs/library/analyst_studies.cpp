// An analyst's studies: the pieces of the commands `critical`, `study` and `access`, with a table for the file.
#include "engine/parallel/interrupt.h"
#include "engine/studies/study_run.h"
#include "io/exports/access_file.h"
#include "io/exports/ranking_file.h"
#include "io/query/scenario_file.h"
#include "io/text/decimal.h"
#include "jobs/library/memory_table.h"
#include "jobs/library/place_list.h"
#include "jobs/library/result_table.h"
#include "jobs/library/supervised.h"

namespace byway {
namespace {

using library::MemoryTable;
using library::ResultTable;

io::TripFile read_pairs(const library::Setting& setting, const Input& pairs, const std::string& demand_column) {
  io::TripFile file;
  if (const auto* path = std::get_if<std::filesystem::path>(&pairs)) {
    file = io::read_trips(*path, setting.catalog(), setting.place_options(), demand_column);
  } else {
    MemoryTable table("the pairs", std::get<DataTable>(pairs));
    file = io::read_trips(table, setting.catalog(), setting.place_options(), demand_column);
  }
  setting.basis->note(std::move(file.notes));
  return file;
}

void note_unreachable(const library::Setting& setting, std::uint64_t pairs) {
  if (pairs > 0)
    setting.basis->note({fmt::format("warning: pairs that have no route to begin with, and do not count: {}", pairs)});
}

/// A caller's list, or else a table or files.
class ScenarioSource {
 public:
  ScenarioSource(const library::Setting& setting, const StudyRequest& request)
      : setting_(setting), list_(std::get_if<std::vector<NamedScenario>>(&request.scenarios)) {
    if (list_ != nullptr) {
      check_list();
      return;
    }
    const auto& input = std::get<Input>(request.scenarios);
    if (const auto* path = std::get_if<std::filesystem::path>(&input)) {
      file_.emplace(*path, setting.readers->closures);
    } else {
      MemoryTable table("the scenarios", std::get<DataTable>(input));
      file_.emplace(table, setting.readers->closures);
    }
    file_->check(setting.labels(), setting.closing->closed);
    setting.basis->note(file_->notes());
  }

  std::size_t size() const { return file_ ? file_->size() : list_->size(); }
  std::string name(std::size_t i) const { return file_ ? std::string(file_->name(i)) : (*list_)[i].name; }

  std::optional<double> probability(std::size_t i) const {
    if (!file_) return (*list_)[i].probability;
    return file_->has_probabilities() ? std::optional(file_->probability(i)) : std::nullopt;
  }

  ClosedSet closed(std::size_t i) const {
    constexpr std::size_t kScenariosWithNotes = 5;
    if (file_) return file_->closed(i);
    poll_interrupt();
    try {
      io::ClosureFile file = setting_.read((*list_)[i].closed);
      for (const std::string& note : file.notes) {
        if (i < kScenariosWithNotes) setting_.basis->note({fmt::format("{}, in scenario {}", note, name(i))});
      }
      file.closed.normalize();
      return std::move(file.closed);
    } catch (const Error& fault) {
      throw Error("scenario {}: {}", name(i), fault.what());
    }
  }

 private:
  void check_list() const {
    if (list_->empty()) throw Error("there are no scenarios");
    for (const NamedScenario& scenario : *list_) {
      const std::optional<double> chance = scenario.probability;
      if (chance.has_value() != list_->front().probability.has_value() || (chance && !(*chance >= 0 && *chance <= 1)))
        throw Error("scenario {}: all scenarios have a probability from 0 to 1, or none has", scenario.name);
    }
  }

  const library::Setting& setting_;
  const std::vector<NamedScenario>* list_;
  std::optional<io::ScenarioFile> file_;
};

}  // namespace

DataTable Analyst::critical(const CriticalRequest& request, const RunOptions& run) const {
  DataTable result;
  library::run_supervised(run, "critical", [&](int threads, Progress& progress) {
    const studies::LinkKind by = studies::link_kind_named(request.by);
    const studies::RankBy measure = studies::rank_measure_named(request.rank_by);
    if (!request.pairs && !request.demand_column.empty()) throw Error("a column of demand goes with pairs");
    const LabelSet& labels = state_->labels();
    studies::require_exact_distances(labels);
    const ClosedSet& closed = state_->closing->closed;
    const io::TripFile file =
        request.pairs ? read_pairs(*state_, *request.pairs, request.demand_column) : io::TripFile();
    studies::Criticality ranking =
        request.pairs ? studies::assess_roads(labels, closed, file.trips, Team(), threads, by, &progress)
                      : studies::assess_own_detours(labels, closed, Team(), threads, by, &progress);
    note_unreachable(*state_, ranking.unreachable_pairs);
    progress.begin_phase("rows");
    studies::rank_roads(ranking.roads, measure);
    ResultTable rows(io::ranking_layout(ranking, labels.catalog()), request.geometry);
    io::write_ranking(rows, ranking, file.demand_decimals, labels.catalog());
    result = std::move(rows).take();
  });
  return result;
}

DataTable Analyst::study(const StudyRequest& request, const RunOptions& run) const {
  DataTable result;
  library::run_supervised(run, "read", [&](int threads, Progress& progress) {
    if (request.pairs ? request.sources || request.targets : !request.sources || !request.targets)
      throw Error("a study takes either pairs, or sources and targets");
    if (!request.pairs && !request.demand_column.empty()) throw Error("a column of demand goes with pairs");
    studies::require_exact_labels(state_->labels(), "a study");
    io::TripFile file;
    studies::Trips trips;
    if (request.pairs) {
      file = read_pairs(*state_, *request.pairs, request.demand_column);
      trips.pairs = std::move(file.trips);
    } else {
      trips.sources = read_named_places(*state_, *request.sources, io::End::kSources, state_->place_options()).spots;
      trips.targets = read_named_places(*state_, *request.targets, io::End::kTargets, state_->place_options()).spots;
    }
    const ScenarioSource scenarios(*state_, request);

    progress.begin_phase("scenarios");
    progress.expect(static_cast<double>(scenarios.size()));
    const studies::Study study(state_->labels(), state_->closing->closed, std::move(trips), threads);
    note_unreachable(*state_, study.unreachable_pairs());
    const io::StudyColumns columns{state_->catalog().units().weight_decimals, file.demand_decimals,
                                   scenarios.probability(0).has_value()};
    ResultTable rows(columns.layout(), false);
    const auto deliver = [&](std::size_t i, const studies::Loss& loss, std::span<const studies::ChangedPair>) {
      rows.add(columns.row(scenarios.name(i), loss, scenarios.probability(i).value_or(0)), {});
      progress.advance(1);
    };
    studies::run_scenarios(study,
                           {.count = scenarios.size(),
                            .closures_of = [&](std::size_t i) { return scenarios.closed(i); },
                            .deliver = deliver,
                            .name_of = [&](std::size_t i) { return scenarios.name(i); }},
                           Team(), threads);
    result = std::move(rows).take();
  });
  return result;
}

DataTable Analyst::access(const AccessRequest& request, const RunOptions& run) const {
  DataTable result;
  library::run_supervised(run, "access", [&](int threads, Progress& progress) {
    const LabelSet& labels = state_->labels();
    studies::require_exact_labels(labels, "access");
    if (request.roads && (!request.within || request.places)) throw Error("roads need a limit 'within', and no places");
    if (!request.population_column.empty() && (!request.places || library::count_listed(*request.places)))
      throw Error("a column of population needs a table of places");
    std::optional<Distance> within;
    if (request.within) within = io::parse_within(fmt::format("{}", *request.within), labels.catalog());

    io::PlaceOptions options = state_->place_options();
    const io::PlaceFile facilities = read_named_places(*state_, request.facilities, io::End::kFacilities, options);
    options.reads_population = true;
    options.population_column = request.population_column;
    const io::PlaceFile places =
        request.places ? read_named_places(*state_, *request.places, io::End::kPlaces, options) : io::PlaceFile();
    const studies::AccessQuestion question{facilities.spots, places.spots,
                                           request.from_facility ? Heading::kFromFacility : Heading::kToFacility,
                                           state_->closing->closed};
    const io::AccessColumns columns{.catalog = labels.catalog(),
                                    .facility_names = facilities.names,
                                    .place_names = places.names,
                                    .points = places.points,
                                    .population = places.population,
                                    .population_decimals = places.population_decimals,
                                    .within = within,
                                    .has_position_columns = !request.geometry};
    ResultTable rows(request.roads ? columns.road_layout() : columns.place_layout(), request.geometry);
    if (request.roads) {
      columns.write_roads(rows, studies::roads_within(labels, question, *within, threads), &progress);
    } else {
      columns.write_places(rows, studies::Access(labels, question, threads), &progress);
    }
    result = std::move(rows).take();
  });
  return result;
}

}  // namespace byway
