#include "engine/schemes/cells/query/search.h"

#include <algorithm>

namespace byway::cells {
namespace {

/// Until it has settled this many, a search tests each new key for a clear way to the goal. Then it waits for ties.
constexpr std::size_t kShortSearch = 12;
constexpr std::uint32_t kTiesForEachTest = 3;

/// Room for an overlay round a few closures, so that the first queries need not stop for fresh memory.
constexpr std::size_t kUsualCells = 128;
constexpr std::size_t kUsualSlots = 512;

}  // namespace

void Search::report_damage() { throw DamagedLabels("the labels are damaged: a boundary does not match its cell"); }

Search::Search(const Repair& repair)
    : repair_(repair), view_(repair.view()), overlay_(view_), potentials_(view_, overlay_) {
  make_room(kUsualCells, kUsualSlots);
  make_room_for_lanes(kUsualSlots);
}

void Search::make_room(std::size_t cells, std::size_t slots) {
  grow_to(groups_, cells);
  queue_.reset(cells);
  potentials_.make_room(cells, slots);
  grow_to(slot_potentials_, slots + kernels::kPadLanes);
  grow_to(slot_keys_, slots + kFillBlock);
  grow_to(slot_tails_, slots);
}

void Search::make_room_for_lanes(std::size_t lanes) {
  if (lanes <= lane_keys_.size()) return;
  grow_to(lane_keys_, lanes);
  grow_to(lane_potentials_, lanes);
  grow_to(lane_slots_, lanes);
}

void Search::start_guided(Direction direction, Vertex start, Vertex goal, const Closures& closures,
                          std::span<const Obstacle> obstacles) {
  obstacles_ = obstacles;
  spoilers_.clear();
  for (const Obstacle& obstacle : obstacles) spoilers_.push_back(std::max(obstacle.ends[0], obstacle.ends[1]));
  std::sort(spoilers_.begin(), spoilers_.end());
  begin(direction, start, goal, closures, nearest_approaches(obstacles));
}

void Search::start_complete(Direction direction, Vertex start, Vertex goal, const Closures& closures) {
  obstacles_ = {};
  spoilers_ = spoiling_vertices(closures);
  begin(direction, start, goal, closures, {0, 0});
}

void Search::begin(Direction direction, Vertex start, Vertex goal, const Closures& closures,
                   std::array<Distance, 2> clear_radii) {
  direction_ = direction;
  start_ = start;
  goal_ = goal;
  closures_ = &closures;
  has_potentials_ = view_.has_rows && goal != kNoVertex;
  has_closed_links_ = !closures.links.empty() || !repair_.closures().links.empty();
  clear_potential_ = clear_radii[opposite(direction)];
  last_blocker_ = 0;
  last_key_ = 0;
  ties_ = 0;
  overlay_.open(spoilers_, {start, direction, clear_radii[direction]},
                {goal, opposite(direction), clear_radii[opposite(direction)]});
  if (has_potentials_) potentials_.aim(direction, goal);

  const std::size_t cell_count = overlay_.cells().size();
  make_room(cell_count, overlay_.slot_count());
  fill_blocks(slot_keys_.data(), overlay_.slot_count(), kUnreachable);
  for (Group& group : std::span(groups_).first(cell_count)) group.readiness = Readiness::kUntouched;
  settled_.clear();
  lane_count_ = 0;
  seed(start);
}

void Search::seed(Vertex start) {
  const std::uint32_t cell = overlay_.locate(start);
  if (!overlay_.cells()[cell].is_clique()) return relax_arc(kNoIndex, cell, start, 0);

  Group& clique = groups_[cell];
  clique.matrix = repair_.matrix(overlay_.cells()[cell].place.index);
  enter(cell);
  const std::span<const Hub> boundary = clique.matrix.boundary;
  if (boundary.empty()) return;
  const RowArrays& rows = view_.rows[direction_];
  grow_to(scratch_row_, kernels::padded(boundary.size()));
  std::ranges::transform(boundary, scratch_row_.begin(),
                         [&, row = rows.start[start]](Hub hub) { return rows.entry(row, hub); });
  offer(cell, kernels_.wide(lanes_of(clique), kNoIndex, scratch_row_.data(), 0));
}

void Search::announce(std::uint32_t cell) {
  if (groups_[cell].readiness != Readiness::kUntouched) return;
  if (cell != 0) announce(overlay_.cells()[cell].parent);
  groups_[cell].readiness = Readiness::kAnnounced;
  if (has_potentials_) potentials_.announce(cell);
}

// Gives an opened cell, and those above it, their potentials. All their rows are asked for before the first is read.
void Search::prepare(std::uint32_t index) {
  const OverlayCell& cell = overlay_.cells()[index];
  announce(index);
  if (index != 0 && groups_[cell.parent].readiness != Readiness::kReady) prepare(cell.parent);
  groups_[index].readiness = Readiness::kReady;

  const Place& place = cell.place;
  Distance* const potentials = slot_potentials_.data() + cell.first_slot;
  if (has_potentials_) {
    potentials_.compute(index, potentials);
  } else {
    std::fill_n(potentials, place.separator_size(), 0);
  }
  for (const Vertex v : std::span(spoilers_).subspan(cell.first_spoiler)) {
    if (v >= place.separator_end) break;
    if (closures_->closes(v)) potentials[v - place.first] = kUnreachable;
  }
  if (repair_.closures().vertices.empty()) return;
  for (Vertex v = place.first; v < place.separator_end; ++v) {
    if (repair_.closes(v)) potentials[v - place.first] = kUnreachable;
  }
}

// Lays out the lanes of a clique whose matrix is known.
void Search::enter(std::uint32_t index) {
  const OverlayCell* const cells = overlay_.cells().data();
  if (groups_[cells[index].parent].readiness != Readiness::kReady) prepare(cells[index].parent);
  Group& clique = groups_[index];
  clique.readiness = Readiness::kReady;
  clique.first_lane = lane_count_;
  const std::span<const Hub> boundary = clique.matrix.boundary;
  lane_count_ += static_cast<std::uint32_t>(kernels::padded(boundary.size()));
  make_room_for_lanes(lane_count_ + kernels::kPadLanes);

  Distance* const keys = lane_keys_.data() + clique.first_lane;
  Distance* const potentials = lane_potentials_.data() + clique.first_lane;
  std::uint32_t* const slots = lane_slots_.data() + clique.first_lane;
  std::fill_n(keys + boundary.size(), kernels::kPadLanes, kUnreachable);
  std::fill_n(potentials + boundary.size(), kernels::kPadLanes, kUnreachable);
  const Distance* const slot_potentials = slot_potentials_.data();
  std::size_t left = boundary.size();
  for (std::uint32_t last = cells[index].parent; left > 0; last = cells[cells[last].chain_top].parent) {
    if (last == kNoIndex) report_damage();
    const OverlayCell& top = cells[cells[last].chain_top];
    const std::uint32_t hub_begin = top.place.hub_begin;
    const std::uint32_t hub_count = cells[last].place.hub_end() - hub_begin;
    const std::uint32_t first_slot = top.first_slot;
    for (; left > 0 && boundary[left - 1] - hub_begin < hub_count; --left) {
      const std::uint32_t slot = first_slot + (boundary[left - 1] - hub_begin);
      slots[left - 1] = slot;
      keys[left - 1] = kUnreachable;
      potentials[left - 1] = slot_potentials[slot];
    }
  }
}

std::optional<Distance> Search::advance(std::size_t budget) {
  for (Distance key = queue_.least(); key != kUnreachable; key = queue_.least()) {
    if (budget == 0) return std::nullopt;
    const std::uint32_t cell = queue_.winner();
    const Group& group = groups_[cell];
    const bool is_clique = overlay_.cells()[cell].is_clique();
    const std::uint32_t slot = is_clique ? lane_slots_[group.first_lane + group.least_lane]
                                         : overlay_.cells()[cell].first_slot + group.least_lane;
    const Distance potential = slot_potentials_[slot];
    if (!is_clique || potential == kUnreachable) drop_least(cell);
    if (potential == kUnreachable) continue;

    --budget;
    settled_.push_back({key - potential, slot, cell});
    const Vertex v = vertex_of(slot);
    if (v == goal_ || (!obstacles_.empty() && is_clear(slot, v, key))) return key;
    slot_potentials_[slot] = kUnreachable;
    expand(slot, v, key - potential);
  }
  return kUnreachable;
}

Vertex Search::vertex_of(std::uint32_t slot) const {
  const OverlayCell& cell = overlay_.cells()[overlay_.cell_of(slot)];
  return cell.place.first + (slot - cell.first_slot);
}

// Saying no is always safe, but for the vertices round the goal's clique, which `clear_potential_` covers.
bool Search::is_clear(std::uint32_t slot, Vertex v, Distance key) {
  const Distance potential = slot_potentials_[slot];
  if (potential < clear_potential_) return true;
  // Once the key is the answer, it stays the same all the way to the goal. A long search waits for that sign.
  ties_ = std::exchange(last_key_, key) == key ? ties_ + 1 : 0;
  if (ties_ % kTiesForEachTest != (settled_.size() <= kShortSearch ? 0 : kTiesForEachTest - 1)) return false;

  const std::uint32_t cell = overlay_.cell_of(slot);
  const Place& place = overlay_.cells()[cell].place;
  const Direction back = opposite(direction_);
  const auto blocks = [&](const Obstacle& obstacle) {
    const Distance onward = obstacle.weight + obstacle.approach[back];
    if (onward > potential) return false;
    const Vertex end = obstacle.ends[direction_];
    const RowStart row = view_.rows[back].start[end];
    if (place.contains(end) && v <= end) return view_.rows[back].entry(row, place.hub_of(v)) <= potential - onward;
    return view_.scan(direction_, view_.rows[direction_].start[v], row,
                      std::min(overlay_.shared_hubs(cell, end), place.hub_of(v) + 1)) <= potential - onward;
  };
  if (blocks(obstacles_[last_blocker_])) return false;
  for (std::size_t i = 0; i < obstacles_.size() && obstacles_[i].through <= key; ++i) {
    if (i == last_blocker_ || !blocks(obstacles_[i])) continue;
    last_blocker_ = i;
    return false;
  }
  return true;
}

void Search::expand(std::uint32_t slot, Vertex v, Distance distance) {
  const std::span<const OverlayCell> cells = overlay_.cells();
  const std::uint32_t hub = cells[overlay_.cell_of(slot)].place.hub_of(v);
  const ArcList arcs = view_.arcs[direction_].of(v);
  grow_to(head_cells_, arcs.neighbours.size());
  overlay_.locate(arcs.neighbours, head_cells_.data());
  // The cliques' rows are asked for in one pass and relaxed in another, so that their cache misses overlap.
  std::size_t cliques = 0;
  for (std::size_t a = 0; a < arcs.neighbours.size(); ++a) {
    const Vertex w = arcs.neighbours[a];
    const std::uint32_t index = head_cells_[a];
    const OverlayCell& cell = cells[index];
    if (cell.is_clique()) {
      if (cliques > 0 && head_cells_[cliques - 1] == index) continue;
      head_cells_[cliques++] = index;
      find_lane(index, hub);
      continue;
    }
    if (!cell.place.separates(w)) report_damage();
    Distance weight = arcs.weights[a];
    if (has_closed_links_) {
      const auto [tail, head] = direction_ == kForward ? std::pair(v, w) : std::pair(w, v);
      weight = std::max(closures_->weight_of(tail, head, weight), repair_.closures().weight_of(tail, head, weight));
    }
    relax_arc(slot, index, w, add(distance, weight));
  }
  for (const std::uint32_t clique : std::span(head_cells_).first(cliques)) relax_clique(clique, distance);
}

void Search::relax_arc(std::uint32_t from, std::uint32_t cell, Vertex to, Distance reached) {
  if (groups_[cell].readiness != Readiness::kReady) prepare(cell);
  const std::uint32_t slot = overlay_.cells()[cell].slot_of(to);
  const Distance key = add(reached, slot_potentials_[slot]);
  if (key >= slot_keys_[slot]) return;
  slot_keys_[slot] = key;
  slot_tails_[slot] = from;
  if (key > queue_.key_of(cell)) return;
  groups_[cell].least_lane = slot - overlay_.cells()[cell].first_slot;
  queue_.set(cell, key);
}

void Search::find_lane(std::uint32_t cell, std::uint32_t hub) {
  Group& clique = groups_[cell];
  if (clique.readiness != Readiness::kReady) clique.matrix = repair_.matrix(overlay_.cells()[cell].place.index);
  const std::span<const Hub> boundary = clique.matrix.boundary;
  const std::size_t lane = kernels_.find(boundary.data(), boundary.size(), static_cast<Hub>(hub));
  if (lane >= boundary.size()) report_damage();
  clique.settled_lane = static_cast<std::uint32_t>(lane);
  clique.matrix.prefetch_row(lane);
}

void Search::relax_clique(std::uint32_t cell, Distance reached) {
  Group& clique = groups_[cell];
  if (clique.readiness != Readiness::kReady) enter(cell);
  const CellMatrix& matrix = clique.matrix;
  const std::size_t size = matrix.boundary.size();
  const std::size_t lane = clique.settled_lane;
  const kernels::BoundaryKeys lanes = lanes_of(clique);
  if (direction_ == kBackward && !(view_.symmetric && repair_.closures().links.empty())) {
    grow_to(scratch_row_, kernels::padded(size));
    for (std::size_t other = 0; other < size; ++other) scratch_row_[other] = matrix.at(other, lane);
    offer(cell, kernels_.wide(lanes, lane, scratch_row_.data(), reached));
  } else if (matrix.wide) {
    offer(cell, kernels_.wide(lanes, lane, static_cast<const std::uint64_t*>(matrix.entries) + lane * size, reached));
  } else {
    offer(cell, kernels_.narrow(lanes, lane, static_cast<const std::uint32_t*>(matrix.entries) + lane * size, reached));
  }
}

// A clique needs this only where a one-way arc leads out of it at a vertex that has none back in.
void Search::drop_least(std::uint32_t index) {
  const OverlayCell& cell = overlay_.cells()[index];
  Group& group = groups_[index];
  if (cell.is_clique()) {
    const kernels::BoundaryKeys lanes = lanes_of(group);
    lanes.potentials[group.least_lane] = kUnreachable;
    return offer(index, kernels_.least_but(lanes.keys, lanes.count, group.least_lane));
  }
  const kernels::LeastKey least =
      kernels_.least_but(slot_keys_.data() + cell.first_slot, cell.place.separator_size(), group.least_lane);
  group.least_lane = static_cast<std::uint32_t>(least.index);
  queue_.set(index, least.key);
}

void Search::offer(std::uint32_t cell, kernels::LeastKey least) {
  Group& clique = groups_[cell];
  clique.least_lane = static_cast<std::uint32_t>(least.index);
  clique.matrix.prefetch_row(least.index);
  queue_.set(cell, least.key);
}

kernels::BoundaryKeys Search::lanes_of(const Group& clique) {
  return {lane_keys_.data() + clique.first_lane, lane_potentials_.data() + clique.first_lane,
          clique.matrix.boundary.size()};
}

}  // namespace byway::cells
