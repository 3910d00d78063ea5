// The present network in the form that builders take.
#include "engine/live/roads.h"

namespace byway::live {
namespace {

/// The way of every added road. OpenStreetMap has no way 0.
constexpr const char* kAddedWay = "0";

/// An added vertex takes the position of the stored vertex that the fewest arcs separate it from.
std::vector<Point> spread_positions(const Graph& graph, std::vector<Point> positions, std::vector<Vertex> placed) {
  const Graph reversed = graph.reversed();
  std::vector<bool> is_placed(graph.vertex_count());
  for (const Vertex v : placed) is_placed[v] = true;
  for (std::size_t next = 0; next < placed.size(); ++next) {
    for (const Graph* direction : {&graph, &reversed}) {
      for (const ArcIndex a : direction->arcs_from(placed[next])) {
        const Vertex neighbour = direction->head[a];
        if (is_placed[neighbour]) continue;
        is_placed[neighbour] = true;
        positions[neighbour] = positions[placed[next]];
        placed.push_back(neighbour);
      }
    }
  }
  return positions;
}

}  // namespace

Network Roads::network() const {
  const Catalog& catalog = labels_.catalog();
  std::vector<Vertex> present;
  std::vector<std::string> vertex_ids;
  for (Vertex v = 0; v < ids_.count(); ++v) {
    if (ids_.is_removed(v)) continue;
    present.push_back(v);
    vertex_ids.push_back(ids_.name(v));
  }
  Names vertex_names = Names::of_texts(vertex_ids);
  std::vector<Vertex> index_of(ids_.count());
  for (std::size_t i = 0; i < present.size(); ++i) index_of[present[i]] = *vertex_names.find(vertex_ids[i]);

  std::vector<InputArc> arcs;
  std::vector<Origin> origins;
  for (const Vertex tail : present) {
    for (const OutArc& arc : out_[tail]) {
      arcs.push_back({index_of[tail], index_of[arc.head], arc.weight});
      origins.push_back(arc.origin);
    }
  }
  const auto regroup = [&](std::uint32_t InputArc::*group, auto stored_id, const auto& added_id) {
    std::vector<std::string> ids;
    ids.reserve(origins.size());
    for (const Origin origin : origins)
      ids.push_back(origin < stored_arc_count_ ? (catalog.*stored_id)(static_cast<ArcIndex>(origin))
                                               : added_id(origin));
    Names names = Names::of_texts(ids);
    for (std::size_t a = 0; a < arcs.size(); ++a) arcs[a].*group = *names.find(ids[a]);
    return names;
  };
  Names edge_names =
      regroup(&InputArc::edge, &Catalog::edge_id, [&](Origin origin) { return std::to_string(edge_id(origin)); });
  Names way_names;
  if (catalog.has_ways()) way_names = regroup(&InputArc::way, &Catalog::way_id, [](Origin) { return kAddedWay; });

  Network network = Network::from_arcs(std::move(vertex_names), arcs, std::move(edge_names), std::move(way_names));
  network.units = catalog.units();
  if (!catalog.has_coordinates()) return network;
  std::vector<Point> positions(present.size(), catalog.position(0));
  std::vector<Vertex> placed;
  for (const Vertex v : present) {
    if (v >= catalog.vertex_count()) break;
    positions[index_of[v]] = catalog.position(v);
    placed.push_back(index_of[v]);
  }
  network.coordinates = spread_positions(network.graph, std::move(positions), std::move(placed));
  return network;
}

}  // namespace byway::live
