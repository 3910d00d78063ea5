#include "engine/graph/broadcast_network.h"

namespace byway {
namespace {

template <class... Values>
void broadcast_values(const Team& team, Values&... values) {
  (team.broadcast_bytes(std::as_writable_bytes(std::span(&values, 1)), 0), ...);
}

template <class... Vectors>
void broadcast_vectors(const Team& team, Vectors&... vectors) {
  (team.broadcast(vectors), ...);
}

}  // namespace

void broadcast_network(const Team& team, Network& network) {
  Graph& graph = network.graph;
  broadcast_vectors(team, graph.first_out, graph.head, graph.weight, network.arc_edge, network.arc_way,
                    network.coordinates, network.units.weight_name);
  broadcast_values(team, network.units.weight_decimals, network.units.coordinate_decimals, network.units.geographic);
  for (Names* names : {&network.vertex_names, &network.edge_names, &network.way_names}) {
    broadcast_values(team, names->kind, names->count, names->first);
    broadcast_vectors(team, names->numbers, names->text_ends, names->text);
  }
}

}  // namespace byway
