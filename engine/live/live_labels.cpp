#include "engine/live/live_labels.h"

#include "engine/graph/copy_details.h"
#include "engine/live/carry_rules.h"

namespace byway::live {

LiveLabels::LiveLabels(std::shared_ptr<const LabelSet> labels, RebuildOptions options)
    : labels_(std::move(labels)), recipe_(*labels_, options.max_separator), roads_(*labels_) {
  if (labels_->catalog().is_folded()) {
    map_ = std::make_unique<MapOracle>(labels_, roads_, recipe_, options);
    return;
  }
  Graph graph = roads_.graph();
  std::unique_ptr<Oracle> first = open_oracle(labels_, graph);
  oracle_ = std::make_unique<DynamicOracle>(std::move(graph), std::move(first),
                                            std::bind_front(&Recipe::build_oracle, recipe_), options);
}

void LiveLabels::follow(const Update& update) {
  if (map_) {
    map_->update(update.links);
  } else {
    oracle_->update(update.changes);
  }
}

Distance LiveLabels::distance(const Spot& source, const Spot& target, std::span<const ClosureName> names,
                              std::span<const ClosedSegment> segments) {
  const Closed closed = roads_.resolve(names, segments);
  if (ids().is_removed(source.vertex) || ids().is_removed(target.vertex)) return kUnreachable;
  if (map_) return map_->distance(source, target, closed);
  return oracle_->distance({source.vertex, target.vertex, roads_.closures(closed)});
}

std::function<std::unique_ptr<MemoryStore>()> LiveLabels::deferred_build() const {
  return [recipe = recipe_, labels = labels_, network = roads_.network()]() mutable {
    if (labels->catalog().is_folded()) {
      const Network first = labels->catalog().network();
      copy_details(first, network);
      carry_rules(first, network);
    }
    return recipe.build(std::move(network));
  };
}

}  // namespace byway::live
