// byway access: each place's nearest facility, before and after closures. It takes two sweeps, so rank 0 does it alone.
#include "io/exports/access_file.h"
#include "io/query/endpoint_tables.h"
#include "io/query/terms.h"
#include "io/text/words.h"
#include "jobs/cli/console.h"
#include "jobs/cli/shared_closures.h"
#include "jobs/cli/snap_flags.h"
#include "jobs/cli/studies/study_files.h"

namespace byway::jobs {
namespace {

class AccessCommand final : public Command {
 public:
  std::string name() const override { return "access"; }
  std::string summary() const override { return "Find each place's nearest facility, before and after closures"; }
  bool is_collective() const override { return true; }

  std::vector<Option> options() override {
    return closed_.with_options(snap_.with_file_options(
        {{"LABELS", &labels_, "A label file of an exact scheme", true},
         {"--facilities", &facility_path_, "One id or @lat,lon a line, or a table or GIS layer of places", true},
         {"--places", &place_path_, "Likewise, perhaps with a column population (default: every vertex)"},
         {"--facilities-layer", &facility_layer_, "The layer of a GIS file (default: the only one of points)"},
         {"--places-layer", &place_layer_, "Likewise"},
         {"--population-column", &population_column_, "The column of the population, or none"},
         {"--use-ids", &use_ids_, "Take the places from a column of ids, even beside coordinates"},
         {"--from-facility", &from_facility_, "Measure from the facility to the place, as a fire engine drives"},
         {"--within", &within_, "Find the roads and places within this distance or time of a facility"},
         {"--roads", &road_output_, "With --within: a .csv, .gpkg or .geojson file of their own for the roads"},
         {"--stats", &stats_, "End standard error with a JSON line of counts and times"},
         {"-o,--output", &output_, "The .csv, .h5, .gpkg or .geojson file to write", true}}));
  }

  ExitStatus run(const Job& job) override {
    check_options();
    if (job.team.rank() != 0) return kSuccess;
    const std::unique_ptr<LabelSet> labels = open_labels_for_study(labels_, place_path_.empty() || within_);
    const Catalog& catalog = labels->catalog();
    studies::require_exact_labels(*labels, "access");
    if (format_ != Format::kHdf5) io::require_feature_output(output_, catalog);
    if (!road_output_.empty()) io::require_feature_output(road_output_, catalog);
    std::optional<Distance> within;
    if (within_) within = io::parse_within(*within_, catalog);
    studies::AccessQuestion question = read_question(catalog);

    const Stopwatch computing;
    const studies::Access access(*labels, std::move(question), job.threads);
    std::vector<studies::ReachedRoad> roads;
    if (within && (format_ != Format::kCsv || !road_output_.empty()))
      roads = studies::roads_within(*labels, access.question(), *within, job.threads);
    const studies::AccessSummary summary = studies::summarize(access, places_.population, within);
    const double seconds = computing.seconds();

    const io::AccessColumns columns{.catalog = catalog,
                                    .facility_names = facilities_.names,
                                    .place_names = places_.names,
                                    .points = places_.points,
                                    .population = places_.population,
                                    .population_decimals = places_.population_decimals,
                                    .within = within,
                                    .has_position_columns = format_ == Format::kCsv || format_ == Format::kHdf5};
    write(columns, access, roads, summary);
    report(access, summary, catalog);
    if (stats_) {
      print_messages(fmt::format("{{\"facilities\": {}, \"seconds\": {:.9f}, \"ranks\": {}, \"threads\": {}{}}}\n",
                                 facilities_.spots.size(), seconds, job.team.size(), job.threads,
                                 io::json_members(columns.figures(summary))));
    }
    return kSuccess;
  }

 private:
  enum class Format : std::uint8_t { kCsv, kHdf5, kGeoPackage, kGeoJson };

  void check_options() {
    if (place_path_.empty() && !(place_layer_.empty() && population_column_.empty()))
      throw UsageError("--places-layer and --population-column need --places");
    const auto inputs = closed_.files({labels_, facility_path_, place_path_});
    constexpr std::array kFormats{Format::kCsv,        Format::kHdf5,    Format::kHdf5,
                                  Format::kGeoPackage, Format::kGeoJson, Format::kGeoJson};
    format_ = kFormats.at(check_study_files(output_, {".csv", ".h5", ".hdf5", ".gpkg", ".geojson", ".json"}, inputs));
    if (road_output_.empty()) return;
    if (!within_) throw UsageError("--roads needs --within");
    check_study_files(road_output_, {".csv", ".gpkg", ".geojson", ".json"}, inputs);
    const auto resolved = [](const std::filesystem::path& path) { return weakly_canonical(absolute(path)); };
    if (resolved(road_output_) == resolved(output_)) throw UsageError("--roads and -o name the same file");
  }

