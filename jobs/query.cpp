// byway query: answers lines of "S T [CLOSURE ...]". Under a launcher, rank 0 reads and prints, and all ranks answer.
#include <fmt/core.h>

#include "engine/core/error.h"
#include "engine/core/stopwatch.h"
#include "engine/parallel/parcel.h"
#include "engine/studies/roads.h"
#include "io/exports/geojson.h"
#include "io/query/answerer.h"
#include "io/query/endpoint_tables.h"
#include "io/query/terms.h"
#include "io/store/parts.h"
#include "io/text/line_reader.h"
#include "io/text/words.h"
#include "jobs/collect.h"
#include "jobs/command.h"
#include "jobs/console.h"
#include "jobs/shared_closures.h"

namespace byway::jobs {
namespace {

/// For each thread of each rank. Small enough that a batch stays in the cache between its parsing and its answers.
constexpr std::size_t kBatchLines = 2048;
constexpr std::size_t kBatchBytes = std::size_t{1} << 16;

struct Batch {
  std::string text;
  std::uint64_t first_line = 0;
};

class BatchReader {
 public:
  BatchReader(const std::filesystem::path& path, const Catalog& catalog, std::size_t workers)
      : lines_(path), catalog_(catalog), workers_(workers) {
    // Looking ahead on a pipe would keep the first answer waiting.
    if (path != "-" && std::filesystem::is_regular_file(path)) skip_title();
  }

  /// Takes what has arrived, and waits only for the first line. Empty at the end.
  void read(Batch& batch) {
    batch.text.clear();
    batch.first_line = lines_.line_number() + 1;
    for (std::size_t count = 0; count < kBatchLines * workers_ && batch.text.size() < kBatchBytes * workers_; ++count) {
      if (count > 0 && !lines_.ready()) return;
      const std::optional<std::string_view> line = lines_.next();
      if (!line) return;
      if (has_begun_ || !is_header(*line)) batch.text += *line;
      batch.text += '\n';
    }
  }

 private:
  void skip_title() {
    const std::vector<io::ColumnNames> ends{io::origin_names(), io::destination_names()};
    const io::TableLayout layout = io::detect_layout(lines_.sample(), ends);
    if (layout.title_lines == 0 || !io::has_named_header(lines_.sample(), ends.front(), catalog_)) return;
    while (lines_.line_number() + 1 < layout.header_line) lines_.next();
    say(fmt::format("lines skipped above the header in {}: {}", lines_.name(), layout.title_lines));
  }

  /// The columns of a query are told by their order, so a header must not promise anything else.
  void check_header(std::span<const std::string_view> names) const {
    const auto is_among = [](std::string_view name, const io::ColumnNames& known) {
      return std::ranges::count(known, io::column_key(name), io::column_key) > 0;
    };
    if (names.size() > 1 && is_among(names[1], io::origin_names()))
      lines_.fail(
          fmt::format("the column {} would be read as the target; a query is S T [CLOSURE ...]", io::cite(names[1])));
    for (const std::string_view name : names.subspan(1)) {
      if (is_among(name, io::demand_names()) ||
          is_among(name, {"distance", "cost", "id", "edge", "edge_id", "way", "way_id"})) {
        lines_.fail(fmt::format("the column {} would be read as closures of vertices; a query is S T [CLOSURE ...]",
                                io::cite(name)));
      }
    }
  }

  bool is_header(std::string_view line) {
    std::vector<std::string_view> terms;
    try {
      io::split_terms(line, terms);
    } catch (const QueryError&) {
      return false;  // Reported when the line is answered.
    }
    has_begun_ = !terms.empty();
    if (!io::is_header(terms, catalog_)) return false;
    check_header(terms);
    return true;
  }

