#include "engine/live/rebuild.h"

#include <numeric>

#include "engine/core/error.h"
#include "engine/labels/build.h"
#include "engine/live/sketch.h"
#include "engine/schemes/cells/format.h"
#include "engine/schemes/cells/live/cell_search.h"
#include "engine/schemes/registry.h"

namespace byway::live {
namespace {

bool is_cells(const Scheme& scheme) { return scheme.traits().name == "cells"; }

class Cancelled : public std::exception {};

/// A build looks in its checkpoint before each unit of work, which is where it can be stopped.
class CancellingCheckpoint final : public Checkpoint {
 public:
  explicit CancellingCheckpoint(const std::atomic<bool>& is_cancelled) : is_cancelled_(is_cancelled) {}

  std::optional<Parcel> find(const std::string& key) override {
    if (is_cancelled_) throw Cancelled();
    return kept_.find(key);
  }
  void save(const std::string& key, const Parcel& parcel) override { kept_.save(key, parcel); }
  bool inherited(const std::string& /*key*/) const override { return false; }

 private:
  MemoryCheckpoint kept_;
  const std::atomic<bool>& is_cancelled_;
};

std::unique_ptr<MemoryStore> build_with(const Scheme& scheme, Network network, const BuildOptions& options,
                                        const std::atomic<bool>& is_cancelled) {
  auto store = std::make_unique<MemoryStore>();
  CancellingCheckpoint checkpoint(is_cancelled);
  Progress progress;
  Workshop workshop(Team(), checkpoint, progress);
  build_labels(scheme, std::move(network), options, workshop, *store);
  return store;
}

}  // namespace

Recipe::Recipe(const LabelSet& labels, std::uint32_t max_separator)
    : scheme_(&labels.scheme()), options_(stored_options(labels.arrays())) {
  if (labels.catalog().is_part()) throw Error("live updates need the whole label file, not an exported part");
  if (is_cells(*scheme_)) {
    // The labels may have been built with a raised limit.
    for (const cells::Cell& cell : labels.arrays().get<cells::Cell>(cells::kCellArray).all()) {
      if (!cell.is_leaf()) options_.max_separator = std::max(options_.max_separator, 2 * cell.separator_size);
    }
  } else if (!labels.traits().two_way_only || !labels.traits().approximate || labels.traits().single_source) {
    throw Error("live updates need labels of --scheme cells, planar or nets, not {}", labels.traits().name);
  }
  if (max_separator > 0) options_.max_separator = max_separator;
}

std::unique_ptr<MemoryStore> Recipe::build(Network network) const { return build(std::move(network), options_, false); }

std::unique_ptr<MemoryStore> Recipe::build(Network network, const BuildOptions& options,
                                           const std::atomic<bool>& is_cancelled) const {
  const Scheme& cells = *find_scheme("cells");
  if (scheme_ == &cells) return build_with(cells, std::move(network), options, is_cancelled);
  try {
    return build_with(*scheme_, network, options, is_cancelled);
  } catch (const Error&) {
    return build_with(cells, std::move(network), options, is_cancelled);
  }
}

Rebuilt Recipe::build_oracle(const Graph& graph, const std::atomic<bool>& is_cancelled) const {
  BuildOptions lean = options_;
  lean.compact = true;
  lean.routing = false;
  auto labels = std::make_shared<const LabelSet>(build(Network::from_graph(graph), lean, is_cancelled));
  if (!is_cells(labels->scheme())) return {make_sketch_oracle(std::move(labels), graph)};

  std::vector<Vertex> number_of(graph.vertex_count());
  for (Vertex v = 0; v < graph.vertex_count(); ++v) number_of[v] = labels->catalog().id_index(v);
  Rebuilt rebuilt{make_cell_oracle(labels->arrays(), number_of)};
  if (!is_cells(*scheme_)) {
    rebuilt.remark = fmt::format("--scheme {} no longer takes the graph; until it does, rebuilds use --scheme cells",
                                 scheme_->traits().name);
  }
  return rebuilt;
}

std::unique_ptr<Oracle> open_oracle(std::shared_ptr<const LabelSet> labels, const Graph& graph) {
  if (!is_cells(labels->scheme())) return make_sketch_oracle(std::move(labels), graph);
  std::vector<Vertex> number_of(graph.vertex_count());
  std::iota(number_of.begin(), number_of.end(), Vertex{0});
  return make_cell_oracle(labels->arrays(), number_of);
}

}  // namespace byway::live
