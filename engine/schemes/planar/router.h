// Forbidden-set routing (section 12). The sender turns a plan into the header's legs; from there on, each vertex
// forwards the packet by its own table.
#pragma once

#include <optional>

#include "engine/schemes/planar/fault_label.h"
#include "engine/schemes/planar/planner.h"

namespace byway::planar {

/// The routing tables of all vertices. Throws `DamagedLabels` for labels that were built without them.
struct RoutingArrays {
  Array<Vertex> vertex_at;
  VariableWidthArray connection_address;
  Array<ArcIndex> port_first;
  Array<Place> port_head;
  Array<Distance> port_weight;
  Array<std::uint64_t> relay_first;
  VariableWidthArray relay_portal;
  VariableWidthArray relay_inward;
  VariableWidthArray relay_outward;
  Array<std::uint64_t> fork_first;
  VariableWidthArray fork_portal;
  VariableWidthArray fork_address;
  VariableWidthArray fork_port;

  explicit RoutingArrays(const ArraySet& arrays);

  /// Of the ports, the relays and the forks.
  std::uint64_t table_bytes() const;

  /// Adds the vertex's own table, and what a sender reads to make legs of the connections in its label.
  void add_label(const LabelReader& labels, Vertex vertex, const LabelExtent& extent, Pieces& pieces) const;
};

/// The walk of a packet whose sender knows the closures. It is as long as the planner's answer.
Route route_packet(const LabelReader& labels, const RoutingArrays& tables, Planner& planner, const Query& query);

/// Theorem 8: the walk of a packet that learns of a closure only when its next hop would cross it. After meeting k
/// closed vertices and roads it has walked at most (2k + 1)(1 + epsilon) times the distance in G − F.
Route discover_route(const LabelReader& labels, const RoutingArrays& tables, Planner& planner, const Query& query);

}  // namespace byway::planar
