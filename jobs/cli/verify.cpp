// byway verify: checks every checksum and, given the graph, samples answers against Dijkstra.
#include "engine/core/error.h"
#include "engine/core/hash.h"
#include "engine/schemes/spot_check.h"
#include "io/store/parts.h"
#include "jobs/cli/console.h"
#include "jobs/cli/graph_input.h"

namespace byway::jobs {
namespace {

class VerifyCommand final : public Command {
 public:
  std::string name() const override { return "verify"; }
  std::string summary() const override { return "Check a label file's checksums and, with --graph, its answers"; }
  bool is_threaded() const override { return true; }

  std::vector<Option> options() override {
    return with_read_options({{"LABELS", &labels_, "A label file", true},
                              {"--graph", &graph_, "The graph that it was built from"},
                              {"--samples", &samples_, "The closure sets to try, each on 20 targets (default: 50)"}},
                             read_);
  }

  ExitStatus run(const Job& /*job*/) override {
    if (samples_ == 0) throw UsageError("--samples must be above 0");
    const std::unique_ptr<LabelSet> labels = io::open_labels(labels_, true);
    const ArraySet& arrays = labels->arrays();
    std::string verdict =
        fmt::format("ok: the checksums of {} match (digest {})\n", labels_.string(), arrays.text("digest"));
    if (!graph_.empty()) {
      if (labels->catalog().is_part()) throw Error("--graph needs the whole label file, not an exported part");
      const Network network = io::read_network(graph_, as_at_build(*labels)).network;
      if (to_hex(network.fingerprint()) != arrays.text("graph_fingerprint")) {
        throw Error(
            "{} was not built from {}: the ids, arcs, weights or driving rules differ; repeat any --decimals, "
            "--keep, --layer or column option of the build",
            labels_.string(), graph_.string());
      }
      verdict += fmt::format("ok: {} sampled answers agree with Dijkstra\n", spot_check(*labels, network, samples_));
    }
    print_result(verdict);
    return kSuccess;
  }

 private:
  io::ReadOptions as_at_build(const LabelSet& labels) const {
    const ArraySet& arrays = labels.arrays();
    io::ReadOptions read = read_;
    read.as_driven = labels.catalog().is_folded();
    if (!arrays.properties().contains("read_weight")) return read;
    if (read.weight.empty()) read.weight = arrays.text("read_weight");
    if (read.speeds.empty() && arrays.properties().contains("read_speeds"))
      read.listed_speeds = arrays.text("read_speeds");
    read.unweighted = read.unweighted || arrays.integer("read_unweighted") != 0;
    read.undirected = read.undirected || arrays.integer("read_undirected") != 0;
    return read;
  }

  std::filesystem::path labels_;
  std::filesystem::path graph_;
  std::uint32_t samples_ = 50;
  io::ReadOptions read_;
};

}  // namespace

std::unique_ptr<Command> verify_command() { return std::make_unique<VerifyCommand>(); }

}  // namespace byway::jobs
