#include "engine/schemes/cells/construction/block.h"

namespace byway::cells {

Bytes summarize(const CellMatrix& matrix) {
  const auto* entries = static_cast<const Distance*>(matrix.entries);
  Parcel summary;
  summary.put("boundary", std::vector(matrix.boundary.begin(), matrix.boundary.end()));
  summary.put("entries", std::vector(entries, entries + matrix.boundary.size() * matrix.boundary.size()));
  return summary.serialize();
}

CellMatrix view_summary(std::span<const std::byte> summary) {
  const Parcel parcel = Parcel::parse(summary, nullptr);
  return {parcel.get<Hub>("boundary"), parcel.bytes("entries").data()};
}

BlockArcs::BlockArcs(const Parcel& block, Vertex first, bool symmetric) : first_(first), symmetric_(symmetric) {
  for (int direction = 0; direction < (symmetric ? 1 : 2); ++direction) {
    OneWay& arcs = ways_[direction];
    arcs = {{0}, block.get<Vertex>(field::kNeighbours[direction]), block.get<Distance>(field::kWeights[direction])};
    for (const ArcIndex degree : block.get<ArcIndex>(field::kDegrees[direction])) {
      arcs.first_arc.push_back(arcs.first_arc.back() + degree);
    }
  }
}

void BlockArcs::add_to(Front& front, const RootPath& path) const {
  const Place& place = path.last();
  for_each_upward(place, [&](Direction direction, Vertex v, Vertex neighbour, Distance weight) {
    const std::size_t here = front.boundary_size() + (v - place.first);
    const std::size_t there = front.position_of(path.hub_of(neighbour));
    if (direction == kForward) front.add_arc(here, there, weight);
    if (direction == kBackward || symmetric_) front.add_arc(there, here, weight);
  });
}

}  // namespace byway::cells
