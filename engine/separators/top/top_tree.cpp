// The vertices are clustered once, and each cluster's vertices go to one rank's store. From then on a cell's interior
// is a piece: a small graph of clusters. Round by round, each piece is cut coarsely, and the cut refined among the
// vertices along it. In the end every vertex learns its part.
#include "engine/separators/top/top_tree.h"

#include <cmath>

#include "engine/parallel/memory_use.h"
#include "engine/separators/top/piece.h"
#include "engine/separators/top/round.h"

namespace byway::separators {
namespace {

/// Smaller clusters give the coarse cuts more choice. Larger ones keep the coarse graph of a large network small.
Vertex cluster_size(Vertex vertex_count, Vertex region_size) {
  constexpr Vertex kAmpleClusters = 16'384;
  return std::max(std::clamp(vertex_count / kAmpleClusters, region_size / 64, region_size / 16), Vertex{2});
}

using PartsByPath = std::map<std::string, Part>;

PartsByPath cut_pieces(PieceTicket root, HeldPieces& held, ClusterStore& store, Vertex region_size,
                       std::uint32_t max_separator, Workshop& workshop) {
  // Each level costs about the same for each vertex.
  workshop.progress().expect(root.vertices * std::log2(1.5 * root.vertices / region_size));
  PartsByPath parts;
  std::vector<PieceTicket> tickets{std::move(root)};
  while (!tickets.empty()) {
    std::vector<std::optional<TicketedCut>> cuts = cut_round(tickets, held, store, max_separator, workshop);
    std::vector<PieceTicket> next;
    for (std::size_t i = 0; i < tickets.size(); ++i) {
      if (!cuts[i]) {
        next.emplace_back(std::move(tickets[i])).is_cut_whole = true;
        continue;
      }
      workshop.progress().advance(tickets[i].vertices);
      parts[tickets[i].path] = {tickets[i].vertices, false, std::move(cuts[i]->separator)};
      for (PieceTicket& side : cuts[i]->sides) {
        if (side.vertices > region_size) {
          next.push_back(std::move(side));
        } else {
          parts[side.path] = {side.vertices, true};
        }
      }
    }
    tickets = std::move(next);
  }
  return parts;
}

/// Appends the runs of seats that a piece has.
void mark_seats(const Piece& piece, const ClusterStore& store, std::uint32_t mark,
                std::vector<ClusterStore::MarkedSeats>& marked) {
  auto absent = piece.absent.begin();
  for (const Vertex cluster : piece.shape.names) {
    Vertex begin = store.first_seat(cluster);
    for (; absent != piece.absent.end() && *absent < store.end_seat(cluster); begin = *absent++ + 1) {
      if (begin < *absent) marked.push_back({begin, *absent, mark});
    }
    if (begin < store.end_seat(cluster)) marked.push_back({begin, store.end_seat(cluster), mark});
  }
}

/// `held` has this rank's regions.
TopTree link_parts(PartsByPath& by_path, const HeldPieces& held, ClusterStore store, const Runs& runs) {
  std::vector<Part> parts;
  std::vector<std::size_t> root_path;
  std::vector<ClusterStore::MarkedSeats> marked;
  for (auto& [path, part] : by_path) {
    root_path.resize(path.size());
    if (!path.empty()) {
      part.parent = root_path.back();
      parts[part.parent].children[path.back() - '0'] = parts.size();
    }
    if (const auto piece = held.find(path); piece != held.end())
      mark_seats(Piece::parse(piece->second), store, narrow<std::uint32_t>(parts.size()), marked);
    root_path.push_back(parts.size());
    parts.push_back(std::move(part));
  }

  Buffer<std::uint32_t> part_of = std::move(store).marks_of_vertices(marked);
  for (auto index = narrow<std::uint32_t>(parts.size()); index-- > 0;) {
    Part& part = parts[index];
    if (part.is_region) continue;
    part.height = 1 + std::max(parts[part.children[kLeft]].height, parts[part.children[kRight]].height);
    for (const Vertex id : part.separator) {
      if (runs.holds(id)) part_of[id - runs.first()] = index;
    }
  }
  return {std::move(parts), std::move(part_of)};
}

}  // namespace

Vertex region_size(Vertex vertex_count) {
  // Several on a small graph, and on a large one several for each of a thousand ranks. In smaller pieces a corridor
  // would take in most of the vertices, and save nothing.
  return std::max({Vertex{48}, std::min(vertex_count / 32, Vertex{8192}), vertex_count / 8192});
}

TopTree cut_into_regions(SpreadGraph graph, Vertex region_size, std::uint32_t max_separator, Workshop& workshop) {
  const Team& team = workshop.team();
  const Runs runs = graph.runs;
  if (runs.total() <= region_size) return {{{runs.total(), true}}, Buffer<std::uint32_t>(runs.held(), 0)};

  Clustering clustering = cluster(graph, cluster_size(runs.total(), region_size), team);
  ClusterStore store(graph, clustering, team);
  const PieceTicket root{"", runs.total(), clustering.coarse.shape.size()};
  HeldPieces held;
  if (team.rank() == root.holder) held[root.path] = Piece{std::move(clustering.coarse)}.serialize();
  graph = {};
  clustering = {};
  release_free_memory();

  workshop.progress().begin_phase("top cuts");
  PartsByPath parts = cut_pieces(root, held, store, region_size, max_separator, workshop);
  return link_parts(parts, held, std::move(store), runs);
}

}  // namespace byway::separators
