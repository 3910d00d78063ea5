// A* over an overlay. The potential is the hub distance to the goal, which closures can only lengthen, so it is
// consistent. The search ends at a settled vertex whose every shortest path to the goal misses all obstacles.
// Without hub rows it is Dijkstra's algorithm.
#pragma once

#include <optional>
#include <vector>

#include "engine/schemes/cells/query/obstacle.h"
#include "engine/schemes/cells/query/overlay.h"
#include "engine/schemes/cells/query/potentials.h"
#include "engine/schemes/cells/query/repair.h"
#include "engine/schemes/cells/query/tournament.h"
#include "kernels/relax.h"

namespace byway::cells {

/// One step of a path through the overlay.
struct OverlayStep {
  Vertex to;
  std::uint32_t clique;  ///< `kNoIndex` for an arc.
};

class Search {
 public:
  explicit Search(const Repair& repair);
  Search(const Search&) = delete;
  Search& operator=(const Search&) = delete;

  /// Searches round `obstacles`, sorted by `through`, and skips the stretches that hub rows show to be clear.
  /// Backward, `start` is the query's target. The arguments must outlive the search.
  void start_guided(Direction direction, Vertex start, Vertex goal, const Closures& closures,
                    std::span<const Obstacle> obstacles);

  /// Searches round all of `closures` right up to the goal, or, with no goal, until nothing is left.
  void start_complete(Direction direction, Vertex start, Vertex goal, const Closures& closures);

  /// Settles at most `budget` more vertices. Gives the distance once it is known.
  std::optional<Distance> advance(std::size_t budget = std::numeric_limits<std::size_t>::max());

  /// After a complete forward search has reached its goal: the steps after its start.
  std::vector<OverlayStep> path() const;

  /// After a complete search with no goal: the distance of each of the start's hubs.
  void append_hub_distances(std::vector<Distance>& distances) const;

  const Overlay& overlay() const { return overlay_; }

 private:
  enum class Readiness : std::uint8_t { kUntouched, kAnnounced, kReady };

  /// The keys of one overlay cell, side by side: an opened cell's separator, or a clique's boundary.
  struct Group {
    Readiness readiness;
    std::uint32_t least_lane;

    // Only in a clique:
    std::uint32_t first_lane;
    std::uint32_t settled_lane;  ///< Of the vertex that is being expanded.
    CellMatrix matrix;
  };

  struct Settled {
    Distance distance;
    std::uint32_t slot;
    std::uint32_t group;  ///< Whose key it was.
  };

  [[noreturn]] static void report_damage();

  void make_room(std::size_t cells, std::size_t slots);
  void make_room_for_lanes(std::size_t lanes);
  void begin(Direction direction, Vertex start, Vertex goal, const Closures& closures,
             std::array<Distance, 2> clear_radii);
  void seed(Vertex start);

  void announce(std::uint32_t cell);
  void prepare(std::uint32_t cell);
  void enter(std::uint32_t cell);

  bool is_clear(std::uint32_t slot, Vertex v, Distance key);
  Vertex vertex_of(std::uint32_t slot) const;

  void expand(std::uint32_t slot, Vertex v, Distance distance);
  void relax_arc(std::uint32_t from, std::uint32_t cell, Vertex to, Distance reached);
  void find_lane(std::uint32_t cell, std::uint32_t hub);
  void relax_clique(std::uint32_t cell, Distance reached);
  void drop_least(std::uint32_t cell);
  void offer(std::uint32_t cell, kernels::LeastKey least);
  kernels::BoundaryKeys lanes_of(const Group& clique);
  std::size_t predecessor(std::size_t order) const;

  const Repair& repair_;
  const View& view_;
  kernels::RelaxKernels kernels_ = kernels::active<kernels::RelaxKernels>();
  Overlay overlay_;
  Potentials potentials_;

  Direction direction_ = kForward;
  Vertex start_ = 0;
  Vertex goal_ = 0;
  bool has_potentials_ = false;
  bool has_closed_links_ = false;
  const Closures* closures_ = nullptr;
  std::span<const Obstacle> obstacles_;  ///< Empty in a complete search.
  Distance clear_potential_ = 0;         ///< No obstacle is nearer to the goal.
  std::size_t last_blocker_ = 0;
  Distance last_key_ = 0;
  std::uint32_t ties_ = 0;

  std::vector<Vertex> spoilers_;
  std::vector<Group> groups_;  ///< By overlay cell.
  Tournament queue_;           ///< Of each group's least key.
  std::vector<Settled> settled_;

  // By slot.
  std::vector<Distance> slot_potentials_;  ///< Once its cell is ready. `kUnreachable` if closed or settled.
  std::vector<Distance> slot_keys_;        ///< The best by an arc.
  std::vector<std::uint32_t> slot_tails_;  ///< The slot which that arc left.

  std::uint32_t lane_count_ = 0;
  std::vector<Distance> lane_keys_;
  std::vector<Distance> lane_potentials_;
  std::vector<std::uint32_t> lane_slots_;
  std::vector<Distance> scratch_row_;
  std::vector<std::uint32_t> head_cells_;
};

}  // namespace byway::cells
