// byway subgraph: writes the arcs that keep a source's distances within 1 + epsilon after any one failure.
#include "engine/schemes/source/subgraph.h"

#include "engine/core/error.h"
#include "engine/labels/build.h"
#include "io/atomic_file.h"
#include "io/readers/write_dimacs.h"
#include "io/store/parts.h"
#include "jobs/cli/command.h"
#include "jobs/cli/console.h"

namespace byway::jobs {
namespace {

class SubgraphCommand final : public Command {
 public:
  std::string name() const override { return "subgraph"; }
  std::string summary() const override {
    return "Write the fault-tolerant shortest-path subgraph of single-source labels";
  }
  bool is_threaded() const override { return true; }

  std::vector<Option> options() override {
    return {{"LABELS", &labels_, "A label file of --scheme source", true},
            {"-o,--output", &output_, "The .gr file to write", true}};
  }

  ExitStatus run(const Job& /*job*/) override {
    io::require_writable(output_);
    io::require_distinct(labels_, output_);
    const std::unique_ptr<LabelSet> labels = io::open_labels(labels_);
    if (!labels->traits().single_source) {
      throw Error("{} has {} labels, but a subgraph needs those of --scheme source", labels_.string(),
                  labels->traits().name);
    }
    const BuildOptions options = stored_options(labels->arrays());
    Network whole = labels->catalog().network();
    Network kept = Network::from_graph(source::fault_tolerant_subgraph(whole.graph, options.source, options.epsilon));
    kept.vertex_names = std::move(whole.vertex_names);
    kept.units = whole.units;
    io::write_dimacs(kept, output_);
    say(fmt::format("wrote {} of {} arcs to {}", kept.graph.arc_count(), whole.graph.arc_count(), output_.string()));
    if (!io::has_dimacs_ids(kept))
      say("DIMACS numbers the vertices from 1, so their ids change; the lines 'c id NUMBER ID' give the old ones");
    return kSuccess;
  }

 private:
  std::filesystem::path labels_;
  std::filesystem::path output_;
};

}  // namespace

std::unique_ptr<Command> subgraph_command() { return std::make_unique<SubgraphCommand>(); }

}  // namespace byway::jobs
