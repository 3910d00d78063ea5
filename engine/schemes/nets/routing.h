// Forbidden-set routing (section 2.2). The source writes the corners of its path through the sketch into the header.
// Each vertex has a port towards the heads of the level edges that run through it.
#pragma once

#include <vector>

#include "engine/labels/array_set.h"
#include "engine/labels/array_sink.h"
#include "engine/labels/labels.h"
#include "engine/schemes/nets/layout.h"

namespace byway::nets {

struct OwnedPort {
  Vertex owner;
  Vertex target;
  Vertex next;

  auto operator<=>(const OwnedPort&) const = default;
};

/// Collective. Each rank gives the ports that it found, in any order and with any repeats.
void write_routing_tables(std::vector<OwnedPort> ports, Vertex vertex_count, const Team& team, ArraySink& sink);

class RoutingTables {
 public:
  explicit RoutingTables(const ArraySet& arrays);

  /// Forwards a packet from `source` through `waypoints`, a path of level edges that is `length` long.
  Route deliver(Vertex source, std::span<const Vertex> waypoints, Distance length) const;

  void add_table(Vertex vertex, Pieces& pieces) const;
  std::uint64_t port_count() const { return ports_.size(); }

 private:
  Array<std::uint64_t> first_port_;
  Array<Port> ports_;
};

}  // namespace byway::nets
