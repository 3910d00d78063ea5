// A corner goes by the arc that follows it around its vertex; it lies in that arc's face.
#include "engine/schemes/connectivity/builder.h"

#include <cassert>

#include "engine/core/error.h"
#include "engine/parallel/interrupt.h"

namespace byway::connectivity {
namespace {

constexpr std::uint32_t kPlanarDegeneracy = 5;  // That of a bipartite planar graph is `HubFace::kCapacity`.
constexpr std::uint32_t kLeastHubDegree = 9;

/// Removes the vertices of a symmetric graph one by one, each with at most `degeneracy` edges left, and gives each
/// one's turn. An edge belongs to the end that goes first.
std::vector<Vertex> peel(const Graph& graph, std::uint32_t degeneracy) {
  std::vector<std::uint32_t> degrees(graph.vertex_count());
  std::vector<Vertex> queue;
  for (Vertex v = 0; v < graph.vertex_count(); ++v) {
    degrees[v] = graph.first_out[v + 1] - graph.first_out[v];
    if (degrees[v] <= degeneracy) queue.push_back(v);
  }
  std::vector<Vertex> turns(graph.vertex_count());
  for (Vertex turn = 0; turn < queue.size(); ++turn) {
    turns[queue[turn]] = turn;
    for (const ArcIndex a : graph.arcs_from(queue[turn])) {
      if (--degrees[graph.head[a]] == degeneracy) queue.push_back(graph.head[a]);
    }
  }
  assert(queue.size() == graph.vertex_count());
  return turns;
}

std::vector<Vertex> peel(Vertex vertex_count, std::vector<Arc> edges, std::uint32_t degeneracy) {
  for (std::size_t i = edges.size(); i-- > 0;) edges.push_back({edges[i].head, edges[i].tail, 0});
  return peel(Graph::from_arcs(vertex_count, edges).simplified(), degeneracy);
}

/// Walks around a depth-first tree of each component, passing every corner once.
struct Tour {
  Tour(const Graph& graph, const Embedding& embedding)
      : number(graph.vertex_count(), kNoVertex),
        component(graph.vertex_count()),
        position(graph.arc_count()),
        in_tree(graph.arc_count()) {
    Vertex numbered = 0;
    for (Vertex root = 0; root < graph.vertex_count(); ++root) {
      if (number[root] != kNoVertex) continue;
      component[root] = number[root] = numbered++;
      if (graph.arcs_from(root).empty()) continue;
      ArcIndex arc = graph.first_out[root];
      do {
        position[arc] = numbered;
        if (const Vertex head = graph.head[arc]; number[head] == kNoVertex) {
          number[head] = numbered++;
          component[head] = number[root];
          in_tree[arc] = in_tree[embedding.reverse[arc]] = true;
        }
        arc = in_tree[arc] ? embedding.next_on_face(arc) : embedding.next_around[arc];
      } while (arc != graph.first_out[root]);
    }
  }

  Subtree below(ArcIndex arc, ArcIndex reverse) const {
    if (!in_tree[arc]) return {};
    return {std::min(position[arc], position[reverse]), std::max(position[arc], position[reverse])};
  }

  std::vector<Vertex> number;
  std::vector<Vertex> component;
  std::vector<Vertex> position;
  std::vector<bool> in_tree;
};

/// The common-face labelling of section 5.2.1, for hubs alone.
class SharedCorners {
 public:
  SharedCorners(const Graph& graph, const Embedding& embedding)
      : graph_(graph), embedding_(embedding), listed_(graph.arc_count(), true) {
    leave_to_faces(movable_corners());
    list_common_faces();
  }

  bool is_listed(ArcIndex corner) const { return listed_[corner]; }

  /// Sorted by face.
  const std::vector<ArcIndex>& left_to_faces() const { return left_; }

  Vertex vertex_of(ArcIndex corner) const { return graph_.head[embedding_.reverse[corner]]; }

 private:
  /// A cut vertex can separate by itself, so it keeps its corners in any face that it meets more than once.
  std::vector<ArcIndex> movable_corners() const {
    std::vector<ArcIndex> movable;
    std::vector<std::uint32_t> visits(embedding_.face_count);
    for (Vertex v = 0; v < graph_.vertex_count(); ++v) {
      if (graph_.arcs_from(v).size() < kLeastHubDegree) continue;
      for (const ArcIndex a : graph_.arcs_from(v)) ++visits[embedding_.face[a]];
      for (const ArcIndex a : graph_.arcs_from(v)) {
        if (visits[embedding_.face[a]] == 1) movable.push_back(a);
      }
      for (const ArcIndex a : graph_.arcs_from(v)) visits[embedding_.face[a]] = 0;
    }
    return movable;
  }

