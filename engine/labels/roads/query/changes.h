// Turns closures of nodes and segments into closures of the junctions' states and of the links between them.
#pragma once

#include "engine/graph/closures.h"
#include "engine/graph/spot.h"
#include "engine/labels/roads/query/road_view.h"

namespace byway::roads {

/// A query's own closures on top of those of its scenario, or a scenario's alone. The closures must outlive their use.
class Changes {
 public:
  /// `shared` may be null.
  Changes(const RoadView& view, const Changes* shared) : view_(view), shared_(shared) {}

  /// `of_states` receives what `closures` close for the scheme, given the shared ones.
  void set(const Closures& closures, Closures& of_states);

  bool closes(Vertex node) const { return closures_->closes(node) || (shared_ != nullptr && shared_->closes(node)); }

  /// Whether a road's stored offsets may no longer hold.
  bool touches(std::uint32_t road) const {
    return std::ranges::binary_search(touched_roads_, road) || (shared_ != nullptr && shared_->touches(road));
  }

  /// What it costs now to step from `tail` to `head`, by an arc of `weight` or a parallel one.
  Distance link_weight(Vertex tail, Vertex head, Distance weight) const;

  /// What that very arc weighs now.
  Distance arc_weight(Vertex tail, ArcIndex arc) const;

  /// What it costs now to go from `junction` by `hop` to the next junction, which used to cost `weight`.
  Distance passage_weight(Vertex junction, Vertex hop, Distance weight) const;

 private:
  /// What one node, or the segment that leaves it, adds to the passage from `junction` by `hop`.
  struct Surcharge {
    Vertex junction;
    Vertex hop;
    Vertex at;
    Distance extra;

    auto operator<=>(const Surcharge&) const = default;
  };

  void close_node(Vertex node, Closures& of_states);
  void change_link(const ClosedLink& link);
  void change_links_of_states(Vertex junction, Vertex hop, Closures& of_states) const;
  std::span<const Surcharge> surcharges(Vertex junction, Vertex hop) const;

  const RoadView& view_;
  const Changes* shared_;
  const Closures* closures_ = nullptr;
  std::vector<std::uint32_t> touched_roads_;
  std::vector<Surcharge> surcharges_;
};

}  // namespace byway::roads
