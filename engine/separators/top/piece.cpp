#include "engine/separators/top/piece.h"

#include "engine/parallel/parcel.h"

namespace byway::separators {

std::vector<ArcIndex> Piece::opposite_edges() const {
  // Neighbours ascend, so a node's edges are met from their other ends in order.
  std::vector<ArcIndex> next = shape.first_neighbour;
  std::vector<ArcIndex> opposite(shape.neighbour.size());
  for (std::size_t edge = 0; edge < opposite.size(); ++edge) opposite[edge] = next[shape.neighbour[edge]]++;
  return opposite;
}

Bytes Piece::serialize() const {
  Parcel parcel;
  parcel.put("clusters", shape.names).put("first", shape.first_neighbour).put("neighbours", shape.neighbour);
  return parcel.put("capacities", capacity).put("sizes", size).put("absent", absent).serialize();
}

Piece Piece::parse(std::span<const std::byte> bytes) {
  const Parcel parcel = Parcel::parse(bytes, nullptr);
  const auto field = [&](std::string_view name) { return parcel.copy<std::uint32_t>(name); };
  return {{{field("clusters"), field("first"), field("neighbours")}, field("capacities"), field("sizes")},
          field("absent")};
}

}  // namespace byway::separators
