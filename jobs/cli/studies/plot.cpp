// byway plot: draws a query, closures, the results of a study, or the scheme's hierarchy.
#include <fmt/ranges.h>

#include "engine/core/error.h"
#include "engine/studies/roads.h"
#include "io/atomic_file.h"
#include "io/disk_space.h"
#include "io/exports/loss_curve.h"
#include "io/exports/pictures.h"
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

constexpr int kMostLevels = 32;

class PlotCommand final : public Command {
 public:
  std::string name() const override { return "plot"; }
  std::string summary() const override {
    return "Draw a detour, a flood, who loses access or a study's losses, as SVG";
  }

  std::vector<Option> options() override {
    return closed_.with_options(snap_.with_file_options(
        {{"LABELS", &labels_, "A label file with coordinates; --study needs none"},
         {"--query", &query_, "'S T [CLOSURE ...]': draw its usual route, its closures and its detour"},
         {"--from-name", &source_name_, "What to call S"},
         {"--to-name", &target_name_, "What to call T"},
         {"--access", &access_, "The output of byway access: colour its places by their delay"},
         {"--facilities", &facilities_, "A file of places to mark and name"},
         {"--facilities-layer", &facilities_layer_, "Its layer, if it has several"},
         {"--use-ids", &use_ids_, "Take the facilities from a column of ids, even beside coordinates"},
         {"--study", &study_, "The output of byway study: draw its loss against probability"},
         {"--loss", &losses_, "A column of it to draw (default: added_cost and demand_cut_off)"},
         {"--levels", &levels_, "With nothing else to draw: how many levels of separators or nets (default: 4)"},
         {"--title", &title_, "The picture's title"},
         {"-o,--output", &output_, "The .svg file to write", true}}));
  }

  ExitStatus run(const Job& job) override {
    check_options();
    check_study_files(output_, {".svg"}, closed_.files({labels_, access_, facilities_, study_}));
    const std::unique_ptr<LabelSet> labels = labels_.empty() ? nullptr : io::open_labels(labels_);
    const std::string picture = study_.empty() ? draw_map(job.team, *labels) : draw_curves(labels.get());
    io::AtomicFile file(output_);
    file.write(picture);
    file.commit();
    say(fmt::format("wrote {} ({})", output_.string(), io::format_bytes(picture.size())));
    return kSuccess;
  }

 private:
  bool shows_places_or_closures() const {
    return !query_.empty() || !access_.empty() || !facilities_.empty() || !closed_.empty();
  }

  void check_options() const {
    if (labels_.empty() && study_.empty()) throw UsageError("LABELS is required");
    if (!study_.empty() && shows_places_or_closures())
      throw UsageError("--study draws no map, so it goes with none of --query, --access, --facilities and --closed");
    if (!query_.empty() && !access_.empty()) throw UsageError("--query and --access are two pictures; choose one");
    if (query_.empty() && !(source_name_.empty() && target_name_.empty()))
      throw UsageError("--from-name and --to-name need a --query");
    if (facilities_.empty() && (!facilities_layer_.empty() || use_ids_))
      throw UsageError("--facilities-layer and --use-ids need --facilities");
    if (study_.empty() && !losses_.empty()) throw UsageError("--loss needs a --study");
    if (closed_.empty() && !(closed_.options.by.empty() && closed_.options.layer.empty()))
      throw UsageError("--close-by and --closed-layer need --closed");
    snap_.check();
    if (levels_ < 1 || levels_ > kMostLevels) throw UsageError("--levels must be from 1 to {}", kMostLevels);
  }

  std::string title_or(const std::string& usual) const { return title_.empty() ? usual : title_; }

  /// Such as " under flood.tif".
  std::string closure_names(std::string_view preposition) const {
    std::vector<std::string> names;
    for (const std::filesystem::path& path : closed_.paths) {
      if (path != "-") names.push_back(path.filename().string());
    }
    return names.empty() ? "" : fmt::format(" {} {}", preposition, fmt::join(names, " and "));
  }

