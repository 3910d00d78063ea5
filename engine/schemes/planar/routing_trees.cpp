#include "engine/schemes/planar/routing_trees.h"

#include <map>

#include "engine/parallel/interrupt.h"

namespace byway::planar {

RoutingTrees::RoutingTrees(const RegionGraph& region, Portal first_apex_portal)
    : region_(region),
      first_apex_portal_(first_apex_portal),
      node_of_(region.graph.vertex_count(), kNoMember),
      seen_in_(region.graph.vertex_count()) {}

void RoutingTrees::add(SweptConnections& swept) {
  std::vector<std::map<Portal, std::vector<Connection*>>> by_sweep(swept.sweeps.size());
  for (Connection& connection : swept.connections) by_sweep[connection.sweep][connection.portal].push_back(&connection);
  for (std::size_t index = 0; index < by_sweep.size(); ++index) {
    poll_interrupt();
    rows_.index(region_, swept.sweeps[index]);
    for (const auto& [portal, connections] : by_sweep[index]) add_tree(swept.sweeps[index], connections);
  }
}

void RoutingTrees::add_tree(const Sweep& sweep, std::span<Connection* const> connections) {
  const Portal portal = connections.front()->portal;
  const Member root = portal < first_apex_portal_ ? portal : region_.inner_count + portal - first_apex_portal_;
  const std::size_t lane = std::ranges::find(sweep.sources, root) - sweep.sources.begin();
  nodes_.assign(1, {root, 0});
  node_of_[root] = 0;
  for (const Connection* connection : connections) attach(connection->member, sweep, lane);
  number_nodes(portal);
  for (Connection* connection : connections) connection->address = nodes_[node_of_[connection->member]].address;
  for (const Node& node : nodes_) node_of_[node.member] = kNoMember;
}

/// A depth-first walk along shortest paths until it meets the tree. It backs up only among edges of weight 0.
void RoutingTrees::attach(Member member, const Sweep& sweep, std::size_t lane) {
  ++walk_;
  path_.assign(1, member);
  while (node_of_[path_.back()] == kNoMember) {
    seen_in_[path_.back()] = walk_;
    const Member next = step_inward(path_.back(), sweep, lane);
    if (next == kNoMember) {
      path_.pop_back();
    } else {
      path_.push_back(next);
    }
  }
  for (std::size_t index = path_.size() - 1; index > 0; --index) {
    node_of_[path_[index - 1]] = static_cast<std::uint32_t>(nodes_.size());
    nodes_.push_back({path_[index - 1], node_of_[path_[index]]});
  }
}

/// A neighbour on a shortest path that this walk has not seen; one in the tree if there is one.
Member RoutingTrees::step_inward(Member member, const Sweep& sweep, std::size_t lane) const {
  const Graph& graph = region_.graph;
  const Distance distance = sweep.row(rows_[member])[lane];
  Member found = kNoMember;
  for (const ArcIndex arc : graph.arcs_from(member)) {
    const Member next = graph.head[arc];
    if (rows_[next] == kNoMember || (region_.is_apex(next) && next != sweep.sources[lane])) continue;
    if (sweep.row(rows_[next])[lane] + graph.weight[arc] != distance || seen_in_[next] == walk_) continue;
    if (node_of_[next] != kNoMember) return next;
    found = std::min(found, next);
  }
  return found;
}

void RoutingTrees::number_nodes(Portal portal) {
  for (std::size_t index = nodes_.size() - 1; index > 0; --index)
    nodes_[nodes_[index].parent].size += nodes_[index].size;

  const std::size_t first_relay = relays_.size();
  relays_.push_back({nodes_.front().member, portal, kNoMember, kNoMember, Span::of(0, nodes_.front().size)});
  for (Node& node : std::span(nodes_).subspan(1)) {
    Node& parent = nodes_[node.parent];
    node.address = parent.next_address;
    node.next_address = node.address + 1;
    parent.next_address += node.size;
    if (node.address == parent.address + 1) {
      relays_[first_relay + node.parent].outward = node.member;
    } else {
      forks_.push_back({parent.member, portal, node.member, node.address});
    }
    relays_.push_back({node.member, portal, parent.member, kNoMember, Span::of(node.address, node.size)});
  }
}

}  // namespace byway::planar
