#include "engine/schemes/cells/query/detour.h"

#include <algorithm>

namespace byway::cells {
namespace {

/// A search takes in every obstacle up to a fraction beyond the last known distance, since opening one that turns out
/// not to matter costs less than searching again for one that does. Among many scattered closures, the fraction starts
/// smaller. Round a flood, whose rim is met as a whole, it starts larger.
constexpr Distance kMarginDivisor = 8;
constexpr Distance kFirstMarginDivisorAmongMany = 128;
constexpr Distance kFirstMarginDivisorInFlood = 3;
constexpr std::size_t kMany = 8;

/// The vertices that one direction may settle before the other gets a turn.
constexpr std::size_t kFirstTurn = 48;
constexpr std::size_t kFirstTurnForEachObstacle = 32;
constexpr std::size_t kLaterTurn = 32;

Distance first_margin_divisor(const Closures& closures) {
  return closures.vertices.size() + closures.links.size() >= kMany ? kFirstMarginDivisorAmongMany : kMarginDivisor;
}

bool has_closed_end(const Trip& trip) {
  return trip.closures->closes(trip.ends[kForward].vertex) || trip.closures->closes(trip.ends[kBackward].vertex);
}

}  // namespace

DetourFinder::DetourFinder(const Repair& intact) : view_(intact.view()), searches_{Search(intact), Search(intact)} {
  lists_.reserve(kQueriesTogether);
  while (lists_.size() < kQueriesTogether) lists_.emplace_back(view_);
}

void DetourFinder::lengthen(std::span<Trip> trips) {
  doubts_.clear();
  for (Trip& trip : trips) {
    if (!trip.closures->empty() && trip.distance < trip.ceiling) add_doubt(trip);
  }
  find_obstacles();
  prefetch_root_paths();
  for (const Doubt& doubt : doubts_) resolve(doubt);
}

void DetourFinder::add_doubt(Trip& trip) {
  Distance divisor = first_margin_divisor(*trip.closures);
  if (RimFinder::is_flood(*trip.closures)) {
    if (has_closed_end(trip)) {
      trip.distance = kUnreachable;
      return;
    }
    rim_finder_.find(*trip.closures, rims_[doubts_.size()]);
    trip.closures = &rims_[doubts_.size()];
    divisor = kFirstMarginDivisorInFlood;
  }
  doubts_.push_back({&trip, &lists_[doubts_.size()], divisor});
}

// Keeps the trips that have an obstacle on a shortest path.
void DetourFinder::find_obstacles() {
  for (const Doubt& doubt : doubts_) doubt.obstacles->reset(*doubt.trip);
  for (const Doubt& doubt : doubts_) doubt.obstacles->count_common_hubs();
  for (const Doubt& doubt : doubts_) doubt.obstacles->sift(doubt.trip->distance);
  for (const Doubt& doubt : doubts_) {
    for (const Obstacle& obstacle : doubt.obstacles->candidates())
      view_.rows[kBackward].prefetch_page(obstacle.ends[0]);
  }
  for (const Doubt& doubt : doubts_) doubt.obstacles->prefetch_unmeasured();
  for (Doubt& doubt : doubts_) {
    const Distance known = doubt.trip->distance;
    if (!doubt.obstacles->any_within(known)) continue;
    doubt.active = doubt.obstacles->activate_within(known + known / doubt.margin_divisor);
  }
  std::erase_if(doubts_, [](const Doubt& doubt) { return doubt.active.empty(); });
}

void DetourFinder::prefetch_root_paths() {
  for (const Doubt& doubt : doubts_) {
    for (const Direction direction : {kForward, kBackward}) {
      doubt.trip->ends[direction].prefetch(view_.rows[direction], kEndpointHubs);
      warmer_.add(doubt.trip->ends[direction].vertex);
    }
    for (const Obstacle& obstacle : doubt.active.first(std::min(doubt.active.size(), kMany)))
      warmer_.add(obstacle.ends[0]);
  }
  warmer_.run();
}

void DetourFinder::resolve(const Doubt& doubt) {
  Trip& trip = *doubt.trip;
  // A closed endpoint lies on every path, so it always comes this far.
  Distance known = has_closed_end(trip) ? kUnreachable : search_round(trip, doubt.active);
  for (Distance divisor = doubt.margin_divisor; known < trip.ceiling && doubt.obstacles->any_within(known);) {
    divisor = std::max(divisor / 4, kMarginDivisor);
    known = search_round(trip, doubt.obstacles->activate_within(std::min(known + known / divisor, trip.ceiling - 1)));
  }
  trip.distance = known;
}

Distance DetourFinder::search_round(const Trip& trip, std::span<const Obstacle> obstacles) {
  // A search ends once it is past the obstacles, so it starts from the end that is nearer to them. But if they cut off
  // the other end, it would settle the whole overlay first; so a slow search takes turns with one from there.
  const std::array<Distance, 2> nearest = nearest_approaches(obstacles);
  const Direction first = nearest[kForward] <= nearest[kBackward] ? kForward : kBackward;
  searches_[first].start_guided(first, trip, obstacles);
  if (const auto found = searches_[first].advance(kFirstTurn + kFirstTurnForEachObstacle * obstacles.size()))
    return *found;
  searches_[opposite(first)].start_guided(opposite(first), trip, obstacles);
  for (Direction turn = opposite(first);; turn = opposite(turn)) {
    if (const auto found = searches_[turn].advance(kLaterTurn)) return *found;
  }
}

}  // namespace byway::cells