  /// Orients the paper's G1, which joins vertices to their faces.
  void leave_to_faces(const std::vector<ArcIndex>& corners) {
    const Vertex first_face = graph_.vertex_count();
    std::vector<Arc> incidences;
    incidences.reserve(corners.size());
    for (const ArcIndex a : corners) incidences.push_back({vertex_of(a), first_face + embedding_.face[a], 0});
    const std::vector<Vertex> turns =
        peel(narrow<Vertex>(std::uint64_t{first_face} + embedding_.face_count), incidences, HubFace::kCapacity);
    for (std::size_t i = 0; i < corners.size(); ++i) {
      if (turns[incidences[i].tail] < turns[incidences[i].head]) continue;
      listed_[corners[i]] = false;
      left_.push_back(corners[i]);
    }
    std::ranges::stable_sort(left_, {}, [&](ArcIndex corner) { return embedding_.face[corner]; });
  }

  /// Orients the paper's G2, which joins hubs that left a corner to the same face. In a 3-connected graph, two vertices
  /// share at most two faces.
  void list_common_faces() {
    std::vector<std::pair<ArcIndex, ArcIndex>> pairs;
    std::vector<Arc> edges;
    for (std::size_t i = 0; i < left_.size(); ++i) {
      for (std::size_t j = i + 1; j < left_.size() && embedding_.face[left_[j]] == embedding_.face[left_[i]]; ++j) {
        pairs.emplace_back(left_[i], left_[j]);
        edges.push_back({vertex_of(left_[i]), vertex_of(left_[j]), 0});
      }
    }
    const std::vector<Vertex> turns = peel(graph_.vertex_count(), std::move(edges), kPlanarDegeneracy);
    for (const auto& [one, other] : pairs)
      listed_[turns[vertex_of(one)] < turns[vertex_of(other)] ? one : other] = true;
  }

  const Graph& graph_;
  const Embedding& embedding_;
  std::vector<bool> listed_;
  std::vector<ArcIndex> left_;
};

}  // namespace

LabelArrays lay_out_labels(const Graph& graph, const Embedding& embedding) {
  const Tour tour(graph, embedding);
  poll_interrupt();
  const SharedCorners shared(graph, embedding);
  poll_interrupt();

  LabelArrays labels;
  constexpr Face kUnnumbered = kNoVertex;
  std::vector<Face> face_numbers(embedding.face_count, kUnnumbered);
  Face numbered = 0;
  std::size_t filled = 0;
  for (const ArcIndex corner : shared.left_to_faces()) {
    if (Face& number = face_numbers[embedding.face[corner]]; number == kUnnumbered) {
      number = numbered++;
      labels.hub_faces.emplace_back();
      filled = 0;
    }
    labels.hub_faces.back().corners.at(filled++) = {shared.vertex_of(corner), tour.position[corner]};
  }
  for (Face& number : face_numbers) {
    if (number == kUnnumbered) number = numbered++;
  }

  const std::vector<Vertex> turns = peel(graph, kPlanarDegeneracy);
  for (Vertex v = 0; v < graph.vertex_count(); ++v) {
    VertexRow row{.number = tour.number[v],
                  .component = tour.component[v],
                  .first_corner = static_cast<std::uint32_t>(labels.corners.size()),
                  .first_edge = static_cast<std::uint32_t>(labels.edges.size())};
    for (const ArcIndex a : graph.arcs_from(v)) {
      const Face face = face_numbers[embedding.face[a]];
      const ArcIndex reverse = embedding.reverse[a];
      if (shared.is_listed(a)) {
        labels.corners.push_back({face, tour.position[a]});
        ++row.corner_count;
      }
      if (turns[v] < turns[graph.head[a]]) {
        labels.edges.push_back({graph.head[a], face, face_numbers[embedding.face[reverse]], tour.below(a, reverse)});
        ++row.edge_count;
      }
    }
    labels.vertices.push_back(row);
  }
  return labels;
}

}  // namespace byway::connectivity
