#include "engine/schemes/cells/query/separator_search.h"

#include <algorithm>
#include <functional>

#include "engine/schemes/cells/query/overlay.h"

namespace byway::cells {

std::span<const Hub> checked_boundary(const View& view, const Place& place) {
  const std::span<const Hub> boundary = view.boundary(place.index);
  if (!boundary.empty() && (boundary.back() >= place.hub_begin ||
                            std::ranges::adjacent_find(boundary, std::greater_equal<>()) != boundary.end()))
    report_bad_boundary();
  return boundary;
}

template <ReachType Reach>
void SeparatorSearch<Reach>::go_up(const RootPath& path, Direction direction, Reach* by_hub) {
  open(path.last(), direction, by_hub);
  settle(path, true);
}

template <ReachType Reach>
void SeparatorSearch<Reach>::go_down(const RootPath& path, Direction direction, Reach* by_hub) {
  open(path.last(), direction, by_hub);
  for (const Child& child : children_) {
    for (std::size_t lane = 0; lane < child.first_own; ++lane) cross(child, lane, child.first_own);
  }
  enter_by_arcs(path);
  settle(path, false);
}

template <ReachType Reach>
void SeparatorSearch<Reach>::open(const Place& place, Direction direction, Reach* by_hub) {
  direction_ = direction;
  by_hub_ = by_hub;
  has_closed_links_ = !repair_.closures().links.empty() && repair_.spoils(place.index);
  children_ = std::span(both_children_).first(view_.is_leaf(place) ? 0 : 2);
  for (int side = 0; Child & child : children_) {
    const Place below = view_.child(place, side++);
    const std::span<const Hub> boundary = checked_boundary(view_, below);
    child.matrix = repair_.matrix(below.index);
    child.lanes.assign(place.separator_size(), kNoLane);
    for (child.first_own = boundary.size(); child.first_own > 0 && boundary[child.first_own - 1] >= place.hub_begin;) {
      const auto lane = static_cast<std::uint32_t>(--child.first_own);
      child.lanes[boundary[lane] - place.hub_begin] = lane;
    }
  }
}

template <ReachType Reach>
void SeparatorSearch<Reach>::enter_by_arcs(const RootPath& path) {
  const Place& place = path.last();
  for (Vertex v = place.first; v < place.separator_end; ++v) {
    const ArcList arcs = view_.arcs[opposite(direction_)].of(v);
    for (std::size_t a = 0; a < arcs.neighbours.size() && arcs.neighbours[a] < place.first; ++a) {
      const Vertex w = arcs.neighbours[a];
      lower(by_hub_[place.hub_of(v)], by_hub_[path.hub_of(w)], weight_now(w, v, arcs.weights[a]));
    }
  }
}

template <ReachType Reach>
void SeparatorSearch<Reach>::settle(const RootPath& path, bool leaves) {
  const Place& place = path.last();
  Reach* const own = by_hub_ + place.hub_begin;
  const std::span<const Vertex> closed = repair_.closed_in_separator(place);
  waiting_.clear();
  auto next_closed = closed.begin();
  for (Vertex v = place.first; v < place.separator_end; ++v) {
    if (next_closed != closed.end() && *next_closed == v) {
      ++next_closed;
    } else {
      waiting_.push_back(v - place.first);
    }
  }
  while (!waiting_.empty()) {
    std::uint32_t nearest = 0;
    Reach reach = own[waiting_[0]];
    for (std::uint32_t i = 1; i < waiting_.size(); ++i) {
      nearest = either(own[waiting_[i]] < reach, i, nearest);
      reach = std::min(reach, own[waiting_[i]]);
    }
    if (length_of(reach) == kUnreachable) break;
    const std::uint32_t index = std::exchange(waiting_[nearest], waiting_.back());
    waiting_.pop_back();
    for (const Child& child : children_) {
      if (child.lanes[index] != kNoLane) cross(child, child.lanes[index], leaves ? 0 : child.first_own);
    }
    const Vertex v = place.first + index;
    const ArcList arcs = view_.arcs[direction_].of(v);
    for (std::size_t a = 0; a < arcs.neighbours.size() && arcs.neighbours[a] < place.separator_end; ++a) {
      const Vertex w = arcs.neighbours[a];
      if (leaves || w >= place.first) lower(by_hub_[path.hub_of(w)], reach, weight_now(v, w, arcs.weights[a]));
    }
  }
  for (const Vertex v : closed) own[v - place.first] = kNotReached<Reach>;
}

template <ReachType Reach>
void SeparatorSearch<Reach>::cross(const Child& child, std::size_t lane, std::size_t first_lane) {
  const std::span<const Hub> boundary = child.matrix.boundary;
  Reach* const by_hub = by_hub_;
  const Reach from = by_hub[boundary[lane]];
  if (length_of(from) == kUnreachable) return;
  const bool by_column = repair_.reads_columns(direction_);
  const std::size_t step = by_column ? boundary.size() : 1;
  const auto relax = [&](const auto* entries) {
    entries += by_column ? lane : lane * boundary.size();
    for (std::size_t to = first_lane; to < boundary.size(); ++to)
      lower(by_hub[boundary[to]], from, kernels::widen(entries[to * step]));
  };
  if (child.matrix.wide) {
    relax(static_cast<const std::uint64_t*>(child.matrix.entries));
  } else {
    relax(static_cast<const std::uint32_t*>(child.matrix.entries));
  }
}

template <ReachType Reach>
Distance SeparatorSearch<Reach>::weight_now(Vertex from, Vertex to, Distance weight) const {
  if (!has_closed_links_) return weight;
  return direction_ == kForward ? repair_.closures().weight_of(from, to, weight)
                                : repair_.closures().weight_of(to, from, weight);
}

template class SeparatorSearch<Distance>;
template class SeparatorSearch<Nearest>;

}  // namespace byway::cells
