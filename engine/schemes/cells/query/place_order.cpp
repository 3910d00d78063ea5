#include "engine/schemes/cells/query/place_order.h"

#include "engine/core/error.h"

namespace byway::cells {

void PlaceOrder::set(std::span<const Spot> places, Vertex vertex_count) {
  vertices_.clear();
  ranks_.resize(places.size());
  for (const Spot& place : places) {
    if (place.vertex >= vertex_count) throw DamagedLabels("the labels are damaged: an id has no vertex");
  }
  // With this many places, marking them in a table of all vertices is quicker than sorting them.
  if (constexpr Vertex kDenseDivisor = 32; places.size() > vertex_count / kDenseDivisor) {
    std::vector<std::uint32_t> rank_of(vertex_count);
    for (const Spot& place : places) rank_of[place.vertex] = 1;
    for (Vertex v = 0; v < vertex_count; ++v) {
      if (rank_of[v] == 0) continue;
      rank_of[v] = static_cast<std::uint32_t>(vertices_.size());
      vertices_.push_back(v);
    }
    for (std::size_t i = 0; i < places.size(); ++i) ranks_[i] = rank_of[places[i].vertex];
    return;
  }
  std::vector<std::uint64_t> keys(places.size());
  for (std::size_t i = 0; i < places.size(); ++i) keys[i] = std::uint64_t{places[i].vertex} << 32 | i;
  std::sort(keys.begin(), keys.end());
  for (const std::uint64_t key : keys) {
    if (vertices_.empty() || vertices_.back() != key >> 32) vertices_.push_back(static_cast<Vertex>(key >> 32));
    ranks_[static_cast<std::uint32_t>(key)] = static_cast<std::uint32_t>(vertices_.size() - 1);
  }
}

}  // namespace byway::cells
