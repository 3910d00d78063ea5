#include "engine/graph/network.h"

#include <array>
#include <numeric>

#include "engine/core/hash.h"
#include "engine/graph/arc_rows.h"
#include "engine/parallel/team.h"

namespace byway {
namespace {

std::uint64_t hash_names(const Names& names, std::uint64_t seed) {
  seed = hash_of(std::array<std::int64_t, 2>{names.first, names.count}, seed);
  return hash_of(names.text, hash_of(names.text_ends, hash_of(names.numbers, seed)));
}

}  // namespace

Network Network::from_arcs(Names vertex_names, std::span<const InputArc> arcs, Names edge_names, Names way_names) {
  Network network{
      .vertex_names = std::move(vertex_names), .edge_names = std::move(edge_names), .way_names = std::move(way_names)};
  fill_rows(network, 0, arcs, network.way_names.count > 0);
  require_bounded_paths(network.graph.path_bound());
  return network;
}

Network Network::from_graph(Graph graph) {
  require_bounded_paths(graph.path_bound());
  Network network{.vertex_names = Names::range(1, graph.vertex_count()),
                  .edge_names = Names::range(1, graph.arc_count())};
  network.arc_edge.resize(graph.arc_count());
  std::iota(network.arc_edge.begin(), network.arc_edge.end(), 0U);
  network.graph = std::move(graph);
  return network;
}

std::uint64_t Network::fingerprint() const {
  std::uint64_t hash = hash_of(graph.first_out, static_cast<std::uint64_t>(units.weight_decimals));
  hash = hash_of(graph.weight, hash_of(graph.head, hash));
  hash = hash_of(arc_way, hash_of(arc_edge, hash));
  hash = hash_names(way_names, hash_names(edge_names, hash_names(vertex_names, hash)));
  return hash_rules(rules, graph.vertex_count(), Team(), hash);
}

}  // namespace byway
