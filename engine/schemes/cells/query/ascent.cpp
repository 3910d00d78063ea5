#include "engine/schemes/cells/query/ascent.h"

#include <mutex>

#include "engine/schemes/cells/query/scratch.h"

namespace byway::cells {
namespace {

/// Some 8,000 places of a city.
constexpr std::size_t kMostCachedBytes = std::size_t{32} << 20;

}  // namespace

const Ascent* AscentCache::find(Vertex v, Direction direction) const {
  const std::shared_lock hold(lock_);
  const auto found = ascents_[direction].find(v);
  return found == ascents_[direction].end() ? nullptr : &found->second;
}

void AscentCache::offer(Vertex v, Direction direction, const Ascent& ascent) {
  const std::size_t bytes = sizeof(Ascent) + sizeof(Distance) * (ascent.to_hubs.size() + ascent.exits.size());
  const std::scoped_lock hold(lock_);
  if (bytes_ + bytes <= kMostCachedBytes && ascents_[direction].try_emplace(v, ascent).second) bytes_ += bytes;
}

void Climber::append_row(Vertex v, Direction direction, std::vector<Distance>& rows) {
  if (view_.has_rows && !repair_.spoils(kRootCell)) return append_stored_row(v, direction, rows);
  const std::size_t first = rows.size();
  path_.clear();
  std::size_t exits_above = 0;
  for (Place place = view_.root();; place = view_.child_towards(place, v)) {
    if (!repair_.spoils(place.index)) {
      const Ascent& ascent = ascent_of(v, view_.symmetric ? kForward : direction);
      rows.resize(first + place.hub_begin, kUnreachable);
      rows.insert(rows.end(), ascent.to_hubs.begin() + place.hub_begin, ascent.to_hubs.end());
      for (const Hub hub : view_.boundary(place.index)) rows[first + hub] = ascent.exits[exits_above++];
      break;
    }
    path_.push(place);
    exits_above += view_.cell_at(place.index).boundary_size;
    if (place.separates(v)) {
      rows.resize(first + place.hub_end(), kUnreachable);
      if (repair_.closures().closes(v)) return;
      rows[first + place.hub_of(v)] = 0;
      break;
    }
  }
  for (; !path_.empty(); path_.pop()) climb_spoiled_cell(direction, rows.data() + first);
}

void Climber::append_stored_row(Vertex v, Direction direction, std::vector<Distance>& rows) const {
  const RowArrays& stored = view_.rows[direction];
  stored.prefetch_page(v);
  Place place = view_.root();
  while (!place.separates(v)) place = view_.child_towards(place, v);
  const std::size_t first = rows.size();
  const std::uint32_t hubs = place.hub_of(v) + 1;
  rows.resize(first + place.hub_end() + kernels::kPadLanes, kUnreachable);
  view_.row_kernels.unpack(stored.prefix(stored.start_of(v), hubs), hubs, rows.data() + first);
  rows.resize(first + place.hub_end());
}

const Ascent& Climber::ascent_of(Vertex v, Direction direction) {
  if (const Ascent* const known = cache_.find(v, direction)) return *known;
  RootPath path;
  std::size_t exits_above = 0;
  for (Place place = view_.root();; place = view_.child_towards(place, v)) {
    path.push(place);
    exits_above += checked_boundary(view_, place).size();
    if (place.separates(v)) break;
  }
  fresh_.exits.resize(exits_above);
  fresh_.to_hubs.assign(path.last().hub_end(), kUnreachable);
  fresh_.to_hubs[path.last().hub_of(v)] = 0;
  for (; !path.empty(); path.pop()) {
    intact_search_.go_up(path, direction, fresh_.to_hubs.data());
    const std::span<const Hub> boundary = view_.boundary(path.last().index);
    exits_above -= boundary.size();
    for (std::size_t lane = 0; lane < boundary.size(); ++lane)
      fresh_.exits[exits_above + lane] = fresh_.to_hubs[boundary[lane]];
  }
  cache_.offer(v, direction, fresh_);
  return fresh_;
}

void Climber::climb_spoiled_cell(Direction direction, Distance* row) {
  const Place& place = path_.last();
  const Distance* const pivot_rows = repair_.pivot_rows(place.index, direction);
  if (pivot_rows == nullptr) return search_.go_up(path_, direction, row);
  const std::span<const Hub> boundary = view_.boundary(place.index);
  const std::size_t size = boundary.size() + place.separator_size();
  grow_to(by_position_, size + kernels::kPadLanes);
  Distance* const distances = by_position_.data();
  for (std::size_t lane = 0; lane < boundary.size(); ++lane) distances[lane] = row[boundary[lane]];
  std::copy_n(row + place.hub_begin, place.separator_size(), distances + boundary.size());
  kernels_.ascend(distances, pivot_rows, kernels::padded(size), size, boundary.size());
  for (std::size_t lane = 0; lane < boundary.size(); ++lane) row[boundary[lane]] = distances[lane];
  std::copy_n(distances + boundary.size(), place.separator_size(), row + place.hub_begin);
  for (const Vertex v : repair_.closed_in_separator(place)) row[place.hub_of(v)] = kUnreachable;
}

}  // namespace byway::cells
