// The network that folded labels are built on, and how the present one differs from it. Where every road is as heavy
// as in the basis or heavier, or is gone, the difference is a set of closures, which the labels answer.
#pragma once

#include <map>
#include <memory>
#include <set>

#include "engine/live/roads.h"

namespace byway::live {

class MapBasis {
 public:
  /// The label file's network, with its labels.
  explicit MapBasis(std::shared_ptr<const LabelSet> labels);

  /// A basis that covers the present network, as yet without labels. It keeps the file's removed roads, which have a
  /// say in where a car may turn round. With `keeps_lighter` it keeps a weight that has risen too, as it may fall
  /// again.
  MapBasis successor(bool keeps_lighter) const;

  /// In the live numbers.
  const Graph& graph() const { return graph_; }

  /// Built from `Network::from_graph(graph())`. From now on `closures` and `query` are in their numbers.
  void adopt(std::shared_ptr<const LabelSet> labels);
  const LabelSet* labels() const { return labels_.get(); }

  void note(Link link, Lanes lanes);

  /// Whether closures can turn it into the present network. Only then do the next two apply.
  bool covers() const { return uncovered_.empty(); }

  Closures closures() const;

  /// With only its own closures. Nothing if an end is a vertex that is newer than the basis, and so has no road.
  std::optional<Query> query(const Spot& source, const Spot& target, const Roads& roads, const Closed& closed) const;

 private:
  MapBasis() = default;

  Vertex number_of(Vertex v) const { return vertex_numbers_.empty() ? v : vertex_numbers_[v]; }
  ArcIndex number_of_arc(ArcIndex arc) const { return arc_numbers_.empty() ? arc : arc_numbers_[arc]; }

  std::ranges::iota_view<ArcIndex, ArcIndex> arcs_of(Link link) const;
  Lanes lanes_of(Link link) const;
  bool is_closure(Distance own, Distance present) const;
  void append_closures(Link link, const Lanes& lanes, Closures& closures) const;
  Spot translate(const Spot& spot, const Roads& roads) const;

  Graph graph_;
  std::vector<std::uint32_t> lane_of_arc_;
  std::map<Link, Lanes> changed_;  ///< The present lanes, where they are not those of `graph_`.
  std::set<Link> uncovered_;

  std::shared_ptr<const LabelSet> labels_;
  std::vector<Vertex> vertex_numbers_;  ///< Both are empty while they would change nothing.
  std::vector<ArcIndex> arc_numbers_;
};

}  // namespace byway::live
