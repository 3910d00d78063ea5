// Hop-by-hop forwarding. A step is a plain function of one routing table and the packet's header: it cannot capture
// anything, so it cannot see the graph, the labels or another vertex's table.
#pragma once

#include <cstdint>

#include "engine/core/error.h"
#include "engine/labels/labels.h"

namespace byway {

[[noreturn]] inline void report_no_routing_tables() {
  throw QueryError("these labels have no routing tables; rebuild them without --no-routing");
}

/// The arc that a packet leaves by.
struct Hop {
  Vertex next;
  Distance weight;
};

/// May rewrite the header. Gives nothing once the packet has arrived.
template <class Table, class Header>
using ForwardingStep = std::optional<Hop> (*)(const Table& table, Header& header);

/// Carries a packet from `source` until a step keeps it. `table_of(v)` gives a `Table` that views v's rows alone.
/// Sound tables deliver within `hop_limit` hops.
template <class Table, class Header, class TableOf>
Route forward_packet(Vertex source, Header& header, const TableOf& table_of, ForwardingStep<Table, Header> step,
                     std::uint64_t hop_limit) {
  Route route{0, {source}};
  while (const std::optional<Hop> hop = step(table_of(route.vertices.back()), header)) {
    if (route.vertices.size() > hop_limit) throw DamagedLabels("the labels are damaged: a packet is going in circles");
    route.vertices.push_back(hop->next);
    route.distance = add(route.distance, hop->weight);
  }
  return route;
}

}  // namespace byway
