// The corridor's vertices that touch the rest of the left side are sources, and those that touch the rest of the right
// are sinks. So any vertex cut between them separates the whole piece.
#include "engine/separators/top/corridor.h"

#include <algorithm>
#include <cmath>

#include "engine/separators/dissection.h"

namespace byway::separators {
namespace {

/// A corridor has at least this many times the square root of its piece's vertices: on a map, a strip of fixed width.
constexpr double kLeastWidth = 48;

}  // namespace

/// The graph of a corridor's vertices, which it names by their ids. They are in the order of their seats.
class Corridor::Vertices {
 public:
  /// An edge of the network's shape between two of the piece's nodes, from one end.
  struct Crossing {
    Vertex from;
    Vertex to;  ///< `kNoVertex` outside the corridor.
    ArcIndex coarse_edge;
  };

  Subgraph graph;
  std::vector<Side> terminals;
  std::vector<Crossing> crossings;
  std::vector<Vertex> first_seat;  ///< For each node of the piece; as is the next.
  std::vector<Vertex> first_slot;  ///< Where a node of the corridor starts in `vertex_at`.
  std::vector<Vertex> vertex_at;   ///< For each seat of the corridor's clusters; `kNoVertex` if it is absent.

  Vertices(const Corridor& corridor, const ClusterStore& store)
      : first_seat(corridor.piece_.node_count()), first_slot(first_seat.size()), corridor_(corridor), store_(store) {
    const Piece& piece = corridor.piece_;
    for (Vertex node = 0; node < piece.node_count(); ++node)
      first_seat[node] = store.first_seat(piece.shape.names[node]);
    Vertex count = 0;
    auto absent = piece.absent.begin();
    for (const Vertex node : corridor.nodes_) {
      first_slot[node] = static_cast<Vertex>(vertex_at.size());
      absent = std::lower_bound(absent, piece.absent.end(), first_seat[node]);
      for (Vertex seat = first_seat[node], end = end_seat(node); seat < end; ++seat) {
        const bool is_absent = absent != piece.absent.end() && *absent == seat;
        vertex_at.push_back(is_absent ? kNoVertex : count++);
        absent += is_absent ? 1 : 0;
      }
    }
    graph.names.reserve(count);
    graph.first_neighbour.reserve(count + std::size_t{1});
    graph.neighbour.reserve(std::size_t{3} * count);
    terminals.reserve(count);
    for (const Vertex node : corridor.nodes_) add_vertices_of(node);
  }

  Vertex end_seat(Vertex node) const { return store_.end_seat(corridor_.piece_.shape.names[node]); }

  std::span<const Vertex> seats_of(Vertex node) const {
    return std::span(vertex_at).subspan(first_slot[node], end_seat(node) - first_seat[node]);
  }

 private:
  void add_vertices_of(Vertex node) {
    const std::span<const Vertex> seats = seats_of(node);
    const Vertex first = first_seat[node];
    const Side pin = corridor_.roles_[node] == Role::kPinned ? corridor_.cut_.sides[node] : kSeparator;
    auto seat = seats.begin();
    store_.for_each_vertex(corridor_.piece_.shape.names[node], [&](Vertex id, Words neighbours) {
      if (*seat++ == kNoVertex) return;
      terminals.push_back(pin);
      for (const Vertex other_seat : neighbours) {
        const Vertex other = other_seat - first < seats.size() ? seats[other_seat - first] : cross(node, other_seat);
        if (other != kNoVertex) graph.neighbour.push_back(other);
      }
      graph.names.push_back(id);
      graph.first_neighbour.push_back(static_cast<ArcIndex>(graph.neighbour.size()));
    });
  }

  /// Notes an edge from the vertex being added to another cluster. Returns its other end, if the corridor has it.
  Vertex cross(Vertex node, Vertex seat) {
    const Piece& piece = corridor_.piece_;
    const std::span<const Vertex> adjacent = piece.shape.neighbours(node);
    const auto after = std::ranges::partition_point(adjacent, [&](Vertex other) { return first_seat[other] <= seat; });
    if (after == adjacent.begin() || seat >= end_seat(after[-1])) return kNoVertex;
    const Vertex other_node = after[-1];
    Vertex other = kNoVertex;
    if (corridor_.roles_[other_node] == Role::kOutside) {
      if (std::ranges::binary_search(piece.absent, seat)) return kNoVertex;
      terminals.back() = corridor_.cut_.sides[other_node];
    } else {
      other = vertex_at[first_slot[other_node] + (seat - first_seat[other_node])];
      if (other == kNoVertex) return kNoVertex;
    }
    crossings.push_back({graph.size(), other, static_cast<ArcIndex>(&after[-1] - piece.shape.neighbour.data())});
    return other;
  }

