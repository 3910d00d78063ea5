// The queue of a search over an overlay, for stored and for live cells alike.
//
// A *slot* is the number of an overlay vertex. Its *key* is its tentative distance plus its potential. A heap of all
// keys would take a push for each entry of each matrix row. Instead the keys are kept in *groups*, side by side, so
// that one vector pass relaxes a row and finds the least key of its group; a tournament then picks among the groups.
//
// There are two kinds of group. A separator is a run of slots, and holds the keys that arcs gave them. A clique holds
// the keys that its matrix gave its boundary, one in each *lane*. So a vertex has a key in its separator, and one in
// each clique that it bounds. The least of them settles it, and the others are thrown away when they come up.
#pragma once

#include <optional>
#include <span>
#include <utility>

#include "engine/core/numbering.h"
#include "engine/schemes/cells/query/tournament.h"
#include "kernels/dispatch.h"
#include "kernels/relax.h"

namespace byway::cells {

using Slot = Numbered<struct SlotTag>;
inline constexpr std::uint32_t kNoIndex = ~std::uint32_t{0};
inline constexpr Slot kNoSlot{kNoIndex};

struct Settled {
  Distance distance;
  Distance potential;
  Slot slot;
  std::uint32_t group;  ///< Whose key it was.
};

class Frontier {
 public:
  /// Starts with no key. A group need not be added until it is first used.
  void reset(std::size_t groups, std::size_t slots) {
    grow_to(groups_, groups);
    queue_.reset(groups);
    grow_to(potentials_, slots + kernels::kPadLanes);
    grow_to(keys_, slots + kFillBlock);
    fill_blocks(keys_.data(), slots, kUnreachable);
    lane_count_ = 0;
  }

  /// The caller fills in the potentials, with `kUnreachable` for a closed vertex. They are padded.
  Distance* add_separator(std::uint32_t group, Slot first, std::uint32_t size) {
    groups_[group] = {first.value, size, 0, false};
    return potentials_.data() + first.value;
  }

  /// Calls `slot_of` for each lane, from the last to the first. The separators of those slots have been added.
  template <class SlotOf>
  void add_clique(std::uint32_t group, std::size_t size, SlotOf slot_of) {
    const std::uint32_t first = lane_count_;
    groups_[group] = {first, static_cast<std::uint32_t>(size), 0, true};
    lane_count_ += static_cast<std::uint32_t>(kernels::padded(size));
    reserve_lanes(lane_count_ + kernels::kPadLanes);
    Distance* const keys = lane_keys_.data() + first;
    Distance* const potentials = lane_potentials_.data() + first;
    Slot* const slots = lane_slots_.data() + first;
    const Distance* const slot_potentials = potentials_.data();
    std::fill_n(keys + size, kernels::kPadLanes, kUnreachable);
    std::fill_n(potentials + size, kernels::kPadLanes, kUnreachable);
    for (std::size_t lane = size; lane-- > 0;) {
      const Slot slot = slots[lane] = slot_of(lane);
      keys[lane] = kUnreachable;
      potentials[lane] = slot_potentials[slot.value];
    }
  }

  void reserve_lanes(std::size_t lanes) {
    if (lanes <= lane_keys_.size()) return;
    grow_to(lane_keys_, lanes);
    grow_to(lane_potentials_, lanes);
    grow_to(lane_slots_, lanes);
  }

  std::span<const Slot> slots_of(std::uint32_t clique) const {
    return std::span(lane_slots_).subspan(groups_[clique].first, groups_[clique].size);
  }

  /// Offers a distance to a slot of a separator. Returns whether no arc has given it a better one.
  bool relax_arc(std::uint32_t separator, Slot slot, Distance reached) {
    const Distance key = add(reached, potentials_[slot]);
    if (key >= keys_[slot]) return false;
    keys_[slot] = key;
    if (key <= queue_.key_of(separator)) set_least(separator, {key, slot.value - groups_[separator].first});
    return true;
  }

  /// Offers `reached + row[lane]` to every lane of a clique, and retires the lane `from` unless that is `kNoIndex`.
  /// Returns the lane that now has the least key.
  template <kernels::Lane T>
  std::size_t relax_row(std::uint32_t clique, std::size_t from, const T* row, Distance reached) {
    const Group& group = groups_[clique];
    const kernels::BoundaryKeys lanes{&lane_keys_[group.first], &lane_potentials_[group.first], group.size};
    if constexpr (sizeof(T) == sizeof(Distance)) {
      set_least(clique, kernels_.wide(lanes, from, row, reached));
    } else {
      set_least(clique, kernels_.narrow(lanes, from, row, reached));
    }
    return group.least;
  }

  /// Takes the open vertex with the least key, if any is left.
  std::optional<Settled> settle() {
    for (Distance key = queue_.least(); key != kUnreachable; key = queue_.least()) {
      const std::uint32_t winner = queue_.winner();
      const Group& group = groups_[winner];
      const Slot slot = group.is_clique ? lane_slots_[group.first + group.least] : Slot(group.first + group.least);
      const Distance potential = std::exchange(potentials_[slot], kUnreachable);
      // A clique keeps the key for now, since relaxing the vertex's row retires its lane in the same pass. If no arc
      // leads from the vertex into the clique, the key comes up a second time and is dropped then.
      if (!group.is_clique || potential == kUnreachable) drop_least(winner);
      if (potential != kUnreachable) return Settled{key - potential, potential, slot, winner};
    }
    return std::nullopt;
  }

 private:
  struct Group {
    std::uint32_t first;  ///< A slot, or a clique's first lane.
    std::uint32_t size;
    std::uint32_t least;  ///< Where its least key is, counted from `first`.
    bool is_clique;
  };

  void set_least(std::uint32_t group, kernels::LeastKey least) {
    groups_[group].least = static_cast<std::uint32_t>(least.index);
    queue_.set(group, least.key);
  }

  void drop_least(std::uint32_t index) {
    const Group& group = groups_[index];
    if (group.is_clique) lane_potentials_[group.first + group.least] = kUnreachable;
    Distance* const keys = group.is_clique ? lane_keys_.data() : keys_.data();
    set_least(index, kernels_.least_but(keys + group.first, group.size, group.least));
  }

  kernels::RelaxKernels kernels_ = kernels::active<kernels::RelaxKernels>();
  std::vector<Group> groups_;
  Tournament queue_;
  IndexedBy<Slot, Distance> potentials_;  ///< `kUnreachable` if closed or settled.
  IndexedBy<Slot, Distance> keys_;

  std::uint32_t lane_count_ = 0;
  std::vector<Distance> lane_keys_;
  std::vector<Distance> lane_potentials_;
  std::vector<Slot> lane_slots_;
};

}  // namespace byway::cells
