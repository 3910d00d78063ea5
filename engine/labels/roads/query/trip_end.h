// How a trip gets from its source to the junctions, or from them to its target.
#pragma once

#include "engine/labels/labels.h"
#include "engine/labels/roads/query/road_search.h"

namespace byway::roads {

enum class Role : bool { kSource, kTarget };

/// The first or last node of a trip. A spot between two nodes has one for each open direction of its segment.
struct Anchor {
  Vertex node;
  Distance offset = 0;           ///< Between it and the spot.
  Vertex neighbour = kNoVertex;  ///< The segment's other end, unless that is the node itself.

  // Where on the segment's arc the spot lies.
  ArcIndex arc = kNoArc;
  std::uint64_t share = 0;
  Distance position = 0;
};

class Anchors {
 public:
  /// There are none for a spot that is closed.
  Anchors(const Spot& spot, Role role, const Changes& changes);

  const Anchor* begin() const { return anchors_.data(); }
  const Anchor* end() const { return begin() + count_; }

 private:
  std::array<Anchor, 2> anchors_;
  std::size_t count_ = 0;
};

/// The shortest trip that passes no junction.
struct LocalTrip {
  Distance distance = kUnreachable;
  Vertex first = kNoVertex;  ///< None if it passes no node either.
  Vertex last = kNoVertex;
};

/// Scratch space for one thread.
class TripEnds {
 public:
  explicit TripEnds(const RoadView& view) : view_(view), search_(view) {}

  /// Calls `use(terminal, anchor, end)` for each state that a trip can start or end at. `end` is that of the anchor's
  /// road, or -1 if the anchor is the junction. A state may come twice.
  template <class Use>
  void for_each_terminal(const Anchors& anchors, Role role, const Changes& changes, const Use& use) {
    const std::uint32_t gate_use = role == Role::kSource ? Gate::kArrive : Gate::kLeave;
    for (const Anchor& anchor : anchors) {
      if (view_.is_junction(anchor.node)) {
        view_.for_each_state(anchor.node, gate_use, anchor.neighbour, [&](Vertex state) {
          use(Terminal{state, anchor.offset}, anchor, -1);
        });
        continue;
      }
      const Road& road = view_.road_of(anchor.node);
      const std::array<Distance, 2> offsets = offsets_now(anchor.node, role, changes);
      for (int end = 0; end < road.end_count(); ++end) {
        if (offsets[end] == kUnreachable) continue;
        view_.for_each_state(road.junction[end], gate_use, road.hop[end], [&](Vertex state) {
          use(Terminal{state, anchor.offset + offsets[end]}, anchor, end);
        });
      }
    }
  }

  /// Appends each state once, with its least offset.
  void append_terminals(const Anchors& anchors, Role role, const Changes& changes, std::vector<Terminal>& terminals);

  LocalTrip local_trip(const Anchors& source, const Anchors& target, const Changes& changes);

  RoadSearch& search() { return search_; }

 private:
  std::array<Distance, 2> offsets_now(Vertex node, Role role, const Changes& changes);

  const RoadView& view_;
  RoadSearch search_;
};

/// Tells which of many trip ends lie on the same road or segment as another, and so may have a `LocalTrip` with it.
class NearbyEnds {
 public:
  explicit NearbyEnds(const RoadView& view) : view_(view) {}

  void clear() { entries_.clear(); }
  void add(const Anchors& anchors, std::uint32_t index);

  /// After the last `add`.
  void sort();

  /// An index may come more than once.
  template <class Use>
  void for_each_near(const Anchors& anchors, const Use& use) const {
    for_each_key(anchors, [&](std::uint64_t key) {
      for (const Entry& entry : std::ranges::equal_range(entries_, key, {}, &Entry::first)) use(entry.second);
    });
  }

 private:
  using Entry = std::pair<std::uint64_t, std::uint32_t>;

  template <class Use>
  void for_each_key(const Anchors& anchors, const Use& use) const {
    for (const Anchor& anchor : anchors) {
      if (!view_.is_junction(anchor.node)) use(view_.road_index(anchor.node));
      if (anchor.arc != kNoArc) use(std::uint64_t{1} << 32 | anchor.arc);
    }
  }

  const RoadView& view_;
  std::vector<Entry> entries_;
};

}  // namespace byway::roads
