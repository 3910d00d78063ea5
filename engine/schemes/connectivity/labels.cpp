// Courcelle, Gavoille, Kanté and Twigg, section 5. The closures form a barrier: a closed edge joins its two faces, and
// a closed vertex joins those around it. It separates s from t exactly when one of its cycles crosses the tree path
// between them an odd number of times.
#include "engine/schemes/connectivity/labels.h"

#include <bit>

#include "engine/core/error.h"
#include "engine/schemes/connectivity/layout.h"

namespace byway::connectivity {
namespace {

/// A union-find that keeps the parity of each node relative to its root, in a hash table as small as the query.
class Barrier {
 public:
  using Node = std::uint64_t;
  static Node of_face(Face face) { return face; }
  static Node of_vertex(Vertex vertex) { return Node{1} << 32 | vertex; }

  void reset(std::size_t most_nodes) {
    slots_.assign(std::bit_ceil(2 * most_nodes + 2), {});
    shift_ = 64 - std::countr_zero(slots_.size());
  }

  /// Whether the new link closes an odd cycle.
  bool link(Node one, Node other, bool odd) {
    std::size_t larger = root(one, odd);
    std::size_t smaller = root(other, odd);
    if (larger == smaller) return odd;
    if (slots_[larger].height < slots_[smaller].height) std::swap(larger, smaller);
    if (slots_[larger].height == slots_[smaller].height) ++slots_[larger].height;
    slots_[smaller].parent = static_cast<std::uint32_t>(larger);
    slots_[smaller].odd = odd;
    return false;
  }

 private:
  static constexpr Node kFree = ~Node{0};
  static constexpr std::uint32_t kRoot = ~std::uint32_t{0};

  struct Slot {
    Node node = kFree;
    std::uint32_t parent = kRoot;
    std::uint8_t height = 0;
    bool odd = false;
  };

  /// Adds the parity of the way there to `odd`.
  std::size_t root(Node node, bool& odd) {
    std::size_t slot = node * 0x9E3779B97F4A7C15 >> shift_;
    while (slots_[slot].node != node && slots_[slot].node != kFree) slot = (slot + 1) & (slots_.size() - 1);
    slots_[slot].node = node;
    for (; slots_[slot].parent != kRoot; slot = slots_[slot].parent) odd ^= slots_[slot].odd;
    return slot;
  }

  std::vector<Slot> slots_;
  int shift_ = 0;
};

struct LabelView {
  Array<VertexRow> vertices;
  Array<Corner> corners;
  Array<Edge> edges;
  Array<HubFace> hub_faces;

  std::span<const Corner> corners_of(const VertexRow& row) const {
    return corners.slice(row.first_corner, row.corner_count);
  }
  std::span<const Edge> edges_of(const VertexRow& row) const { return edges.slice(row.first_edge, row.edge_count); }

  const Edge& edge(Vertex one, Vertex other) const {
    for (int end = 0; end < 2; ++end, std::swap(one, other)) {
      for (const Edge& stored : edges_of(vertices[one])) {
        if (stored.other_end == other) return stored;
      }
    }
    throw DamagedLabels("the labels are damaged: a road of the graph has no label");
  }
};

class ConnectivityDecoder final : public Decoder {
 public:
  explicit ConnectivityDecoder(const LabelView& labels) : labels_(labels) {}

  Distance distance(const Query& query) override {
    const VertexRow& source = labels_.vertices[query.source];
    const VertexRow& target = labels_.vertices[query.target];
    const Closures& closures = query.closures;
    if (source.component != target.component || closures.closes(query.source) || closures.closes(query.target)) {
      return kUnreachable;
    }
    between_ends_ = {std::min(source.number, target.number) + 1, std::max(source.number, target.number) + 1};
    return is_separated(closures) ? kUnreachable : 0;
  }