  studies::AccessQuestion read_question(const Catalog& catalog) {
    ClosedSet closed = closed_.read(Team(), catalog);
    closed.normalize();
    io::PlaceOptions options = snap_.applied_to({closed_.options.skip_unknown, use_ids_}, closed);
    io::Endpoints endpoints(catalog, options.snap);
    facilities_ = io::read_places(facility_path_, facility_layer_, io::End::kFacilities, catalog, endpoints, options);
    options.reads_population = true;
    options.population_column = population_column_;
    if (!place_path_.empty())
      places_ = io::read_places(place_path_, place_layer_, io::End::kPlaces, catalog, endpoints, options);
    say_notes(facilities_, places_, endpoints);
    return {facilities_.spots, places_.spots, from_facility_ ? Heading::kFromFacility : Heading::kToFacility,
            std::move(closed)};
  }

  void write(const io::AccessColumns& columns, const studies::Access& access,
             std::span<const studies::ReachedRoad> roads, const studies::AccessSummary& summary) const {
    Progress progress("writing", say);
    const bool holds_roads = columns.within && road_output_.empty() && format_ != Format::kCsv;
    const bool is_map_of_roads = holds_roads && format_ != Format::kHdf5;
    const bool holds_places = !is_map_of_roads || (format_ == Format::kGeoPackage && !place_path_.empty());
    std::unique_ptr<io::FeatureWriter> road_file;
    if (!road_output_.empty()) {
      road_file = io::open_features(road_output_, columns.road_layout());
      columns.write_roads(*road_file, roads, &progress);
    }
    if (format_ == Format::kHdf5) {
      io::ColumnFile file(output_);
      columns.write_places(*file.add_table("", columns.place_layout()), access, &progress);
      if (holds_roads) columns.write_roads(*file.add_table("roads/", columns.road_layout()), roads, &progress);
      io::describe_results(file, columns.catalog, columns.figures(summary));
      file.commit();
    } else {
      const auto file = io::open_features(output_, holds_roads ? columns.road_layout() : columns.place_layout());
      if (holds_roads) columns.write_roads(*file, roads, &progress);
      if (holds_roads && holds_places) file->add_layer(columns.place_layout());
      if (holds_places) columns.write_places(*file, access, &progress);
      file->commit();
    }
    if (road_file) road_file->commit();

    if (holds_places) say(fmt::format("wrote {} to {}", io::counted(access.size(), "place"), output_.string()));
    if (holds_roads || road_file) {
      say(fmt::format("wrote {} of road to {}", io::counted(roads.size(), "piece"),
                      (road_file ? road_output_ : output_).string()));
    }
    if (columns.within && !road_file && !holds_roads) say("for the roads reached, add --roads FILE, or write .gpkg");
    if (!holds_places && !place_path_.empty()) say("for the places too, give the roads a file of their own: --roads");
  }

  void report(const studies::Access& access, const studies::AccessSummary& summary, const Catalog& catalog) const {
    const auto tell = [&](const std::string& what, const studies::Headcount& count) {
      const auto people = io::FieldValue::scaled(count.population, places_.population_decimals).text;
      say(fmt::format("  {}: {}{}", what, io::counted(count.places, "place"),
                      places_.population.empty() ? "" : ", population " + people.value_or("")));
    };
    if (!closed_.empty()) {
      tell("flooded", summary.flooded);
      tell("cut off", summary.cut_off);
      const auto longest = io::FieldValue::scaled(summary.largest_delay, catalog.units().weight_decimals).text;
      tell(summary.delayed.places == 0 ? "delayed" : "delayed by up to " + longest.value_or(""), summary.delayed);
    }
    if (summary.unreachable.places > 0) tell("without a route to begin with", summary.unreachable);
    if (within_) tell(fmt::format("within {}{}", *within_, closed_.empty() ? "" : " before"), summary.within_before);
    if (within_ && !closed_.empty()) tell(fmt::format("within {} after", *within_), summary.within_after);
    if (const std::vector<std::size_t>& flooded = access.flooded_facilities(); !flooded.empty()) {
      say(fmt::format("  facilities that are flooded themselves: {}, {}{}", flooded.size(),
                      flooded.size() > 1 ? "such as " : "", io::cite(facilities_.names[flooded.front()])));
    }
  }

  std::filesystem::path labels_;
  std::filesystem::path facility_path_;
  std::filesystem::path place_path_;
  std::filesystem::path output_;
  std::filesystem::path road_output_;
  std::string facility_layer_;
  std::string place_layer_;
  std::string population_column_;
  std::optional<std::string> within_;
  SharedClosures closed_;
  SnapFlags snap_;
  bool use_ids_ = false;
  bool from_facility_ = false;
  bool stats_ = false;

  Format format_ = Format::kCsv;
  io::PlaceFile facilities_;
  io::PlaceFile places_;
};

}  // namespace

std::unique_ptr<Command> access_command() { return std::make_unique<AccessCommand>(); }

}  // namespace byway::jobs
