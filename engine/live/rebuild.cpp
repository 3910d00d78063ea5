#include "engine/live/rebuild.h"

#include "engine/core/error.h"
#include "engine/labels/build.h"
#include "engine/live/sketch.h"
#include "engine/schemes/registry.h"

namespace byway::live {
namespace {

const DynamicLabels* dynamic_form(const LabelSet& labels) {
  return dynamic_cast<const DynamicLabels*>(&labels.labels());
}

/// The scheme's own oracle, or else a sketch, whose schemes keep the numbers of `graph`.
template <class NumberOf>
std::unique_ptr<Oracle> make_oracle(std::shared_ptr<const LabelSet> labels, const Graph& graph, NumberOf number_of) {
  const DynamicLabels* const dynamic = dynamic_form(*labels);
  if (dynamic == nullptr) return make_sketch_oracle(std::move(labels), graph);
  std::vector<LiveVertex> numbers(graph.vertex_count());
  for (Vertex v = 0; v < graph.vertex_count(); ++v) numbers[v] = number_of(v);
  return dynamic->oracle(numbers);
}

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
  if (labels.catalog().is_folded()) {
    options_.fold = true;
  } else if (const DynamicLabels* const dynamic = dynamic_form(labels)) {
    options_.max_separator = std::max(options_.max_separator, 2 * dynamic->largest_separator());
  } else if (!labels.traits().two_way_only || !labels.traits().approximate || labels.traits().single_source) {
    throw Error("live updates need labels of --scheme cells, planar or nets, not {}", labels.traits().name);
  }
  if (max_separator > 0) options_.max_separator = max_separator;
}

std::unique_ptr<MemoryStore> Recipe::build(Network network, const std::atomic<bool>& is_cancelled) const {
  return build(std::move(network), options_, is_cancelled);
}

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
  // The network was made from `graph`, so its id indexes are the live numbers.
  Rebuilt rebuilt{
      make_oracle(labels, graph, [&](Vertex v) { return LiveVertex(labels->catalog().id_index(v).value); })};
  if (&labels->scheme() != scheme_) {
    rebuilt.remark = fmt::format("--scheme {} no longer takes the graph; until it does, rebuilds use --scheme cells",
                                 scheme_->traits().name);
  }
  return rebuilt;
}

std::unique_ptr<Oracle> open_oracle(std::shared_ptr<const LabelSet> labels, const Graph& graph) {
  return make_oracle(std::move(labels), graph, [](Vertex v) { return LiveVertex(v); });
}

}  // namespace byway::live