  void distances(std::span<const Query> queries, std::span<Distance> results) override {
    for (const Query& query : queries) {
      labels_.vertices.prefetch(query.source);
      labels_.vertices.prefetch(query.target);
      for (const Vertex closed : query.closures.vertices) labels_.vertices.prefetch(closed);
    }
    Decoder::distances(queries, results);
  }

 private:
  bool is_separated(const Closures& closures) {
    std::size_t most_nodes = 2 * closures.links.size();
    for (const Vertex closed : closures.vertices) {
      const VertexRow& row = labels_.vertices[closed];
      labels_.corners.prefetch(row.first_corner);
      most_nodes += labels_.corners_of(row).size() + 1;
    }
    barrier_.reset(most_nodes);

    for (const Vertex closed : closures.vertices) {
      for (const Corner& corner : labels_.corners_of(labels_.vertices[closed])) {
        if (link_corner(closed, corner) || link_closed_hubs(corner.face, closures)) return true;
      }
    }
    for (const ClosedLink& link : closures.links) {
      if (link.tail > link.head || link.remaining != kUnreachable) continue;
      const Edge& edge = labels_.edge(link.tail, link.head);
      const bool odd = between_ends_.contains(edge.below.first) != between_ends_.contains(edge.below.end);
      if (barrier_.link(Barrier::of_face(edge.left), Barrier::of_face(edge.right), odd)) return true;
      if (link_closed_hubs(edge.left, closures) || link_closed_hubs(edge.right, closures)) return true;
    }
    return false;
  }

  bool link_corner(Vertex vertex, Corner corner) {
    return barrier_.link(Barrier::of_vertex(vertex), Barrier::of_face(corner.face),
                         between_ends_.contains(corner.position));
  }

  /// A face that no label lists meets the barrier at most once, and so lies on no cycle.
  bool link_closed_hubs(Face face, const Closures& closures) {
    if (face >= labels_.hub_faces.size()) return false;
    return std::ranges::any_of(labels_.hub_faces[face].corners, [&](const HubCorner& corner) {
      return closures.closes(corner.hub) && link_corner(corner.hub, {face, corner.position});
    });
  }

  const LabelView& labels_;
  Subtree between_ends_{};  ///< The positions that the tour passes between the two endpoints.
  Barrier barrier_;
};

class ConnectivityLabels final : public Labels {
 public:
  explicit ConnectivityLabels(const ArraySet& arrays)
      : view_{arrays.get<VertexRow>(kVertex), arrays.get<Corner>(kCorner), arrays.get<Edge>(kEdge),
              arrays.get<HubFace>(kHubFace)},
        facts_{{kEdgeLabelBytes, arrays.text(kEdgeLabelBytes)}, {kVertexLabelBytes, arrays.text(kVertexLabelBytes)}} {}

  std::unique_ptr<Decoder> decoder() const override { return std::make_unique<ConnectivityDecoder>(view_); }

  void add_label(Vertex vertex, Pieces& pieces) const override {
    const auto add_face = [&](Face face) {
      if (face < view_.hub_faces.size()) pieces.add(view_.hub_faces, face, 1);
    };
    const VertexRow& row = view_.vertices[vertex];
    pieces.add(view_.vertices, vertex, 1);
    pieces.add(view_.corners, row.first_corner, row.corner_count);
    pieces.add(view_.edges, row.first_edge, row.edge_count);
    for (const Corner& corner : view_.corners_of(row)) add_face(corner.face);
    for (const Edge& edge : view_.edges_of(row)) {
      add_face(edge.left);
      add_face(edge.right);
    }
  }

  std::vector<std::pair<std::string, std::string>> facts() const override { return facts_; }

 private:
  LabelView view_;
  std::vector<std::pair<std::string, std::string>> facts_;
};

}  // namespace

std::unique_ptr<Labels> open_labels(const ArraySet& arrays) { return std::make_unique<ConnectivityLabels>(arrays); }

}  // namespace byway::connectivity
