// Courcelle, Gavoille, Kanté and Twigg, section 4: the one path from s to t is open unless a closure lies on it.
#include "engine/schemes/tree/labels.h"

#include "engine/labels/routing/ports.h"
#include "engine/labels/stateless_decoder.h"

namespace byway::tree {
namespace {

struct Ancestor {
  Vertex number;
  Distance root_distance;
};

struct Header {
  Vertex target;    ///< A preorder number.
  Closures slowed;  ///< The links of the path on which only a heavier parallel arc is open.
};

std::optional<Hop> forward(const PortTable& table, Header& header) {
  if (table.subtree.first == header.target) return std::nullopt;
  const Hop hop = table.towards(header.target);
  return Hop{hop.next, header.slowed.weight_of(table.vertex, hop.next, hop.weight)};
}

class TreeLabels final : public Labels {
 public:
  explicit TreeLabels(const ArraySet& arrays)
      : positions_(arrays.get<Position>(kPosition)),
        root_distances_(arrays.stored(kRootDistance)),
        paths_(arrays.get<HeavyPath>(kHeavyPath)),
        junction_distances_(arrays.stored(kJunctionDistance)),
        ports_(Ports::open(arrays)),
        routing_bytes_(routing_bytes(arrays)) {}

  std::unique_ptr<Decoder> decoder() const override { return std::make_unique<StatelessDecoder<TreeLabels>>(*this); }

  void add_label(Vertex vertex, Pieces& pieces) const override {
    pieces.add(positions_, vertex, 1);
    pieces.add(root_distances_, vertex, 1);
    if (ports_) ports_->add_table(vertex, pieces);
    for (Vertex path = positions_[vertex].path; path != kNoVertex; path = parent_path(path)) {
      pieces.add(paths_, path, 1);
      pieces.add(junction_distances_, path, 1);
    }
  }

  std::vector<std::pair<std::string, std::string>> facts() const override {
    return {{"heavy_paths", std::to_string(paths_.size())}, {"routing_bytes", std::to_string(routing_bytes_)}};
  }

  Distance distance(const Query& query) const {
    const Vertex from = positions_[query.source].subtree.first;
    const Vertex to = positions_[query.target].subtree.first;
    const std::optional<Ancestor> above_source = climb(query.source, to);
    const std::optional<Ancestor> above_target = climb(query.target, from);
    if (!above_source || !above_target) return kUnreachable;
    const Ancestor& common = above_source->number < above_target->number ? *above_source : *above_target;

    for (const Vertex closed : query.closures.vertices) {
      const Subtree& below = positions_[closed].subtree;
      if (below.contains(from) != below.contains(to) || below.first == common.number) return kUnreachable;
    }
    Distance length = root_distances_[query.source] + root_distances_[query.target] - 2 * common.root_distance;
    for (const ClosedLink& link : query.closures.links) {
      if (!is_on_path(link, from, to)) continue;
      if (link.remaining == kUnreachable) return kUnreachable;
      length += link.remaining - link.weight;
    }
    return length;
  }

  Route route(const Query& query) const {
    if (!ports_) report_no_routing_tables();
    if (distance(query) == kUnreachable) return {};
    const Vertex from = positions_[query.source].subtree.first;
    Header header{positions_[query.target].subtree.first};
    for (const ClosedLink& link : query.closures.links) {
      if (is_on_path(link, from, header.target)) header.slowed.links.push_back(link);
    }
    const auto table_of = [&](Vertex vertex) { return ports_->table(vertex, positions_[vertex].subtree); };
    return forward_packet<PortTable, Header>(query.source, header, table_of, forward, positions_.size());
  }

 private:
  Vertex parent_path(Vertex path) const {
    const Vertex parent = paths_[path].parent_path;
    if (parent != kNoVertex && parent >= path) throw DamagedLabels("the labels are damaged: heavy paths form a cycle");
    return parent;
  }

  /// Where the way up from `vertex` meets the lowest heavy path that is also above `other`, a preorder number.
  /// Nothing if they are in different trees.
  std::optional<Ancestor> climb(Vertex vertex, Vertex other) const {
    Vertex path = positions_[vertex].path;
    Ancestor reached{positions_[vertex].subtree.first, root_distances_[vertex]};
    while (!paths_[path].top.contains(other)) {
      reached = {paths_[path].junction, junction_distances_[path]};
      path = parent_path(path);
      if (path == kNoVertex) return std::nullopt;
    }
    return reached;
  }

  bool is_on_path(const ClosedLink& link, Vertex from, Vertex to) const {
    const Subtree& tail = positions_[link.tail].subtree;
    const Subtree& head = positions_[link.head].subtree;
    if (tail.first < head.first) return head.contains(to) && !head.contains(from);
    return tail.contains(from) && !tail.contains(to);
  }

  Array<Position> positions_;
  VariableWidthArray root_distances_;
  Array<HeavyPath> paths_;
  VariableWidthArray junction_distances_;
  std::optional<Ports> ports_;
  std::uint64_t routing_bytes_;
};

}  // namespace

std::unique_ptr<Labels> open_labels(const ArraySet& arrays) { return std::make_unique<TreeLabels>(arrays); }

}  // namespace byway::tree
