// The graph that the trees of a ranking grow on.
#pragma once

#include "engine/studies/ranking/links.h"

namespace byway::studies {

/// Gives the points on roads that several trips share the numbers after the catalog's vertices. A point has one number
/// as an origin and another as a destination, so that no route passes through it.
class TripEnds {
 public:
  TripEnds(const Catalog& catalog, std::span<const Trip> trips);

  Vertex count() const { return first_destination() + static_cast<Vertex>(destinations_.size()); }
  Vertex first_point() const { return first_point_; }
  Vertex first_destination() const { return first_point_ + static_cast<Vertex>(origins_.size()); }

  /// Its origin and its destination. `kNoVertex` for a point that no other trip has.
  std::pair<Vertex, Vertex> of(const Trip& trip) const;

  Spot spot(Vertex v) const;

 private:
  Vertex first_point_;
  std::vector<Spot> origins_;
  std::vector<Spot> destinations_;
};

/// A trip between two numbers of `TripEnds`.
struct NumberedTrip {
  Vertex origin;
  Vertex destination;
  const Trip* trip;
};

/// The open arcs in one flat list, as a pass over that has no branches to mispredict.
struct OpenGraph {
  struct Arc {
    Vertex tail;
    Vertex head;
    Distance weight;
  };

  OpenGraph(const Setting& setting, const TripEnds& trip_ends);

  const TripEnds& ends;
  std::vector<Arc> arcs;  ///< No loops. Those from and to points come last.
  ArcIndex first_arc_of_points = 0;
  std::vector<Link> links;           ///< One for each arc.
  std::vector<ArcIndex> weightless;  ///< Sorted by tail.
  bool is_symmetric = true;          ///< But for the points.

 private:
  void add_arc(const Arc& arc, Link link);
  void add_arcs_of_point(const Setting& setting, Vertex point);
};

}  // namespace byway::studies
