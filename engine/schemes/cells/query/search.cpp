#include "engine/schemes/cells/query/search.h"

#include <algorithm>

namespace byway::cells {
namespace {

/// Room for an overlay round a few closures, so that the first queries need not stop for fresh memory.
constexpr std::size_t kUsualCells = 128;
constexpr std::size_t kUsualSlots = 512;

}  // namespace

Search::Search(const Repair& repair) : repair_(repair), view_(repair.view()) {
  frontier_.reset(kUsualCells, kUsualSlots);
  frontier_.reserve_lanes(kUsualSlots);
  potentials_.make_room(kUsualCells, kUsualSlots);
  cliques_.reset(kForward, kUsualCells);
  trace_.reset(kUsualSlots);
}

void Search::start_guided(Direction direction, const Trip& trip, std::span<const Obstacle> obstacles) {
  spoilers_.clear();
  for (const Obstacle& obstacle : obstacles) spoilers_.push_back(std::max(obstacle.ends[0], obstacle.ends[1]));
  kernels::sort(spoilers_);
  const Direction back = opposite(direction);
  const std::array<Distance, 2> clear_radii = nearest_approaches(obstacles);
  clear_way_.reset(direction, obstacles, clear_radii[back]);
  begin({trip.ends[direction], direction, clear_radii[direction]}, {trip.ends[back], back, clear_radii[back]}, trip);
}

void Search::start_complete(const Trip& trip) {
  spoilers_ = spoiling_vertices(*trip.closures);
  clear_way_.reset(kForward, {}, 0);
  begin({trip.ends[kForward], kForward}, {trip.ends[kBackward], kBackward}, trip);
}

void Search::begin(const Endpoint& start, const Endpoint& goal, const Trip& trip) {
  direction_ = start.outward;
  goal_ = goal;
  shortest_ = trip.ceiling;
  closures_ = trip.closures;
  has_closed_links_ = !closures_->links.empty() || !repair_.closures().links.empty();
  overlay_.open(spoilers_, start, goal);
  potentials_.aim(direction_, goal_, *closures_);
  frontier_.reset(overlay_.cells().size(), overlay_.slot_count());
  cliques_.reset(direction_, overlay_.cells().size());
  trace_.reset(overlay_.slot_count());

  const std::uint32_t deepest = overlay_.locate(start.vertex);
  if (overlay_.cells()[deepest].is_clique()) {
    cliques_.leave(deepest, start);
  } else if (start.terminals().empty()) {
    relax_arc(kNoSlot, deepest, start.vertex, 0);
  }
  for (const HubTerminal& terminal : start.terminals()) {
    const std::uint32_t cell = overlay_.locate(terminal.vertex);
    if (!overlay_.cells()[cell].is_clique()) relax_arc(kNoSlot, cell, terminal.vertex, terminal.offset);
  }
}

std::optional<Distance> Search::advance(std::size_t budget) {
  for (; budget > 0; --budget) {
    const std::optional<Settled> settled = frontier_.settle();
    if (!settled) return shortest_;
    trace_.record(*settled);
    const Vertex v = overlay_.vertex_of(settled->slot);
    if (v == goal_.vertex && goal_.terminals().empty()) return std::min(settled->distance, shortest_);
    for (const HubTerminal& terminal : goal_.terminals()) {
      if (v == terminal.vertex) shortest_ = std::min(shortest_, settled->distance + terminal.offset);
    }
    const Distance key = settled->distance + settled->potential;
    if (key >= shortest_) return shortest_;
    if (clear_way_.starts_at(*settled, v, trace_.size())) return key;
    expand(*settled, v);
  }
  return std::nullopt;
}

void Search::expand(const Settled& settled, Vertex v) {
  const std::span<const OverlayCell> cells = overlay_.cells();
  const std::uint32_t hub = cells[overlay_.cell_of(settled.slot)].place.hub_of(v);
  const ArcList arcs = view_.arcs[direction_].of(v);
  grow_to(head_cells_, arcs.neighbours.size());
  overlay_.locate(arcs.neighbours, head_cells_.data());
  // The cliques' rows are asked for in one pass and relaxed in another, so that their cache misses overlap. Meanwhile
  // the cliques are gathered at the front of `head_cells_`. Arcs into the same one follow each other.
  std::size_t cliques = 0;
  for (std::size_t a = 0; a < arcs.neighbours.size(); ++a) {
    const Vertex w = arcs.neighbours[a];
    const std::uint32_t index = head_cells_[a];
    const OverlayCell& cell = cells[index];
    if (cell.is_clique()) {
      if (cliques > 0 && head_cells_[cliques - 1] == index) continue;
      head_cells_[cliques++] = index;
      cliques_.find_row(index, hub);
      continue;
    }
    if (!cell.place.separates(w)) report_bad_boundary();
    Distance weight = arcs.weights[a];
    if (has_closed_links_) {
      const auto [tail, head] = direction_ == kForward ? std::pair(v, w) : std::pair(w, v);
      weight = std::max(closures_->weight_of(tail, head, weight), repair_.closures().weight_of(tail, head, weight));
    }
    relax_arc(settled.slot, index, w, add(settled.distance, weight));
  }
  for (const std::uint32_t clique : std::span(head_cells_).first(cliques)) cliques_.cross(clique, settled.distance);
}

inline void Search::relax_arc(Slot from, std::uint32_t cell, Vertex to, Distance reached) {
  potentials_.prepare(cell);
  const Slot slot = overlay_.cells()[cell].slot_of(to);
  if (frontier_.relax_arc(cell, slot, reached)) trace_.record_arc(from, slot);
}

}  // namespace byway::cells
