// All the detours of the trips from one origin, from its shortest-path tree.
//
// Closing a tree arc cuts off the subtree below it. A route to a destination t in that subtree must enter it by some
// other arc (x, y), so it is at least as long as the least d(s, x) + w(x, y) + d(y, t) over those *entries*. The tree
// reaches x without the closed arc. So the bound is exact if a shortest route from y to t misses that arc too. On an
// undirected graph one always does. On another, one look at the labels nearly always
// shows it, and a query settles the rest.
//
// An entry serves a run of a route's arcs, so a trip costs a few steps for each entry and for each of its arcs.
#pragma once

#include "engine/studies/ranking/open_graph.h"
#include "engine/studies/ranking/route_closer.h"

namespace byway::studies {

/// Every vertex's distance to one destination: in 32 bits if all fit, and otherwise in 64.
struct Approach {
  static constexpr std::uint32_t kNarrowInfinity = std::numeric_limits<std::uint32_t>::max();

  Vertex destination = kNoVertex;
  std::vector<std::uint32_t> narrow;
  std::vector<Distance> wide;

  Distance from(Vertex v) const {
    if (narrow.empty()) return wide[v];
    return narrow[v] == kNarrowInfinity ? kUnreachable : narrow[v];
  }
};

/// One thread's. Its results go to the closer's tally.
class OriginTree {
 public:
  /// With driving rules, the routes from a vertex form no tree of the catalog's arcs.
  static bool suits(const Setting& setting) { return !setting.links.has_driving_rules() && setting.links.are_short(); }

  OriginTree(const Setting& setting, const OpenGraph& graph, RouteCloser& closer);

  Approach approach(Vertex destination);

  /// The trips have one origin, and none starts and ends on one segment. `approaches` are sorted by destination, and
  /// have all of theirs.
  void assess(std::span<const NumberedTrip> trips, std::span<const Approach> approaches);

 private:
  /// Numbers the *trunk*, which is the part of the tree that leads to some destination, in preorder.
  using Node = std::uint32_t;

  struct TrunkNode {
    Vertex vertex;
    Node parent;
    Node jump;  ///< An ancestor, so chosen that any other is a logarithmic number of jumps and steps away.
    Node end;   ///< Of its subtree.
    std::uint32_t depth;
  };

  struct Entry {
    Distance reach;  ///< From the origin to the arc's head, through the arc.
    Vertex head;
    Node foot;  ///< Of `head`.
    Node top;   ///< The highest node whose subtree the arc enters.
    std::uint32_t top_depth;
  };

  struct Bound {
    Distance length = kUnreachable;
    Vertex through = kNoVertex;  ///< The head of the entry that gives it.
  };

  void sweep(Vertex from, Heading heading);
  void grow(Vertex origin);
  Vertex parent_of(Vertex v) const;
  void number_trunk(std::span<const NumberedTrip> trips);
  void find_feet();
  void list_entries();
  bool holds(Node subtree, Node node) const { return node - subtree < trunk_[subtree].end - subtree; }
  Link link_into(Node node) const { return graph_.links[parent_arc_[trunk_[node].vertex]]; }
  void move_to(Node destination);
  void bound_detours(const Approach& approach);
  bool misses(Vertex from, Vertex avoided, const Approach& approach);
  void record(const NumberedTrip& trip, const Approach& approach);

  const Setting& setting_;
  const OpenGraph& graph_;
  RouteCloser& closer_;
  std::unique_ptr<Decoder> unclosed_;

  // By vertex.
  std::vector<Nearest> swept_;
  std::vector<Vertex> parent_;
  std::vector<ArcIndex> parent_arc_;
  std::vector<Node> foot_;  ///< Where the tree's path to it leaves the trunk.

  std::vector<TrunkNode> trunk_;
  std::vector<Effect> effects_;  ///< Of closing the arc into each node.
  std::vector<Entry> entries_;   ///< Sorted by `top`.
  std::vector<std::uint32_t> first_entry_;

  // Of the route to the present destination.
  std::vector<Node> route_;
  std::vector<std::uint32_t> parting_depth_;  ///< For each node, that of its lowest ancestor on the route.
  std::vector<Entry> live_entries_;           ///< Those whose `top` is on the route, from the origin down.
  std::vector<Distance> offers_;              ///< The length of the route through each of those.
  std::vector<Bound> bounds_;  ///< Row k, column i holds for the arcs into the 2^k nodes from depth i on.
};

}  // namespace byway::studies
