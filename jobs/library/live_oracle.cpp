// The engine's own Oracle is declared first, or its uses would be ambiguous.
#include "io/query/live_interpreter.h"
#include "io/store/save_labels.h"
// Now the public one.
#include "engine/parallel/cores.h"
#include "engine/parallel/interrupt.h"
#include "io/atomic_file.h"
#include "jobs/library/opened.h"
#include "jobs/library/supervised.h"
#include "jobs/library/translate_errors.h"

namespace byway {
namespace {

/// Without the noise of binary arithmetic, so that 0.1 + 0.2 is a weight of one decimal place.
std::string weight_text(double weight) {
  return weight == std::floor(weight) ? fmt::format("{}", weight) : fmt::format("{:.15g}", weight);
}

}  // namespace

struct LiveOracle::State {
  live::LiveLabels labels;
  io::LiveInterpreter interpreter;
  library::InputUnit unit;
  std::vector<std::string> notes;

  State(std::shared_ptr<const LabelSet> first, std::uint64_t rebuild_after)
      : labels(std::move(first), {rebuild_after, std::max(share_cores(Team(), 0, false).threads - 1, 1)}),
        interpreter(labels, nullptr),
        unit(labels.first_labels().catalog()) {}
};

LiveOracle::LiveOracle(const v1::Oracle& oracle, std::uint64_t rebuild_after)
    : state_(with_public_errors([&] { return std::make_unique<State>(oracle.state_->labels, rebuild_after); })) {}

LiveOracle::~LiveOracle() = default;

void LiveOracle::add(std::string_view term, std::optional<double> weight) {
  with_public_errors([&] { state_->interpreter.update("add", term, weight ? weight_text(*weight) : ""); });
}

void LiveOracle::set(std::string_view term, double weight) {
  with_public_errors([&] { state_->interpreter.update("set", term, weight_text(weight)); });
}

void LiveOracle::remove(std::string_view term) {
  with_public_errors([&] { state_->interpreter.update("remove", term); });
}

double LiveOracle::distance(std::string_view source, std::string_view target, const Closed& closed) {
  const std::vector<std::string_view> terms(closed.begin(), closed.end());
  return with_public_errors([&] { return state_->unit(state_->interpreter.distance(source, target, terms)); });
}

void LiveOracle::save(const std::filesystem::path& labels, const RunOptions& run) const {
  library::run_supervised(run, "save", [&](int /*threads*/, Progress& /*progress*/) {
    io::require_writable(labels);
    const LabelSet& first = state_->labels.first_labels();
    const std::unique_ptr<MemoryStore> built = state_->labels.build_labels();
    poll_interrupt();
    io::save_labels(*built, first.arrays(), labels);
    if (built->text("scheme") == first.traits().name) return;
    state_->notes.push_back(fmt::format("warning: the {} scheme no longer takes the graph, so {} has labels of {}",
                                        first.traits().name, labels.string(), built->text("scheme")));
  });
}

std::vector<std::string> LiveOracle::take_notes() {
  std::vector<std::string> notes = std::exchange(state_->notes, {});
  std::ranges::move(state_->interpreter.take_remarks(), std::back_inserter(notes));
  std::ranges::move(state_->labels.take_remarks(), std::back_inserter(notes));
  return notes;
}

}  // namespace byway
