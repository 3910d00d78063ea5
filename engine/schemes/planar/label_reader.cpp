#include "engine/schemes/planar/label_reader.h"

namespace byway::planar {

using namespace array_names;

LabelReader::LabelReader(const ArraySet& arrays)
    : stored_tolerances_(arrays.get<Tolerances>(kTolerances)),
      tolerances_(stored_tolerances_[0]),
      place_of_(arrays.get<Place>(kPlaceOf)),
      positions_(arrays.get<Position>(kPositions)),
      regions_(arrays.get<Region>(kRegions)),
      apices_(arrays.get<Place>(kApices)),
      links_(arrays.get<Link>(kLinks)),
      membership_first_(arrays.get<std::uint32_t>(kMembershipFirst)),
      memberships_(arrays.get<Membership>(kMemberships)),
      connection_first_(arrays.get<std::uint64_t>(kConnectionFirst)),
      portals_(arrays.stored(kConnectionPortal)),
      lengths_(arrays.stored(kConnectionLength)) {
  if (!arrays.has(kRelaySpan)) return;
  trees_ = {VariableWidthArray(arrays.stored(kConnectionAddress)), arrays.get<std::uint64_t>(kRelayFirst),
            VariableWidthArray(arrays.stored(kRelayPortal)), arrays.get<Span>(kRelaySpan)};
}

LabelReader LabelReader::recording_to(Pieces& pieces) const {
  pieces.add_all(stored_tolerances_);
  LabelReader recorder = *this;
  recorder.pieces_ = &pieces;
  return recorder;
}

std::array<TailDistance, 2> LabelReader::tail_distances(const Membership& membership) const {
  const Region& home = region(membership.region);
  const Connections cover = connections(membership.slot);
  std::array<TailDistance, 2> distances;
  for (std::size_t index = 0; index < cover.rows.count; ++index) {
    const auto portal = static_cast<Portal>(cover.portal[index]);
    distances[home.tail_of(portal)].connections.push_back(
        {position(home.first_place + portal).depth, cover.length[index]});
  }
  return distances;
}

}  // namespace byway::planar
