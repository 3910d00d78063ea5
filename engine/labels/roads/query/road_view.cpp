#include "engine/labels/roads/query/road_view.h"

namespace byway::roads {

RoadView::RoadView(const ArraySet& arrays, const Catalog& catalog)
    : catalog_(catalog),
      steps_(arrays.get<Step>(kStepArray)),
      places_(arrays.get<std::uint32_t>(kPlaceArray)),
      offsets_(arrays.stored(kOffsetArray)),
      columns_(offsets_.size() == std::uint64_t{2} * catalog.vertex_count() ? 2 : 4),
      no_offset_(no_offset(offsets_.width())),
      roads_(arrays.get<Road>(kRoadArray)),
      gates_(arrays.get<Gate>(kGateArray)),
      state_of_index_(arrays.get<Vertex>("junctions/vertex")),
      first_out_(arrays.get<ArcIndex>("junctions/first_out")),
      heads_(arrays.get<Vertex>("junctions/head")),
      hops_(arrays.get<Vertex>("junctions/hop")),
      weights_(arrays.stored("junctions/weight")) {
  if (steps_.size() != catalog.vertex_count() || arrays.integer("junction_states") != state_count()) report_damage();
}

void RoadView::report_damage() { throw DamagedLabels("the labels are damaged: their roads do not fit together"); }

void RoadView::prefetch_states(std::vector<Vertex>& nodes) const {
  for (const Vertex node : nodes) prefetch(node);
  for (const Vertex node : nodes) {
    if (!is_junction(node)) roads_.prefetch(places_[node]);
  }
  for (std::size_t i = 0, count = nodes.size(); i < count; ++i) {
    if (is_junction(nodes[i])) continue;
    const Road& road = road_of(nodes[i]);
    nodes[i] = road.junction[0];
    if (road.end_count() == 2) nodes.push_back(road.junction[1]);
    for (const Vertex junction : road.junction) {
      steps_.prefetch(junction);
      places_.prefetch(junction);
    }
  }
  for (const Vertex junction : nodes) state_of_index_.prefetch(places_[junction]);
}

void RoadView::add_node(Vertex node, Pieces& pieces) const {
  pieces.add(steps_, node, 1);
  pieces.add(places_, node, 1);
  pieces.add(offsets_, node * columns_, columns_);
  catalog_.add_label(node, pieces);
}

void RoadView::add_junction(Vertex junction, Pieces& pieces, std::vector<Vertex>& states) const {
  add_node(junction, pieces);
  const std::uint32_t place = places_[junction];
  if (steps_[junction] == kSplitJunction) {
    pieces.add(gates_, place, std::uint64_t{1} + gates_[place].hop);
    pieces.add(state_of_index_, gates_[place].state, gates_[place].use);
  } else {
    pieces.add(state_of_index_, place, 1);
  }
  for_each_state(junction, [&](Vertex state) {
    states.push_back(state);
    const RowRange arcs = rows_of(first_out_, state);
    pieces.add(hops_, arcs.begin, arcs.count);
  });
}

std::vector<Vertex> RoadView::add_label(Vertex node, Pieces& pieces) const {
  std::vector<Vertex> states;
  if (is_junction(node)) {
    add_junction(node, pieces, states);
    return states;
  }
  const Road& road = road_of(node);
  pieces.add(roads_, road_index(node), 1);
  std::vector<Vertex> nodes{node};
  const auto reach = [&](Vertex next) {
    if (std::ranges::count(road.junction, next) + std::ranges::count(nodes, next) == 0) nodes.push_back(next);
    if (nodes.size() > kMostNodesInRoad) report_damage();
  };
  for (int end = 0; end < road.end_count(); ++end) {
    add_junction(road.junction[end], pieces, states);
    reach(road.hop[end]);
  }
  for (std::size_t done = 0; done < nodes.size();) {
    const Vertex next = nodes[done++];
    add_node(next, pieces);
    for (const Vertex head : catalog_.arcs_from(next).heads) reach(head);
  }
  return states;
}

}  // namespace byway::roads
