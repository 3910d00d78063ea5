// byway query: answers lines of "S T [CLOSURE ...]". Under a launcher, rank 0 reads and prints, and all ranks answer.
#include <fmt/format.h>
#include <unistd.h>

#include "engine/core/error.h"
#include "engine/core/stopwatch.h"
#include "engine/studies/roads.h"
#include "io/exports/geojson.h"
#include "io/query/answerer.h"
#include "io/query/query_batches.h"
#include "io/store/parts.h"
#include "jobs/cli/collect.h"
#include "jobs/cli/command.h"
#include "jobs/cli/console.h"
#include "jobs/cli/shared_closures.h"
#include "jobs/cli/snap_flags.h"

namespace byway::jobs {
namespace {

/// Tells how many lines have been answered, after every few seconds of work.
class LineCounter {
 public:
  explicit LineCounter(bool is_shown) : is_shown_(is_shown) {}

  void add(std::string_view lines, double seconds) {
    constexpr double kSecondsBetweenReports = 2;
    if (!is_shown_) return;
    lines_ += std::ranges::count(lines, '\n');
    seconds_ += seconds;
    if (seconds_ < reported_ + kSecondsBetweenReports) return;
    reported_ = seconds_;
    say(fmt::format("query: {} answered after {:.0f} s", lines_, seconds_));
  }

 private:
  bool is_shown_;
  std::uint64_t lines_ = 0;
  double seconds_ = 0;
  double reported_ = 0;
};

class QueryCommand final : public Command {
 public:
  std::string name() const override { return "query"; }
  std::string summary() const override { return "Answer lines of 'S T [CLOSURE ...]' from a label file"; }
  bool is_collective() const override { return true; }

  std::vector<Option> options() override {
    return closed_.with_options(snap_.with_options(
        {{"LABELS", &labels_, "A label file, or an exported part of one", true},
         {"QUERIES", &queries_, "One query a line (default: standard input)"},
         {"--closure-columns", &closure_columns_, "Under a header: the columns that hold closures, or none"},
         {"--route", &route_, "Add a column with the route's vertices"},
         {"--geojson", &geojson_, "Print the routes as a GeoJSON feature collection instead of lines"},
         {"--details", &details_, "Add why there is a route or none, and how far each end was snapped"},
         {"--discover", &discover_, "Route a packet that learns of each closure only on meeting it"},
         {"--with", &with_, "More exported labels of the same build; may be repeated"},
         {"--preload", &preload_, "Read and check the whole file before the first answer"},
         {"--stats", &stats_, "End standard error with a JSON line of counts and times"}}));
  }

  ExitStatus run(const Job& job) override {
    const Team& team = job.team;
    if (closed_.reads_standard_input() && queries_ == "-")
      throw UsageError("the queries and --closed cannot both come from standard input");
    snap_.check();
    closed_.files({labels_, queries_});
    with_.insert(with_.begin(), labels_);
    const std::unique_ptr<LabelSet> labels = io::open_labels(with_, preload_ || repays_preloading());
    if (geojson_) studies::require_coordinates(labels->catalog(), "--geojson");
    ClosedSet shared = closed_.read(team, labels->catalog());

    const Stopwatch preparing;
    const auto style = discover_            ? io::AnswerStyle::kDiscoveredRoute
                       : route_ || geojson_ ? io::AnswerStyle::kRoute
                                            : io::AnswerStyle::kDistance;
    io::Answerer answerer(*labels, std::move(shared), style, job.threads,
                          queries_ == "-" ? "standard input" : queries_.string(),
                          {geojson_ ? io::AnswerFormat::kGeoJson : io::AnswerFormat::kLines, snap_.options,
                           snap_.to_open_road, details_});
    const double prepare_seconds = preparing.seconds();

    const std::size_t workers = team.sum(job.threads);
    std::optional<io::BatchReader> reader;
    if (team.rank() == 0) reader.emplace(queries_, labels->catalog(), workers, closure_columns_);
    if (closed_.options.skip_unknown) answerer.skip_unknown_closures();
    io::Answers answers;
    io::FeatureStream features(print_result);
    bool any_error = false;
    LineCounter counter(team.rank() == 0 && shows_progress());
    for (io::Batch batch;;) {
      if (reader) reader->read(batch);
      if (team.max(reader ? batch.text.size() : 0) == 0) break;
      const Stopwatch answering;
      if (team.size() > 1) batch = io::scatter(team, batch);
      answerer.answer(batch.text, batch.first_line, answers);
      std::string remarks;
      for (const std::string& remark : answerer.take_remarks()) remarks += fmt::format("byway: {}\n", remark);
      collect(team, remarks);
      print_messages(remarks);
      collect(team, answers.lines);
      collect(team, answers.errors);
      any_error = any_error || !answers.errors.empty();
      print_messages(std::exchange(answers.errors, {}));
      if (geojson_) {
        features.write(answers.lines);
      } else {
        print_result(answers.lines);
      }
      counter.add(answers.lines, answering.seconds());
      answers.lines.clear();
    }
    if (geojson_ && team.rank() == 0) features.finish();
    for (const std::string& note : reader ? reader->notes() : std::vector<std::string>()) say(note);
    const std::uint64_t skipped = team.sum(answerer.skipped_closures());
    if (skipped > 0 && team.rank() == 0) say(fmt::format("unknown closures skipped on query lines: {}", skipped));

    const std::uint64_t queries = team.sum(answers.queries);
    const double seconds = std::ranges::max(team.all_gather(std::vector{answers.seconds}));
    if (stats_ && team.rank() == 0) {
      print_messages(fmt::format(
          "{{\"queries\": {}, \"seconds\": {:.9f}, \"prepare_seconds\": {:.9f}, \"ranks\": {}, \"threads\": {}}}\n",
          queries, seconds, prepare_seconds, team.size(), job.threads));
    }
    return any_error ? kFailure : kSuccess;
  }

 private:
  /// A parent process that converses on pipes may never read standard error, which would then fill up.
  bool shows_progress() const {
    std::error_code error;
    return isatty(STDERR_FILENO) != 0 ||
           std::filesystem::is_regular_file(queries_ == "-" ? "/dev/stdin" : queries_, error);
  }

  /// So many queries read nearly every block anyway, and checking them all at once spares a test at each read.
  bool repays_preloading() const {
    constexpr std::uintmax_t kLabelBytesForEachQueryByte = 4;
    std::error_code error;
    const std::uintmax_t query_bytes = std::filesystem::file_size(queries_, error);
    if (error || queries_ == "-") return false;
    return query_bytes >= std::filesystem::file_size(labels_, error) / kLabelBytesForEachQueryByte && !error;
  }

  std::filesystem::path labels_;
  std::filesystem::path queries_ = "-";
  SharedClosures closed_;
  SnapFlags snap_;
  std::vector<std::filesystem::path> with_;
  std::string closure_columns_;
  bool route_ = false;
  bool geojson_ = false;
  bool details_ = false;
  bool discover_ = false;
  bool preload_ = false;
  bool stats_ = false;
};

}  // namespace

std::unique_ptr<Command> query_command() { return std::make_unique<QueryCommand>(); }

}  // namespace byway::jobs
