// The things that a ranking closes one at a time, and what their layout alone says about that.
#pragma once

#include <span>
#include <vector>

#include "engine/studies/critical.h"

namespace byway::studies {

using Link = std::uint32_t;

/// Every arc is in one link: its edge, or else its road. A loop is a road too.
class Links {
 public:
  Links(const Catalog& catalog, bool by_edge);

  Link count() const { return static_cast<Link>(first_.size() - 1); }
  Link of(ArcIndex arc) const { return link_of_arc_[arc]; }

  /// Empty for an edge that gave no arc.
  std::span<const StoredArc> arcs(Link link) const {
    return std::span(arcs_).subspan(first_[link], first_[link + 1] - first_[link]);
  }

  /// Its lightest arc from the end that a ranking names first, if it has one that way.
  Leg leg_of(Link link) const;

  /// Those that the trip's ends lie on, where they are between two vertices. Each comes once.
  std::vector<Link> at_points(const Trip& trip) const;

  bool has_driving_rules() const { return has_driving_rules_; }

  /// Whether each link lies between just two vertices.
  bool are_short() const { return are_short_; }

  /// Whether it is all that joins its ends.
  bool is_whole_road(Link link) const;

  /// For a shortest route that passes these three vertices and does not end beside `middle`: whether closing its road
  /// before `middle` has the same effect as closing the one after.
  bool continues_chain(Vertex previous, Vertex middle, Vertex next) const {
    return degree_[middle] == 2 && degree_[previous] >= least_degree_ && degree_[next] >= least_degree_ &&
           previous != next;
  }

  /// For each link, whether no other roads join its ends, even if all could be driven both ways.
  std::vector<bool> find_cut_links() const;

 private:
  void measure_degrees();

  const Catalog& catalog_;
  bool by_edge_;
  bool has_driving_rules_;
  bool are_short_ = true;
  std::vector<Link> link_of_arc_;
  std::vector<ArcIndex> first_;
  std::vector<StoredArc> arcs_;
  Neighbours neighbours_;
  std::vector<std::uint32_t> degree_;  ///< The roads at each vertex that a route could use.
  std::uint32_t least_degree_ = 0;
};

/// What all threads of a ranking share.
struct Setting {
  Setting(const LabelSet& label_set, ClosedSet closed, LinkKind by)
      : labels(label_set),
        catalog(label_set.catalog()),
        shared(std::move(closed)),
        scenario(labels.prepare(shared)),
        links(catalog, by == LinkKind::kEdge) {}

  /// `kUnreachable` if the arc or one of its ends is closed.
  Distance weight_now(StoredArc arc) const;

  const LabelSet& labels;
  const Catalog& catalog;
  ClosedSet shared;
  std::unique_ptr<Scenario> scenario;
  Links links;
};

}  // namespace byway::studies
