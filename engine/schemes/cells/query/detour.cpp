#include "engine/schemes/cells/query/detour.h"

#include <algorithm>

namespace byway::cells {
namespace {

/// A search takes in every obstacle up to a fraction beyond the last known distance, since opening one that turns out
/// not to matter costs less than searching again for one that does. Among many closures, the fraction starts smaller.
constexpr Distance kMarginDivisor = 8;
constexpr Distance kFirstMarginDivisorAmongMany = 128;
constexpr std::size_t kMany = 8;

/// The vertices that one direction may settle before the other gets a turn.
constexpr std::size_t kFirstTurn = 48;
constexpr std::size_t kFirstTurnForEachObstacle = 32;
constexpr std::size_t kLaterTurn = 32;

/// About as much of its endpoints' rows as a search reads.
constexpr std::uint32_t kEndpointHubs = 112;

Distance first_margin_divisor(const Query& query) {
  return query.closures.vertices.size() + query.closures.links.size() >= kMany ? kFirstMarginDivisorAmongMany
                                                                               : kMarginDivisor;
}

}  // namespace

DetourFinder::DetourFinder(const Repair& intact) : view_(intact.view()), searches_{Search(intact), Search(intact)} {
  lists_.reserve(kQueriesTogether);
  while (lists_.size() < kQueriesTogether) lists_.emplace_back(view_);
}

void DetourFinder::distances(std::span<const Query> queries, std::span<Distance> results) {
  doubts_.clear();
  scan_open_roads(queries, results);
  if (doubts_.empty()) return;
  find_obstacles();
  prefetch_root_paths();
  for (const Doubt& doubt : doubts_) resolve(doubt);
}

void DetourFinder::scan_open_roads(std::span<const Query> queries, std::span<Distance> results) {
  const auto& [outward, inward] = view_.rows;
  for (const Query& query : queries) {
    outward.start.prefetch(query.source);
    inward.start.prefetch(query.target);
  }
  std::array<std::uint32_t, kQueriesTogether> common_hubs{};
  std::ranges::transform(queries, common_hubs.begin(),
                         [&](const Query& query) { return view_.common_hubs(query.source, query.target); });
  for (const Query& query : queries) {
    outward.prefetch_page(query.source);
    inward.prefetch_page(query.target);
  }
  for (std::size_t i = 0; i < queries.size(); ++i) {
    outward.prefetch(queries[i].source, common_hubs[i]);
    inward.prefetch(queries[i].target, common_hubs[i]);
  }
  for (std::size_t i = 0; i < queries.size(); ++i) {
    const Query& query = queries[i];
    results[i] = view_.scan(kForward, outward.start[query.source], inward.start[query.target], common_hubs[i]);
    if (!query.closures.empty() && results[i] != kUnreachable) doubts_.push_back({&query, &results[i], &lists_[i]});
  }
}

// Keeps the queries that have an obstacle on a shortest path.
void DetourFinder::find_obstacles() {
  for (const Doubt& doubt : doubts_) doubt.obstacles->reset(*doubt.query, *doubt.known);
  for (const Doubt& doubt : doubts_) doubt.obstacles->count_common_hubs();
  for (const Doubt& doubt : doubts_) doubt.obstacles->sift(*doubt.known);
  for (const Doubt& doubt : doubts_) {
    for (const Obstacle& obstacle : doubt.obstacles->candidates())
      view_.rows[kBackward].prefetch_page(obstacle.ends[0]);
  }
  for (const Doubt& doubt : doubts_) doubt.obstacles->prefetch_unmeasured();
  for (Doubt& doubt : doubts_) {
    const Distance known = *doubt.known;
    if (!doubt.obstacles->any_within(known)) continue;
    doubt.active = doubt.obstacles->activate_within(known + known / first_margin_divisor(*doubt.query));
  }
  std::erase_if(doubts_, [](const Doubt& doubt) { return doubt.active.empty(); });
}

// Walking one path is a chain of cache misses, but many paths walked in step share them.
void DetourFinder::prefetch_root_paths() {
  walkers_.clear();
  for (const Doubt& doubt : doubts_) {
    view_.rows[kForward].prefetch(doubt.query->source, kEndpointHubs);
    view_.rows[kBackward].prefetch(doubt.query->target, kEndpointHubs);
    walkers_.insert(walkers_.end(), {{doubt.query->source, kRootCell}, {doubt.query->target, kRootCell}});
    for (const Obstacle& obstacle : doubt.active.first(std::min(doubt.active.size(), kMany))) {
      walkers_.push_back({obstacle.ends[0], kRootCell});
    }
  }
  while (!walkers_.empty()) {
    std::size_t walking = 0;
    for (const auto [v, index] : walkers_) {
      const Cell& cell = view_.cell_at(index);
      view_.boundaries.prefetch(cell.boundary_begin);
      view_.cells.prefetch(index.value + 1);
      view_.cells.prefetch(cell.right);
      walkers_[walking] = {v, cell.child(index, v < cell.middle)};
      walking +=
          static_cast<unsigned>(v - cell.first >= cell.separator_size) & static_cast<unsigned>(cell.leads_down(index));
    }
    walkers_.resize(walking);
  }
}

void DetourFinder::resolve(const Doubt& doubt) {
  const Query& query = *doubt.query;
  // A closed endpoint lies on every path, so it always comes this far.
  const bool is_end_closed = query.closures.closes(query.source) || query.closures.closes(query.target);
  Distance known = is_end_closed ? kUnreachable : search_round(query, doubt.active);
  for (Distance divisor = first_margin_divisor(query); known != kUnreachable && doubt.obstacles->any_within(known);) {
    divisor = std::max(divisor / 4, kMarginDivisor);
    known = search_round(query, doubt.obstacles->activate_within(known + known / divisor));
  }
  *doubt.known = known;
}

Distance DetourFinder::search_round(const Query& query, std::span<const Obstacle> obstacles) {
  // A search ends once it is past the obstacles, so it starts from the end that is nearer to them. But if they cut off
  // the other end, it would settle the whole overlay first; so a slow search takes turns with one from there.
  const std::array<Distance, 2> nearest = nearest_approaches(obstacles);
  const Direction first = nearest[kForward] <= nearest[kBackward] ? kForward : kBackward;
  const std::array<Vertex, 2> endpoints{query.source, query.target};
  const auto start = [&](Direction direction) {
    searches_[direction].start_guided(direction, endpoints[direction], endpoints[opposite(direction)], query.closures,
                                      obstacles);
  };
  start(first);
  if (const auto found = searches_[first].advance(kFirstTurn + kFirstTurnForEachObstacle * obstacles.size()))
    return *found;
  start(opposite(first));
  for (Direction turn = opposite(first);; turn = opposite(turn)) {
    if (const auto found = searches_[turn].advance(kLaterTurn)) return *found;
  }
}

}  // namespace byway::cells
