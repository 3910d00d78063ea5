// Splits junctions into states, so that a plain shortest path among the states obeys every driving rule.
//
// A state is a *history* and a *stretch*. The history is as much of the way in as some rule asks about. The stretch
// tells whether the trip is on the destination-only roads that it started on, on public roads, or on those it ends on.
#pragma once

#include <map>

#include "engine/labels/roads/fold/contraction.h"
#include "engine/labels/roads/format.h"

namespace byway::roads {

class TurnStates {
 public:
  /// Collective, once the contraction has run.
  TurnStates(const Contraction& contraction, const std::vector<TurnRule>& rules);

  bool is_split(Vertex node) const { return splits_.contains(node); }

  /// Of a junction.
  StateIndex first_state(Vertex node) const { return first_state_[node]; }

  /// Of a split junction.
  void append_gates(Vertex node, std::vector<Gate>& gates) const;

  /// Collective: the graph of the states. An arc's edge is the first node that it passes.
  NetworkSlice graph(Vertex node_count) const;

 private:
  enum class Stretch : std::uint8_t { kFirst, kPublic, kLast };

  /// The nodes before a junction, in order.
  using History = std::vector<Vertex>;

  /// What a rule says at one node of its path.
  struct Demand {
    enum Kind : std::uint32_t { kNothingYet, kNotNext, kOnlyNext };

    History history;
    Kind kind;
    Vertex next;
  };

  struct Split {
    NodeFacts facts;
    std::vector<Demand> demands;
    std::vector<History> histories;  ///< Sorted, and so the empty one first.
    std::vector<Stretch> stretches;  ///< Likewise.

    std::uint32_t state_count() const { return static_cast<std::uint32_t>(histories.size() * stretches.size()); }
    const History& history(std::uint32_t state) const { return histories[state / stretches.size()]; }
    Stretch stretch(std::uint32_t state) const { return stretches[state % stretches.size()]; }

    bool may_leave(std::uint32_t state, const Link& link) const;
    std::uint32_t arrival(std::span<const Vertex> way_in, Stretch stretch) const;
  };

  static Stretch stretch_on(const Link& link, Stretch before);
  void hand_out(const std::vector<TurnRule>& rules);
  void split(Vertex node);

  const Contraction& contraction_;
  std::map<Vertex, Split> splits_;
  std::vector<StateIndex> first_state_;
  std::uint32_t state_count_ = 0;  ///< Of the whole.
};

}  // namespace byway::roads
