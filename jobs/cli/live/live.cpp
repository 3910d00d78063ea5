// byway live: answers queries while following a stream of updates.
#include <fmt/core.h>

#include "engine/core/error.h"
#include "engine/core/stopwatch.h"
#include "io/store/parts.h"
#include "io/text/line_reader.h"
#include "jobs/cli/command.h"
#include "jobs/cli/console.h"
#include "jobs/cli/live/interpreter.h"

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
    return {{"LABELS", &labels_, "A label file of --scheme cells, planar or nets", true},
            {"LINES", &lines_, "Queries and updates, one a line (default: standard input)"},
            {"--rebuild-after", &rebuild_.after_updates,
             "Start a background rebuild after this many updates (default: by the scheme and the graph's size)"},
            {"--max-separator", &rebuild_.max_separator, "As in build, for rebuilds and saves (default: 1000 or more)"},
            {"--preload", &preload_, "Read and check the whole file before the first answer"},
            {"--stats", &stats_, "End standard error with a JSON line of counts and times"}};
  }

  ExitStatus run(const Job& job) override {
    io::LineReader lines(lines_);
    rebuild_.threads = std::max(1, job.threads - 1);
    live::LiveLabels labels(io::open_labels(labels_, preload_), rebuild_);
    LiveInterpreter interpreter(labels);
    const bool is_faultless = follow(lines, interpreter, labels);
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
  /// Returns whether every line was carried out.
  static bool follow(io::LineReader& lines, LiveInterpreter& interpreter, live::LiveLabels& labels) {
    bool is_faultless = true;
    std::string answers;
    Stopwatch since_write;
    const auto write_answers = [&] {
      if (!answers.empty()) print_result(std::exchange(answers, {}));
      since_write = {};
    };
    while (const std::optional<std::string_view> line = lines.next()) {
      if (LiveInterpreter::is_save(*line)) write_answers();
      try {
        interpreter.execute(*line, answers);
      } catch (const QueryError& error) {
        is_faultless = false;
        say(fmt::format("{}, line {}: {}", lines.name(), lines.line_number(), error.what()));
      }
      for (const std::string& remark : interpreter.take_remarks()) say(remark);
      for (const std::string& remark : labels.take_remarks()) say(remark);
      if (!lines.ready() || since_write.seconds() > kSecondsBetweenWrites) write_answers();
    }
    write_answers();
    return is_faultless;
  }

  std::filesystem::path labels_;
  std::filesystem::path lines_ = "-";
  live::RebuildOptions rebuild_;
  bool preload_ = false;
  bool stats_ = false;
};

}  // namespace

std::unique_ptr<Command> live_command() { return std::make_unique<LiveCommand>(); }

}  // namespace byway::jobs
