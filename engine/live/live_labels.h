// Labels that follow updates: the front door of the dynamic oracle. docs/live.md describes the updates.
#pragma once

#include "engine/live/map_oracle.h"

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
  void add(const ClosureName& link, Distance weight) { follow(roads_.add(link, weight)); }
  void remove(const ClosureName& name) { follow(roads_.remove(name)); }
  void set(const ClosureName& name, Distance weight) { follow(roads_.set(name, weight)); }

  /// A removed endpoint counts as a closed one. A spot between two vertices lies on a segment of `first_labels`.
  Distance distance(const Spot& source, const Spot& target, std::span<const ClosureName> names,
                    std::span<const ClosedSegment> segments = {});

  /// Ordinary labels of the present network, built on the calling thread.
  std::unique_ptr<MemoryStore> build_labels() const { return deferred_build()(); }

  /// The same from a copy of the network, for any thread to run while the updates go on.
  std::function<std::unique_ptr<MemoryStore>()> deferred_build() const;

  const OracleCounts& counts() const { return map_ ? map_->counts() : oracle_->counts(); }
  std::vector<std::string> take_remarks() { return map_ ? map_->take_remarks() : oracle_->take_remarks(); }

 private:
  void follow(const Update& update);

  std::shared_ptr<const LabelSet> labels_;
  Recipe recipe_;
  Roads roads_;
  std::unique_ptr<MapOracle> map_;  ///< For folded labels; the next is for all others.
  std::unique_ptr<DynamicOracle> oracle_;
};

}  // namespace byway::live