  const Corridor& corridor_;
  const ClusterStore& store_;
};

Corridor::Corridor(const Piece& piece)
    : piece_(piece), is_whole_(true), roles_(piece.node_count(), Role::kFree), nodes_(piece.node_count()) {
  std::iota(nodes_.begin(), nodes_.end(), Vertex{0});
}

Corridor::Corridor(const Piece& piece, CoarseCut cut)
    : piece_(piece), cut_(std::move(cut)), roles_(piece.node_count(), Role::kOutside) {
  Vertex vertices = 0;
  for (const Vertex node : cut_.order) {
    vertices += piece.size[node];
    const auto is_across = [&](Vertex other) { return cut_.sides[other] != cut_.sides[node]; };
    if (std::ranges::any_of(piece.shape.neighbours(node), is_across)) {
      roles_[node] = Role::kFree;
      nodes_.push_back(node);
    }
  }
  widen(static_cast<Vertex>(kLeastWidth * std::sqrt(vertices)));
  std::ranges::sort(nodes_);

  for (const Vertex node : cut_.order)
    outside_[cut_.sides[node]] += roles_[node] == Role::kOutside ? piece.size[node] : 0;
  const auto pin_from_the_far_end = [&](Side side, const auto& nodes) {
    Vertex kept = outside_[side];
    for (auto node = nodes.begin(); node != nodes.end() && kept < vertices / kTerminalShare; ++node) {
      if (cut_.sides[*node] != side || roles_[*node] == Role::kOutside) continue;
      roles_[*node] = Role::kPinned;
      kept += piece.size[*node];
    }
  };
  pin_from_the_far_end(kLeft, cut_.order);
  pin_from_the_far_end(kRight, std::views::reverse(cut_.order));
}

/// Breadth first, until the corridor has this many vertices.
void Corridor::widen(Vertex vertices) {
  Vertex held = 0;
  for (const Vertex node : nodes_) held += piece_.size[node];
  for (std::size_t next = 0; next < nodes_.size() && held < vertices; ++next) {
    for (const Vertex other : piece_.shape.neighbours(nodes_[next])) {
      if (roles_[other] != Role::kOutside || held >= vertices) continue;
      roles_[other] = Role::kFree;
      nodes_.push_back(other);
      held += piece_.size[other];
    }
  }
}

std::vector<Vertex> Corridor::clusters() const {
  std::vector<Vertex> clusters;
  clusters.reserve(nodes_.size());
  for (const Vertex node : nodes_) clusters.push_back(piece_.shape.names[node]);
  return clusters;
}

std::optional<PieceCut> Corridor::refine(const ClusterStore& store, std::uint32_t max_separator) const {
  const Vertices vertices(*this, store);
  std::optional<std::vector<Side>> sides(std::in_place);
  if (is_whole_) {
    sides = best_cut(vertices.graph, max_separator).sides;
  } else if (!nodes_.empty()) {
    // Of equal cuts, the one nearest the larger side is the most even.
    sides = flow_cut(vertices.graph, vertices.terminals, outside_[kLeft] >= outside_[kRight] ? kLeft : kRight,
                     max_separator);
  }
  if (!sides) return std::nullopt;

  PieceCut result{.sides = split(vertices, *sides)};
  std::array<Vertex, 3> sizes{outside_[kLeft], outside_[kRight], 0};
  for (Vertex v = 0; v < vertices.graph.size(); ++v) {
    ++sizes[(*sides)[v]];
    if ((*sides)[v] == kSeparator) result.separator.push_back(vertices.graph.names[v]);
  }
  std::ranges::sort(result.separator);
  result.score = score_of(sizes[kSeparator], sizes[kLeft], sizes[kRight]);
  return result;
}

/// A side's coarse graph is a subgraph of the piece's. Only what touches the corridor has to be counted again.
std::array<Piece, 2> Corridor::split(const Vertices& vertices, std::span<const Side> sides) const {
  const Subgraph& shape = piece_.shape;
  const std::vector<ArcIndex> opposite = piece_.opposite_edges();
  std::array<Piece, 2> halves;
  for (const Side side : {kLeft, kRight}) {
    Piece& half = halves[side];
    std::vector<std::uint32_t> recounted(opposite.size());
    for (const auto [from, to, edge] : vertices.crossings) {
      if (sides[from] != side || (to != kNoVertex && sides[to] != side)) continue;
      ++recounted[edge];
      if (to == kNoVertex) ++recounted[opposite[edge]];
    }

    std::vector<Vertex> kept;
    std::vector<Vertex> place(shape.size(), kNoVertex);
    auto absent = piece_.absent.begin();
    for (Vertex node = 0; node < shape.size(); ++node) {
      const auto absent_end =
          std::find_if(absent, piece_.absent.end(), [&](Vertex seat) { return seat >= vertices.end_seat(node); });
      const std::size_t absent_before = half.absent.size();
      Vertex size = 0;
      if (roles_[node] != Role::kOutside) {
        Vertex seat = vertices.first_seat[node];
        for (const Vertex v : vertices.seats_of(node)) {
          if (v == kNoVertex || sides[v] != side) half.absent.push_back(seat);
          ++seat;
        }
        size = static_cast<Vertex>(vertices.seats_of(node).size() - (half.absent.size() - absent_before));
      } else if (cut_.sides[node] == side) {
        half.absent.insert(half.absent.end(), absent, absent_end);
        size = piece_.size[node];
      }
      absent = absent_end;
      if (size == 0) {
        half.absent.resize(absent_before);
        continue;
      }
      place[node] = half.node_count();
      kept.push_back(node);
      half.shape.names.push_back(shape.names[node]);
      half.size.push_back(size);
    }

    for (const Vertex node : kept) {
      for (ArcIndex edge = shape.first_neighbour[node]; edge < shape.first_neighbour[node + 1]; ++edge) {
        const Vertex other = shape.neighbour[edge];
        const bool is_untouched = roles_[node] == Role::kOutside && roles_[other] == Role::kOutside;
        const std::uint32_t capacity = is_untouched ? piece_.capacity[edge] : recounted[edge];
        if (capacity == 0) continue;
        half.shape.neighbour.push_back(place[other]);
        half.capacity.push_back(capacity);
      }
      half.shape.first_neighbour.push_back(static_cast<ArcIndex>(half.capacity.size()));
    }
  }
  return halves;
}

}  // namespace byway::separators
