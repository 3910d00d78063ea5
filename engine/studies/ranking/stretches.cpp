#include "engine/studies/ranking/stretches.h"

#include <numeric>
#include <tuple>

namespace byway::studies {
namespace {

/// 2i is the first end of road i, and 2i + 1 its second.
using RoadEnd = std::size_t;
constexpr RoadEnd kLooseEnd = std::numeric_limits<RoadEnd>::max();

Vertex vertex_at_end(std::span<const RoadImpact> roads, RoadEnd end) {
  return end % 2 == 0 ? roads[end / 2].road.u : roads[end / 2].road.v;
}

/// For each end, the only other that has the same key.
template <class KeyOf>
std::vector<RoadEnd> pair_ends(std::size_t road_count, const KeyOf& key_of) {
  std::vector<RoadEnd> ends(2 * road_count);
  std::iota(ends.begin(), ends.end(), 0);
  std::ranges::sort(ends, {}, key_of);
  std::vector<RoadEnd> partner(ends.size(), kLooseEnd);
  for (std::size_t first = 0, next = 0; first < ends.size(); first = next) {
    while (next < ends.size() && key_of(ends[next]) == key_of(ends[first])) ++next;
    if (next - first != 2) continue;
    partner[ends[first]] = ends[first + 1];
    partner[ends[first + 1]] = ends[first];
  }
  return partner;
}

std::vector<RoadImpact> follow_partners(const Catalog& catalog, std::span<const RoadImpact> roads,
                                        std::span<const RoadEnd> partner) {
  std::vector<RoadImpact> stretches;
  std::vector<bool> is_taken(roads.size());
  const auto turn_round = [](Leg& leg) { leg.is_reversed = !leg.is_reversed; };
  const auto follow = [&](RoadEnd start) {
    if (is_taken[start / 2]) return;
    RoadImpact stretch{.road = {vertex_at_end(roads, start)}, .effect = roads[start / 2].effect};
    for (RoadEnd end = start; end != kLooseEnd && !is_taken[end / 2]; end = partner[end ^ 1]) {
      is_taken[end / 2] = true;
      stretch.legs.push_back(roads[end / 2].legs.front());
      if (end % 2 == 1) turn_round(stretch.legs.back());
      stretch.road.v = vertex_at_end(roads, end ^ 1);
    }
    if (catalog.id_index(stretch.road.u) > catalog.id_index(stretch.road.v)) {
      std::swap(stretch.road.u, stretch.road.v);
      std::ranges::reverse(stretch.legs);
      std::ranges::for_each(stretch.legs, turn_round);
    }
    stretches.push_back(std::move(stretch));
  };
  for (RoadEnd end = 0; end < partner.size(); ++end) {
    if (partner[end] == kLooseEnd) follow(end);
  }
  // What is left is rings.
  for (RoadEnd end = 0; end < partner.size(); end += 2) follow(end);
  sort_by_ids(catalog, stretches);
  return stretches;
}

}  // namespace

void sort_by_ids(const Catalog& catalog, std::vector<RoadImpact>& roads) {
  std::vector<std::tuple<IdIndex, IdIndex, std::uint32_t, std::size_t>> keys;
  keys.reserve(roads.size());
  for (const RoadImpact& each : roads) {
    keys.emplace_back(catalog.id_index(each.road.u), catalog.id_index(each.road.v),
                      catalog.edge_of(each.legs.front().arc.index), keys.size());
  }
  std::ranges::sort(keys);
  std::vector<RoadImpact> sorted;
  sorted.reserve(roads.size());
  for (const auto& key : keys) sorted.push_back(std::move(roads[std::get<3>(key)]));
  roads = std::move(sorted);
}

std::vector<RoadImpact> join_equal_effects(const Catalog& catalog, std::span<const RoadImpact> roads) {
  const auto key_of = [&](RoadEnd end) { return std::pair(vertex_at_end(roads, end), roads[end / 2].effect); };
  return follow_partners(catalog, roads, pair_ends(roads.size(), key_of));
}

std::vector<RoadImpact> join_between_junctions(const Catalog& catalog, std::span<const RoadImpact> roads,
                                               const std::function<bool(Road in, Road out)>& may_join) {
  const auto vertex = [&](RoadEnd end) { return vertex_at_end(roads, end); };
  std::vector<RoadEnd> partner = pair_ends(roads.size(), vertex);
  for (RoadEnd end = 0; end < partner.size(); ++end) {
    const RoadEnd other = partner[end];
    if (other == kLooseEnd || other < end) continue;
    if (!may_join({vertex(end ^ 1), vertex(end)}, {vertex(other), vertex(other ^ 1)}))
      partner[end] = partner[other] = kLooseEnd;
  }
  return follow_partners(catalog, roads, partner);
}

}  // namespace byway::studies
