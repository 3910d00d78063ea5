// Builds the labels of one source: the tree, the detours, the staircases, and then the routing tables.
#include "engine/labels/scheme.h"

#include <bit>

#include "engine/schemes/source/labels.h"
#include "engine/schemes/source/routing.h"
#include "engine/schemes/source/staircases.h"

namespace byway::source {
namespace {

/// The detours that some label names, and the row that each is stored in.
class StoredDetours {
 public:
  StoredDetours(const Detours& detours, const Stage& staircases) : rows_(detours.size(), kNoDetour) {
    const std::vector<DetourId> in_steps = staircases.gather<DetourId>("detours");
    for (const auto* named : {&in_steps, &detours.around_tree_arc(), &detours.to_watched()}) {
      for (const DetourId id : *named) {
        if (id == kNoDetour || rows_[id] != kNoDetour) continue;
        rows_[id] = static_cast<std::uint32_t>(ids_.size());
        ids_.push_back(id);
      }
    }
  }

  const std::vector<DetourId>& ids() const { return ids_; }
  std::uint32_t row_of(DetourId id) const { return id == kNoDetour ? kNoDetour : rows_[id]; }

 private:
  std::vector<std::uint32_t> rows_;
  std::vector<DetourId> ids_;
};

void write_tree(const SourceTree& tree, const Team& team, ArraySink& sink) {
  std::vector<Position> positions(tree.number.size(), {{kNoVertex, kNoVertex}, kNoVertex, kNoVertex});
  std::vector<Distance> distances(tree.number.size());
  for (Vertex v = 0; v < tree.size(); ++v) {
    positions[tree.vertex[v]] = {tree.subtree(v), tree.depth[v], v == 0 ? kNoVertex : tree.vertex[tree.parent[v]]};
    distances[tree.vertex[v]] = tree.distance[v];
  }
  sink.put(team, kPosition, positions);
  sink.put_narrowed(team, kSourceDistance, distances);
}

void write_failure_labels(const SourceTree& tree, const Graph& pivots_below, const Detours& detours,
                          const StoredDetours& stored, const Team& team, ArraySink& sink) {
  std::vector<std::uint32_t> arc_detours;
  std::vector<std::uint64_t> first_pivot{0};
  std::vector<Pivot> pivots;
  for (Vertex failed = 0; failed < tree.size(); ++failed) {
    arc_detours.push_back(stored.row_of(detours.around_tree_arc()[failed]));
    for (const ArcIndex a : pivots_below.arcs_from(failed)) {
      const std::uint32_t row = stored.row_of(detours.to_watched()[a]);
      if (row != kNoDetour) pivots.push_back({tree.subtree(pivots_below.head[a]), row});
    }
    first_pivot.push_back(pivots.size());
  }
  std::vector<Distance> weights;
  for (const DetourId id : stored.ids()) weights.push_back(detours[id].weight);
  sink.put(team, kArcDetour, arc_detours);
  sink.put_narrowed(team, kFirstPivot, first_pivot);
  sink.put(team, kPivot, pivots);
  sink.put_narrowed(team, kDetourWeight, weights);
}

void write_steps(const Stage& staircases, const StoredDetours& stored, ArraySink& sink) {
  const std::vector<std::uint64_t> first_range = staircases.offsets<StepRange>("ranges");
  const std::vector<std::uint64_t> first_step = staircases.offsets<Step>("steps");
  sink.declare(kStepRange, ArrayShape::of<StepRange>(first_range.back()));
  sink.declare(kStep, ArrayShape::of<Step>(first_step.back()));
  for (const std::size_t unit : staircases.my_units()) {
    const Parcel parcel = staircases.load(unit);
    std::vector<StepRange> ranges = parcel.copy<StepRange>("ranges");
    for (StepRange& range : ranges) range = {first_step[unit] + range.begin, first_step[unit] + range.end};
    sink.write(kStepRange, first_range[unit], ranges);
    std::vector<Step> steps = parcel.copy<Step>("steps");
    for (Step& step : steps) step.detour = stored.row_of(step.detour);
    sink.write(kStep, first_step[unit], steps);
  }
}

/// Fitted to road graphs, where a vertex has about a step for each bit of its depth, and epsilon matters little.
std::uint64_t likely_label_bytes(std::uint64_t vertices, std::uint64_t reached, std::uint64_t depth_bits,
                                 const BuildOptions& options) {
  return vertices * (sizeof(Position) + 4) + reached * (options.routing ? 105 : 40) + depth_bits * sizeof(Step);
}

class SourceScheme final : public WholeGraphScheme {
 public:
  SchemeTraits traits() const override {
    return {.name = "source", .approximate = true, .single_source = true, .has_routing_tables = true};
  }

  BuildEstimate estimate(const Network& network, const BuildOptions& options, int /*ranks*/) const override {
    const SourceTree tree(network.graph, options.source);
    std::uint64_t depth_bits = 0;
    for (const std::uint32_t depth : tree.depth) depth_bits += std::bit_width(depth);
    const std::uint64_t reached = tree.size();
    const std::uint64_t height = std::ranges::max(tree.depth);
    const std::uint64_t arcs = network.graph.arc_count();
    return {.label_bytes = likely_label_bytes(tree.number.size(), reached, depth_bits, options),
            .memory_bytes = reached * (options.routing ? 350 : 250) + arcs * 40 + height * 200};
  }

  std::uint64_t ample_label_bytes(const Network& network, const BuildOptions& options) const override {
    const std::uint64_t vertices = network.graph.vertex_count();
    return likely_label_bytes(vertices, vertices, vertices * std::bit_width(vertices), options);
  }

  void build(Network network, const BuildOptions& options, Workshop& workshop, ArraySink& sink) const override {
    Progress& progress = workshop.progress();
    progress.begin_phase("tree");
    const SourceTree tree(network.graph, options.source);
    network = {};
    const Rounding rounding = Rounding::within(options.epsilon, tree.size());
    const Graph pivots_below = tree.pivots_below();

    progress.begin_phase("detours");
    const Detours detours(tree, pivots_below, workshop);

    progress.begin_phase("staircases");
    const Stage staircases = build_staircases(tree, detours, rounding.first, workshop);
    const StoredDetours stored(detours, staircases);

    progress.begin_phase("write");
    write_tree(tree, workshop.team(), sink);
    write_failure_labels(tree, pivots_below, detours, stored, workshop.team(), sink);
    write_steps(staircases, stored, sink);
    if (!options.routing) return;

    progress.begin_phase("routing");
    const auto stand_in = [&](DetourId id) { return detours.highest_in_class(id, rounding.later, 0); };
    write_routing(tree, detours, preserve(detours, stored.ids(), tree.size(), stand_in), workshop.team(), sink);
  }

  std::unique_ptr<Labels> open(const ArraySet& arrays) const override { return open_labels(arrays); }
};

}  // namespace

const Scheme& scheme() {
  static const SourceScheme instance;
  return instance;
}

}  // namespace byway::source
