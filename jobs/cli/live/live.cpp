// byway live: answers queries while following a stream of updates.
#include <fmt/format.h>

#include "engine/core/error.h"
#include "engine/core/stopwatch.h"
#include "io/query/live_interpreter.h"
#include "io/store/parts.h"
#include "io/text/line_reader.h"
#include "jobs/cli/command.h"
#include "jobs/cli/console.h"
#include "jobs/cli/live/saver.h"
#include "jobs/cli/snap_flags.h"

namespace byway::jobs {
namespace {

/// While more input is at hand, answers are written together, but none is held back much longer than this.
constexpr double kSecondsBetweenWrites = 0.002;

class LiveCommand final : public Command {
 public:
  std::string name() const override { return "live"; }
  std::string summary() const override { return "Answer queries while roads are added, removed and changed"; }
  bool is_threaded() const override { return true; }

  std::vector<Option> options() override {
    return snap_.with_options(
        {{"LABELS", &labels_, "A label file of --scheme cells, planar or nets", true},
         {"LINES", &lines_, "Queries and updates, one a line (default: standard input)"},
         {"--rebuild-after", &rebuild_.after_updates,
          "Start a background rebuild after this many updates (default: by the scheme and the graph's size)"},
         {"--max-separator", &rebuild_.max_separator, "As in build, for rebuilds and saves (default: 1000 or more)"},
         {"--background-saves", &background_saves_,
          "Go on answering during a save, and announce its end on standard error"},
         {"--preload", &preload_, "Read and check the whole file before the first answer"},
         {"--stats", &stats_, "End standard error with a JSON line of counts and times"}});
  }

  ExitStatus run(const Job& job) override {
    snap_.check();
    if (snap_.to_open_road)
      throw UsageError("--snap-open does not apply to live, where a point stays on its road of the label file");
    io::LineReader lines(lines_);
    rebuild_.threads = std::max(1, job.threads - 1);
    live::LiveLabels labels(io::open_labels(labels_, preload_), rebuild_);
    Saver saver(labels, background_saves_);
    io::LiveInterpreter interpreter(
        labels, [&](const std::filesystem::path& path) { saver.start(path, place_in(lines)); }, snap_.options);
    const bool is_faultless = follow(lines, interpreter, labels, saver);
    if (stats_) {
      print_messages(fmt::format(
          "{{\"queries\": {}, \"seconds\": {:.9f}, \"updates\": {}, \"update_seconds\": {:.9f}, \"swaps\": {}, "
          "\"graph_searches\": {}}}\n",
          interpreter.queries().count, interpreter.queries().seconds, interpreter.updates().count,
          interpreter.updates().seconds, labels.counts().swaps, labels.counts().graph_searches));
    }
    return is_faultless ? kSuccess : kFailure;
  }

 private:
  static std::string place_in(const io::LineReader& lines) {
    return fmt::format("{}, line {}", lines.name(), lines.line_number());
  }

  /// Returns whether every line was carried out.
  bool follow(io::LineReader& lines, io::LiveInterpreter& interpreter, live::LiveLabels& labels, Saver& saver) const {
    bool is_faultless = true;
    std::string answers;
    Stopwatch since_write;
    // Programs take any reply to a later line as proof that a save is over, unless they asked for background saves.
    const auto await_turn = [&] {
      if (!background_saves_) saver.finish();
    };
    const auto tell = [&](const std::string& message) {
      await_turn();
      say(message);
    };
    const auto write_answers = [&] {
      if (!answers.empty()) {
        await_turn();
        print_result(std::exchange(answers, {}));
      }
      since_write = {};
    };
    while (const std::optional<std::string_view> line = lines.next()) {
      if (io::LiveInterpreter::is_save(*line)) write_answers();
      try {
        interpreter.execute(*line, answers);
      } catch (const QueryError& error) {
        is_faultless = false;
        tell(fmt::format("{}: {}", place_in(lines), error.what()));
      }
      for (const std::string& remark : interpreter.take_remarks()) tell(remark);
      for (const std::string& remark : labels.take_remarks()) tell(remark);
      if (!lines.ready() || since_write.seconds() > kSecondsBetweenWrites) write_answers();
    }
    write_answers();
    saver.finish();
    return is_faultless && !saver.has_failed();
  }

  std::filesystem::path labels_;
  std::filesystem::path lines_ = "-";
  live::RebuildOptions rebuild_;
  SnapFlags snap_;
  bool background_saves_ = false;
  bool preload_ = false;
  bool stats_ = false;
};

}  // namespace

std::unique_ptr<Command> live_command() { return std::make_unique<LiveCommand>(); }

}  // namespace byway::jobs
