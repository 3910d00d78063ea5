// Interval routing in a forest: a vertex's table has one port for each of its tree arcs.
#pragma once

#include <span>

#include "engine/graph/forest.h"
#include "engine/labels/array_set.h"
#include "engine/labels/array_sink.h"
#include "engine/labels/routing/forwarding.h"

namespace byway {

struct Port {
  using Element = Vertex;
  Vertex number;  ///< The neighbour's preorder number.
  Vertex neighbour;
};

/// One vertex's ports, in preorder: its parent's, if packets may go up, and then its children's.
struct PortTable {
  Vertex vertex;
  Subtree subtree;
  std::span<const Port> ports;
  VariableWidthArray::Slice weights;

  /// The first hop of the tree path to the vertex whose preorder number is `number`, which is not this one.
  Hop towards(Vertex number) const;
};

enum class PortDirections { kDown, kUpAndDown };

void write_ports(const Forest& forest, PortDirections directions, const Team& team, ArraySink& sink);

class Ports {
 public:
  /// Nothing if the labels were built without routing tables.
  static std::optional<Ports> open(const ArraySet& arrays);

  PortTable table(Vertex vertex, Subtree subtree) const;

  /// The rows that `table` reads.
  void add_table(Vertex vertex, Pieces& pieces) const;

 private:
  VariableWidthArray first_port_;
  Array<Port> ports_;
  VariableWidthArray weights_;
};

/// The size of all "labels/routing/" arrays.
std::uint64_t routing_bytes(const ArraySet& arrays);

}  // namespace byway
