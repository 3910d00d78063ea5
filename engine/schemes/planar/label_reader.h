// All reads of the distance labels pass through here, so that a label can be listed by reading it.
#pragma once

#include <optional>
#include <span>
#include <stdexcept>

#include "engine/labels/array_set.h"
#include "engine/labels/pieces.h"
#include "engine/labels/row_range.h"
#include "engine/schemes/planar/layout.h"
#include "engine/schemes/planar/tail_distance.h"
#include "engine/schemes/planar/tolerances.h"

namespace byway::planar {

/// The edge set of one member of one region, in order of portal.
struct Connections {
  RowRange rows;
  VariableWidthArray::Slice portal;
  VariableWidthArray::Slice length;
};

/// The portals' trees that pass through one member of one region, in order of portal.
struct Relays {
  VariableWidthArray::Slice portal;
  std::span<const Span> spans;

  /// False only if the connection from `address` to `to` avoids the member.
  bool may_carry(Portal to, std::uint64_t address) const {
    for (std::size_t index = 0; index < spans.size() && portal[index] <= to; ++index) {
      if (portal[index] == to) return spans[index].holds(address);
    }
    return false;
  }
};

/// Cheap to copy, and thread-safe unless it records.
class LabelReader {
 public:
  explicit LabelReader(const ArraySet& arrays);

  /// A reader that adds to `pieces` whatever it reads, and what this one read on opening.
  LabelReader recording_to(Pieces& pieces) const;

  const Tolerances& tolerances() const { return tolerances_; }
  Place place_count() const { return static_cast<Place>(positions_.size()); }

  Place place_of(Vertex vertex) const { return read(place_of_, vertex, 1)[0]; }
  const Position& position(Place place) const { return read(positions_, place, 1)[0]; }
  const Region& region(RegionIndex index) const { return read(regions_, index, 1)[0]; }
  std::span<const Place> apices(const Region& region) const {
    return read(apices_, region.first_apex, region.apex_count);
  }
  std::span<const Link> links(const Region& region) const { return read(links_, region.first_link, region.link_count); }

  Place place_of(const Region& region, Portal portal) const {
    if (portal < region.first_apex_portal()) return region.first_place + portal;
    return read(apices_, std::uint64_t{region.first_apex} + portal - region.first_apex_portal(), 1)[0];
  }

  /// In pre-order: first the regions whose clusters hold the place, then those whose frames do.
  std::span<const Membership> memberships(Place place) const {
    const RowRange rows = RowRange::between(read(membership_first_, place, 2));
    return read(memberships_, rows.begin, rows.count);
  }

  Connections connections(Slot slot) const {
    const RowRange rows = RowRange::between(read(connection_first_, slot, 2));
    return {rows, read(portals_, rows.begin, rows.count), read(lengths_, rows.begin, rows.count)};
  }

  /// To the two tails of the region. One that the member cannot reach has no connections.
  std::array<TailDistance, 2> tail_distances(const Membership& membership) const;

  /// Files of the first release have none. The next two methods need them.
  bool has_spans() const { return trees_.has_value(); }

  /// Of the member in the tree of each connection's portal.
  VariableWidthArray::Slice addresses(const Connections& connections) const {
    const Trees& trees = stored_trees();
    return read(trees.addresses, connections.rows.begin, connections.rows.count);
  }

  Relays relays(Slot slot) const {
    const Trees& trees = stored_trees();
    const RowRange rows = RowRange::between(read(trees.relay_first, slot, 2));
    return {read(trees.portals, rows.begin, rows.count), read(trees.spans, rows.begin, rows.count)};
  }

 private:
  struct Trees {
    VariableWidthArray addresses;
    Array<std::uint64_t> relay_first;
    VariableWidthArray portals;
    Array<Span> spans;
  };

  const Trees& stored_trees() const {
    if (!trees_) throw std::logic_error("these planar labels have no spans");
    return *trees_;
  }

  template <class AnyArray>
  auto read(const AnyArray& array, std::uint64_t begin, std::uint64_t count) const -> decltype(array.slice(0, 0)) {
    if (pieces_ != nullptr) [[unlikely]]
      pieces_->add(array, begin, count);
    return array.slice(begin, count);
  }

  Array<Tolerances> stored_tolerances_;
  Tolerances tolerances_;
  Array<Place> place_of_;
  Array<Position> positions_;
  Array<Region> regions_;
  Array<Place> apices_;
  Array<Link> links_;
  Array<std::uint32_t> membership_first_;
  Array<Membership> memberships_;
  Array<std::uint64_t> connection_first_;
  VariableWidthArray portals_;
  VariableWidthArray lengths_;
  std::optional<Trees> trees_;
  Pieces* pieces_ = nullptr;
};

}  // namespace byway::planar
