// Reads the arrays of folded roads. A `Vertex` is a node here, unless it is called a state: that is a vertex of the
// scheme's labels.
#pragma once

#include <optional>

#include "engine/core/error.h"
#include "engine/labels/catalog/catalog.h"
#include "engine/labels/roads/format.h"
#include "engine/labels/row_range.h"

namespace byway::roads {

/// The arcs that leave a state, sorted by head and then by weight.
struct StateArcs {
  std::span<const Vertex> heads;
  std::span<const Vertex> hops;
  VariableWidthArray::Slice weights;
};

class RoadView {
 public:
  RoadView(const ArraySet& arrays, const Catalog& catalog);

  const Catalog& catalog() const { return catalog_; }
  Vertex state_count() const { return static_cast<Vertex>(state_of_index_.size()); }
  std::uint64_t road_count() const { return roads_.size(); }

  Step step(Vertex node) const { return steps_[node]; }
  bool is_junction(Vertex node) const { return step(node) < kOffChain; }

  /// These take a folded node.
  std::uint32_t road_index(Vertex node) const { return places_[node]; }
  const Road& road_of(Vertex node) const { return roads_[places_[node]]; }

  /// Between a folded node and both ends of its road, with nothing closed. Nothing if they were too long to store.
  std::optional<std::array<Distance, 2>> offsets(Vertex node, bool to_ends) const {
    const auto stored = offsets_.slice(std::uint64_t{node} * columns_ + (to_ends ? 0 : columns_ - 2), 2);
    std::array<Distance, 2> offsets{stored[0], stored[1]};
    for (Distance& offset : offsets) {
      if (offset == no_offset_ - 1) return std::nullopt;
      offset = offset == no_offset_ ? kUnreachable : std::min(offset, kPathLimit);
    }
    return offsets;
  }

  void prefetch(Vertex node) const {
    steps_.prefetch(node);
    places_.prefetch(node);
    offsets_.prefetch(std::uint64_t{node} * columns_);
  }

  /// Fetches what leads from nodes to their states. They take each step together, so that their cache misses overlap.
  void prefetch_states(std::vector<Vertex>& nodes) const;

  /// Calls `use` with the states of a junction that a trip can begin in (`Gate::kArrive`) or end from (`Gate::kLeave`).
  /// It comes from, or goes on to, `hop`. Without one it starts or ends at the junction itself.
  template <class Use>
  void for_each_state(Vertex junction, std::uint32_t gate_use, Vertex hop, const Use& use) const {
    const std::uint32_t place = places_[junction];
    if (steps_[junction] == kJunction) return use(state(StateIndex(place)));
    const Gate& header = gates_[place];
    if (hop == kNoVertex) {
      for (std::uint32_t i = 0; i < (gate_use == Gate::kArrive ? 1 : header.use); ++i)
        use(state(StateIndex(header.state + i)));
      return;
    }
    const std::span<const Gate> gates = gates_.slice(std::uint64_t{place} + 1, header.hop);
    for (auto gate = std::ranges::lower_bound(gates, Gate{hop, gate_use, 0});
         gate != gates.end() && gate->hop == hop && gate->use == gate_use; ++gate)
      use(state(StateIndex(gate->state)));
  }

  template <class Use>
  void for_each_state(Vertex junction, const Use& use) const {
    for_each_state(junction, Gate::kLeave, kNoVertex, use);
  }

  StateArcs arcs_from(Vertex state) const {
    const RowRange arcs = rows_of(first_out_, state);
    return {heads_.slice(arcs.begin, arcs.count), hops_.slice(arcs.begin, arcs.count),
            weights_.slice(arcs.begin, arcs.count)};
  }

  Vertex checked_state(Vertex state) const {
    if (state >= state_count()) [[unlikely]]
      report_damage();
    return state;
  }

  [[noreturn]] static void report_damage();

  /// The rows of these arrays, and of the catalog's graph, that are read for `node`: those of its whole road, with the
  /// junctions at its ends. Returns those junctions' states.
  std::vector<Vertex> add_label(Vertex node, Pieces& pieces) const;

 private:
  Vertex state(StateIndex index) const { return checked_state(state_of_index_[index.value]); }
  void add_node(Vertex node, Pieces& pieces) const;
  void add_junction(Vertex junction, Pieces& pieces, std::vector<Vertex>& states) const;

  const Catalog& catalog_;
  Array<Step> steps_;
  Array<std::uint32_t> places_;
  VariableWidthArray offsets_;
  std::uint64_t columns_;
  std::uint64_t no_offset_;
  Array<Road> roads_;
  Array<Gate> gates_;
  Array<Vertex> state_of_index_;
  Array<ArcIndex> first_out_;
  Array<Vertex> heads_;
  Array<Vertex> hops_;
  VariableWidthArray weights_;
};

}  // namespace byway::roads