  std::string draw_curves(const LabelSet* labels) const {
    return io::draw_loss_curves(io::read_study_losses(study_, losses_),
                                labels == nullptr ? "" : labels->catalog().units().weight_name,
                                title_or("Loss against probability in " + study_.filename().string()));
  }

  std::string draw_map(const Team& team, const LabelSet& labels) const {
    const Catalog& catalog = labels.catalog();
    studies::require_coordinates(catalog, "a picture");
    if (!shows_places_or_closures()) return io::draw_hierarchy(labels, levels_, title_);

    std::vector<std::string_view> terms;
    io::split_query(query_, terms);
    if (!query_.empty() && terms.size() < 2)
      throw UsageError("--query needs a source and a target, as in: 'S T [CLOSURE ...]'");
    io::Backdrop backdrop = read_closures(team, catalog, terms);
    io::Endpoints endpoints(catalog, snap_.options);
    if (!facilities_.empty()) backdrop.facilities = read_facilities(catalog, endpoints);

    if (!access_.empty()) {
      const std::string goal =
          facilities_.empty() || facilities_ == "-" ? "the nearest facility" : facilities_.stem().string();
      return io::draw_access(labels, io::read_place_access(access_, catalog), backdrop,
                             title_or("Access to " + goal + closure_names("under")));
    }
    if (query_.empty()) {
      return io::draw_closures(
          labels, backdrop,
          title_or(closed_.empty() ? facilities_.stem().string() : "Roads closed" + closure_names("by")));
    }
    const auto end_of = [&](std::string_view term, const std::string& name) {
      const Spot spot = endpoints.locate(io::parse_id(term), snap_.to_open_road ? backdrop.closed : ClosedSet()).spot;
      return io::TripEnd{spot, !name.empty()           ? name
                               : term.starts_with('@') ? std::string(term)
                                                       : catalog.name(spot.vertex)};
    };
    const io::TripEnd source = end_of(terms[0], source_name_);
    const io::TripEnd target = end_of(terms[1], target_name_);
    for (const std::string& remark : endpoints.take_remarks()) say(remark);
    return io::draw_query(labels, source, target, backdrop,
                          title_or(fmt::format("From {} to {}{}", source.name, target.name, closure_names("under"))));
  }

  /// Those of --closed, and those that follow the two ends among the query's `terms`.
  io::Backdrop read_closures(const Team& team, const Catalog& catalog, std::span<const std::string_view> terms) const {
    io::ClosureOptions options = closed_.options;
    options.keep_shapes = true;
    const io::ClosureReader reader(catalog, options);
    io::ClosureFile file = closed_.read(team, reader);
    if (terms.size() > 2) file.add(reader.read_terms(std::vector<std::string>(terms.begin() + 2, terms.end())));
    file.closed.normalize();
    return {std::move(file.closed), std::move(file.shapes)};
  }

  std::vector<io::NamedPlace> read_facilities(const Catalog& catalog, const io::Endpoints& endpoints) const {
    const ClosedSet none;
    const io::PlaceFile file = io::read_places(facilities_, facilities_layer_, io::End::kFacilities, catalog, endpoints,
                                               snap_.applied_to({closed_.options.skip_unknown, use_ids_}, none));
    for (const std::string& note : file.notes) say(note);
    const std::vector<Position> positions = file.positions(catalog);
    std::vector<io::NamedPlace> places;
    for (std::size_t i = 0; i < file.names.size(); ++i) places.push_back({positions[i], file.names[i]});
    return places;
  }

  std::filesystem::path labels_;
  std::string query_;
  std::string source_name_;
  std::string target_name_;
  std::filesystem::path access_;
  std::filesystem::path facilities_;
  std::string facilities_layer_;
  bool use_ids_ = false;
  std::filesystem::path study_;
  std::vector<std::string> losses_;
  SharedClosures closed_;
  SnapFlags snap_;
  int levels_ = 4;
  std::string title_;
  std::filesystem::path output_;
};

}  // namespace

std::unique_ptr<Command> plot_command() { return std::make_unique<PlotCommand>(); }

}  // namespace byway::jobs
