#include "engine/schemes/cells/query/obstacle_list.h"

#include <algorithm>

namespace byway::cells {

void ObstacleList::reset(const Trip& trip) {
  trip_ = &trip;
  active_ = measured_ = 0;
  obstacles_.clear();
  sieve_.confine(trip);
}

void ObstacleList::sift(Distance length) {
  nominate_within(length);
  for (const ClosedLink& link : trip_->closures->links) {
    obstacles_.push_back({.ends = {link.tail, link.head},
                          .weight = link.weight,
                          .common_hubs = {view_.common_hubs(trip_->ends[kForward].vertex, link.tail),
                                          view_.common_hubs(link.head, trip_->ends[kBackward].vertex)}});
  }
}

void ObstacleList::nominate_within(Distance length) {
  sieve_.take_within(length, [&](Vertex v, std::array<std::uint32_t, 2> common_hubs) {
    obstacles_.push_back({.ends = {v, v}, .common_hubs = common_hubs});
  });
}

void ObstacleList::prefetch_unmeasured() const {
  for (const Obstacle& obstacle : std::span(obstacles_).subspan(measured_)) {
    if (view_.symmetric && obstacle.is_vertex()) {
      view_.rows[kForward].prefetch(obstacle.ends[0], std::ranges::max(obstacle.common_hubs));
      continue;
    }
    for (const Direction direction : {kForward, kBackward}) {
      view_.rows[opposite(direction)].prefetch(obstacle.ends[direction], obstacle.common_hubs[direction]);
    }
  }
}

void ObstacleList::measure(Obstacle& obstacle) const {
  for (const Direction direction : {kForward, kBackward}) {
    const RowArrays& rows = view_.rows[opposite(direction)];
    const std::uint32_t hubs = obstacle.common_hubs[direction];
    obstacle.approach[direction] =
        view_.row_kernels.scan(trip_->ends[direction].prefix(view_.rows[direction], hubs),
                               rows.prefix(rows.start_of(obstacle.ends[direction]), hubs), hubs);
  }
  obstacle.through = add(add(obstacle.approach[kForward], obstacle.weight), obstacle.approach[kBackward]);
}

std::size_t ObstacleList::gather_within(Distance length) {
  const std::size_t nominated = obstacles_.size();
  nominate_within(length);
  if (obstacles_.size() > nominated) prefetch_unmeasured();
  for (; measured_ < obstacles_.size(); ++measured_) measure(obstacles_[measured_]);
  const std::span<Obstacle> idle = std::span(obstacles_).subspan(active_);
  return std::partition(idle.begin(), idle.end(), [&](const Obstacle& o) { return o.through <= length; }) -
         idle.begin();
}

std::span<const Obstacle> ObstacleList::activate_within(Distance length) {
  active_ += gather_within(length);
  const std::span<Obstacle> active = std::span(obstacles_).first(active_);
  std::ranges::sort(active, {}, &Obstacle::through);
  return active;
}

}  // namespace byway::cells
