// Labels that follow updates: the front door of the dynamic oracle. docs/live.md describes the updates.
#pragma once

#include "engine/live/rebuild.h"
#include "engine/live/roads.h"

namespace byway::live {

/// For one thread. An invalid update or query throws `QueryError` and changes nothing.
class LiveLabels {
 public:
  /// Throws unless the labels are whole, and of `cells`, `planar` or `nets`.
  LiveLabels(std::shared_ptr<const LabelSet> labels, RebuildOptions options);

  /// The labels that it started from, whose vertices keep their numbers.
  const LabelSet& first_labels() const { return *labels_; }
  const VertexIds& ids() const { return roads_.ids(); }

  void add_vertex(const UserId& id) { roads_.add_vertex(id); }
  void add(const ClosureName& link, Distance weight) { oracle_.update(roads_.add(link, weight)); }
  void remove(const ClosureName& name) { oracle_.update(roads_.remove(name)); }
  void set(const ClosureName& name, Distance weight) { oracle_.update(roads_.set(name, weight)); }

  /// A removed endpoint counts as a closed one.
  Distance distance(Vertex source, Vertex target, std::span<const ClosureName> closed);

  /// Ordinary labels of the present network, built on the calling thread.
  std::unique_ptr<MemoryStore> build_labels() const { return recipe_.build(roads_.network()); }

  /// The same from a copy of the network, for any thread to run while the updates go on.
  std::function<std::unique_ptr<MemoryStore>()> deferred_build() const {
    return [recipe = recipe_, network = roads_.network()]() mutable { return recipe.build(std::move(network)); };
  }

  const OracleCounts& counts() const { return oracle_.counts(); }
  std::vector<std::string> take_remarks() { return oracle_.take_remarks(); }

 private:
  std::shared_ptr<const LabelSet> labels_;
  Recipe recipe_;
  Roads roads_;
  DynamicOracle oracle_;
};

}  // namespace byway::live
