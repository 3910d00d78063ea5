// byway plot: draws the scheme's hierarchy, or one query.
#include "engine/core/error.h"
#include "engine/studies/roads.h"
#include "io/atomic_file.h"
#include "io/disk_space.h"
#include "io/exports/pictures.h"
#include "io/query/endpoints.h"
#include "io/query/terms.h"
#include "io/store/parts.h"
#include "jobs/cli/command.h"
#include "jobs/cli/console.h"
#include "jobs/cli/shared_closures.h"
#include "jobs/cli/studies/study_files.h"

namespace byway::jobs {
namespace {

constexpr int kMostLevels = 32;

class PlotCommand final : public Command {
 public:
  std::string name() const override { return "plot"; }
  std::string summary() const override { return "Draw the separators or nets, or one query's detour, as SVG"; }

  std::vector<Option> options() override {
    return closed_.with_options(
        {{"LABELS", &labels_, "A label file with coordinates", true},
         {"--query", &query_, "'S T [CLOSURE ...]': draw its usual route, its closures and its detour"},
         {"--levels", &levels_, "Without --query: how many levels to draw (default: 4)"},
         {"-o,--output", &output_, "The .svg file to write", true}});
  }

  ExitStatus run(const Job& job) override {
    const bool has_query = !query_.empty();
    if (!has_query && !closed_.empty()) throw UsageError("--closed needs a --query to draw");
    if (levels_ < 1 || levels_ > kMostLevels) throw UsageError("--levels must be from 1 to {}", kMostLevels);
    check_study_files(output_, {".svg"}, closed_.files({labels_}));
    const std::unique_ptr<LabelSet> labels = io::open_labels(labels_);
    studies::require_coordinates(labels->catalog(), "a picture");

    const std::string picture = has_query ? draw_query(job.team, *labels) : io::draw_hierarchy(*labels, levels_);
    io::AtomicFile file(output_);
    file.write(picture);
    file.commit();
    say(fmt::format("wrote {} ({})", output_.string(), io::format_bytes(picture.size())));
    return kSuccess;
  }

 private:
  std::string draw_query(const Team& team, const LabelSet& labels) const {
    std::vector<std::string_view> terms;
    io::split_query(query_, terms);
    if (terms.size() < 2) throw UsageError("--query needs a source and a target, as in: 'S T [CLOSURE ...]'");
    const Catalog& catalog = labels.catalog();
    io::Endpoints endpoints(catalog);
    const Vertex source = endpoints.find(io::parse_id(terms[0])).vertex;
    const Vertex target = endpoints.find(io::parse_id(terms[1])).vertex;
    for (const std::string& remark : endpoints.take_remarks()) say(remark);
    ClosedSet closed = closed_.read(team, catalog);
    for (const std::string_view term : std::span(terms).subspan(2))
      closed.add(catalog, io::parse_closure(term, catalog));
    return io::draw_query(labels, source, target, std::move(closed));
  }

  std::filesystem::path labels_;
  std::string query_;
  SharedClosures closed_;
  int levels_ = 4;
  std::filesystem::path output_;
};

}  // namespace

std::unique_ptr<Command> plot_command() { return std::make_unique<PlotCommand>(); }

}  // namespace byway::jobs
