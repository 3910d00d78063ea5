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
  car = std::max(car, node.car);
  is_conditional |= node.is_conditional;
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
  Located found{};
  for (std::uint32_t i = 0; i < wanted_.count; ++i) {
    const State& state = states_[i];
    found.deleted += state.is_deleted;
    if (state.source == Source::kNone || state.is_deleted) continue;
    if (state.car == CarNode::kBlockingBarrier) found.blocking.push_back(static_cast<Vertex>(ids.size()));
    ids.push_back(wanted_.kind == Names::Kind::kRange ? wanted_.first + i : wanted_.numbers[i]);
    points.push_back(state.point);
    ++found.of_kind[static_cast<std::size_t>(state.car)];
    found.conditional += state.is_conditional;
    found.in_two_places += state.is_in_two_places;
  }
  states_ = std::vector<State>();
  const auto first = static_cast<Vertex>(sum_before(team_, ids.size()).before);
  for (Vertex& barrier : found.blocking) barrier += first;
  found.names = names_of_sorted(team_, ids);
  found.points = even_out<Point>(team_, points);
  found.of_kind = sum_each(team_, found.of_kind);
  for (std::uint64_t* count : {&found.conditional, &found.deleted, &found.in_two_places}) *count = team_.sum(*count);
  return found;
}

}  // namespace byway::io
