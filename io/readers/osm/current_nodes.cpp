#include "io/readers/osm/current_nodes.h"

#include <tuple>

namespace byway::io {

CurrentNodes::CurrentNodes(const Team& team, std::span<const std::int64_t> wanted)
    : team_(team), wanted_(distinct_numbers(team, wanted)), finder_(team, wanted_) {
  resize_on_threads(states_, wanted_.count);
}

void CurrentNodes::State::update(const OsmNode& node) {
  const std::pair standing(node.is_from_way ? Source::kWay : Source::kNode, node.version);
  if (standing < std::pair(source, version)) return;
  if (standing > std::pair(source, version)) *this = {node.point, node.version, standing.first};
  is_deleted |= node.is_deleted;
  is_barrier |= node.is_barrier;
  is_in_two_places |= node.point.x != point.x || node.point.y != point.y;
  if (std::tie(node.point.x, node.point.y) < std::tie(point.x, point.y)) point = node.point;
}

void CurrentNodes::add(GrowingArray<OsmNode> nodes) {
  nodes = send_to_owners(team_, std::move(nodes), [&](const OsmNode& node) { return finder_.owner(node.id); });
  GrowingArray<std::uint32_t> places(nodes.size());
  for_each_index(nodes.size(), [&](std::size_t i) { places[i] = finder_.find_here(nodes[i].id); });
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (places[i] != kNoSuchId) states_[places[i]].update(nodes[i]);
  }
}

CurrentNodes::Located CurrentNodes::finish() && {
  GrowingArray<std::int64_t> ids;
  GrowingArray<Point> points;
  std::uint64_t barriers = 0;
  std::uint64_t deleted = 0;
  std::uint64_t in_two_places = 0;
  for (std::uint32_t i = 0; i < wanted_.count; ++i) {
    const State& state = states_[i];
    deleted += state.is_deleted;
    if (state.source == Source::kNone || state.is_deleted) continue;
    ids.push_back(wanted_.kind == Names::Kind::kRange ? wanted_.first + i : wanted_.numbers[i]);
    points.push_back(state.point);
    barriers += state.is_barrier;
    in_two_places += state.is_in_two_places;
  }
  states_ = std::vector<State>();
  return {names_of_sorted(team_, ids), even_out<Point>(team_, points), team_.sum(barriers), team_.sum(deleted),
          team_.sum(in_two_places)};
}

}  // namespace byway::io
