// A* over the overlay of one query. docs/schemes/cells.md has a drawing and a glossary.
//
// Each step settles the vertex with the least key, and follows its arcs. An arc to another overlay vertex is relaxed as
// in any search. An arc into an unopened cell is not: the vertex's row of that cell's matrix stands for all the paths
// through it. The parts are:
//
//   Overlay     which cells are opened, and the numbers of their vertices
//   Frontier    the keys, and which is least
//   Potentials  the lower bounds that steer the search; without hub rows it is Dijkstra's algorithm
//   Cliques     the steps across unopened cells
//   ClearWay    the test that ends the search once it is past the obstacles
//   Trace       what was settled, for routes
#pragma once

#include <optional>
#include <vector>

#include "engine/schemes/cells/query/clear_way.h"
#include "engine/schemes/cells/query/cliques.h"
#include "engine/schemes/cells/query/trace.h"

namespace byway::cells {

class Search {
 public:
  explicit Search(const Repair& repair);
  Search(const Search&) = delete;
  Search& operator=(const Search&) = delete;

  /// Searches round `obstacles`, sorted by `through`, and skips the stretches that hub rows show to be clear.
  /// Backward, it starts at the target. The arguments must outlive the search.
  void start_guided(Direction direction, const Trip& trip, std::span<const Obstacle> obstacles);

  /// Searches round all of the trip's closures, forward, and right up to its target.
  void start_complete(const Trip& trip);

  /// Settles at most `budget` more vertices. Gives the distance once it is known.
  std::optional<Distance> advance(std::size_t budget = std::numeric_limits<std::size_t>::max());

  const Overlay& overlay() const { return overlay_; }
  const Trace& trace() const { return trace_; }

 private:
  void begin(const Endpoint& start, const Endpoint& goal, const Trip& trip);
  void expand(const Settled& settled, Vertex v);
  void relax_arc(Slot from, std::uint32_t cell, Vertex to, Distance reached);

  const Repair& repair_;
  const View& view_;
  Overlay overlay_{view_};
  Frontier frontier_;
  Potentials potentials_{repair_, overlay_, frontier_};
  Cliques cliques_{repair_, overlay_, potentials_, frontier_};
  ClearWay clear_way_{view_, overlay_};
  Trace trace_{repair_, overlay_, frontier_};

  Direction direction_ = kForward;
  TripEnd goal_;
  Distance shortest_ = kUnreachable;  ///< Of the whole trips so far.
  const Closures* closures_ = nullptr;
  bool has_closed_links_ = false;
  std::vector<Vertex> spoilers_;
  std::vector<std::uint32_t> head_cells_;  ///< Where the arcs of the settled vertex lead.
};

}  // namespace byway::cells