  io::LineReader lines_;
  const Catalog& catalog_;
  std::size_t workers_;
  bool has_begun_ = false;
};

/// Rank 0's batch, dealt out in runs of whole lines.
Batch scatter(const Team& team, const Batch& batch) {
  std::vector<Bytes> messages(team.size());
  std::string_view rest = batch.text;
  std::uint64_t line = batch.first_line;
  for (int rank = 0; rank < team.size() && team.rank() == 0; ++rank) {
    const std::string_view part =
        rest.substr(0, rest.empty() ? 0 : rest.find('\n', (rest.size() - 1) / (team.size() - rank)) + 1);
    messages[rank] =
        Parcel().put("text", std::vector(part.begin(), part.end())).put("line", std::vector{line}).serialize();
    line += std::ranges::count(part, '\n');
    rest.remove_prefix(part.size());
  }
  const Parcel mine = Parcel::parse(std::move(team.exchange(messages).front()));
  return {{mine.get<char>("text").begin(), mine.get<char>("text").end()}, mine.get<std::uint64_t>("line")[0]};
}

class QueryCommand final : public Command {
 public:
  std::string name() const override { return "query"; }
  std::string summary() const override { return "Answer lines of 'S T [CLOSURE ...]' from a label file"; }
  bool is_collective() const override { return true; }

  std::vector<Option> options() override {
    return {{"LABELS", &labels_, "A label file, or an exported part of one", true},
            {"QUERIES", &queries_, "One query a line (default: standard input)"},
            {"--closed", &closed_, "A file of closures, or of GeoJSON polygons, that apply to every query"},
            {"--route", &route_, "Add a column with the route's vertices"},
            {"--geojson", &geojson_, "Print the routes as a GeoJSON feature collection instead of lines"},
            {"--discover", &discover_, "Route a packet that learns of each closure only on meeting it"},
            {"--with", &with_, "More exported labels of the same build; may be repeated"},
            {"--preload", &preload_, "Read and check the whole file before the first answer"},
            {"--stats", &stats_, "End standard error with a JSON line of counts and times"}};
  }

  ExitStatus run(const Job& job) override {
    const Team& team = job.team;
    if (closed_ == "-" && queries_ == "-")
      throw UsageError("the queries and --closed cannot both come from standard input");
    with_.insert(with_.begin(), labels_);
    const std::unique_ptr<LabelSet> labels = io::open_labels(with_, preload_ || repays_preloading());
    if (geojson_) studies::require_coordinates(labels->catalog(), "--geojson");
    ClosedSet shared = read_shared_closures(team, closed_, labels->catalog());

    const Stopwatch preparing;
    const auto style = discover_            ? io::AnswerStyle::kDiscoveredRoute
                       : route_ || geojson_ ? io::AnswerStyle::kRoute
                                            : io::AnswerStyle::kDistance;
    io::Answerer answerer(*labels, std::move(shared), style, job.threads,
                          queries_ == "-" ? "standard input" : queries_.string(),
                          geojson_ ? io::AnswerFormat::kGeoJson : io::AnswerFormat::kLines);
    const double prepare_seconds = preparing.seconds();

    const std::size_t workers = team.sum(job.threads);
    std::optional<BatchReader> reader;
    if (team.rank() == 0) reader.emplace(queries_, labels->catalog(), workers);
    io::Answers answers;
    io::FeatureStream features(print_result);
    bool any_error = false;
    for (Batch batch;;) {
      if (reader) reader->read(batch);
      if (team.max(reader ? batch.text.size() : 0) == 0) break;
      if (team.size() > 1) batch = scatter(team, batch);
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
      answers.lines.clear();
    }
    if (geojson_ && team.rank() == 0) features.finish();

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
  std::filesystem::path closed_;
  std::vector<std::filesystem::path> with_;
  bool route_ = false;
  bool geojson_ = false;
  bool discover_ = false;
  bool preload_ = false;
  bool stats_ = false;
};

}  // namespace

std::unique_ptr<Command> query_command() { return std::make_unique<QueryCommand>(); }

}  // namespace byway::jobs
