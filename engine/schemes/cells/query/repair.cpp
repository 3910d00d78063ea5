#include "engine/schemes/cells/query/repair.h"

#include <algorithm>

namespace byway::cells {
namespace {

/// A cell keeps its pivot rows if it has this share of the graph, so that many places of a table will pass through it.
constexpr Vertex kLargeCellDivisor = 256;
constexpr Vertex kSmallestLargeCell = 64;

std::span<const Vertex> between(std::span<const Vertex> ascending, Vertex first, Vertex end) {
  return {std::ranges::lower_bound(ascending, first), std::ranges::lower_bound(ascending, end)};
}

}  // namespace

std::vector<Vertex> spoiling_vertices(const Closures& closures) {
  std::vector<Vertex> spoilers = closures.vertices;
  for (const ClosedLink& link : closures.links) spoilers.push_back(std::max(link.tail, link.head));
  if (!closures.links.empty()) std::sort(spoilers.begin(), spoilers.end());
  return spoilers;
}

Repair::Repair(const View& view, Closures closures)
    : view_(view), closures_(std::move(closures)), is_symmetric_(view.symmetric && closures_.is_two_way()) {
  const std::vector<Vertex> spoilers = spoiling_vertices(closures_);
  if (spoilers.empty()) return;
  RootPath path;
  path.push(view_.root());
  Front front;
  repair_below(path, spoilers, closures_.vertices, front);
  entries_.resize(entries_.size() + kernels::kPadLanes);
}

void Repair::repair_below(RootPath& path, std::span<const Vertex> spoilers, std::span<const Vertex> closed,
                          Front& front) {
  const Place place = path.last();
  for (int side = 0; side < 2 && !view_.is_leaf(place); ++side) {
    const Place child = view_.child(place, side);
    const std::span<const Vertex> within = between(spoilers, child.first, child.end);
    if (within.empty()) continue;
    path.push(child);
    repair_below(path, within, between(closed, child.first, child.end), front);
    path.pop();
  }
  Spoiled& spoiled = spoiled_[place.index.value] = {between(closed, place.first, place.separator_end)};
  if (closed.size() == place.end - place.first) {
    const std::size_t boundary_size = view_.matrix(place.index).boundary.size();
    no_ways_.resize(std::max(no_ways_.size(), boundary_size * boundary_size + kernels::kPadLanes), kUnreachable);
    return;
  }
  assemble(front, path);
  front.eliminate();
  spoiled.matrix_at = entries_.size();
  front.append_matrix(entries_);
  if (place.end - place.first < std::max(view_.vertex_count / kLargeCellDivisor, kSmallestLargeCell)) return;
  spoiled.pivot_rows_at.fill(keep_pivot_rows(front, kForward));
  if (!is_symmetric_) spoiled.pivot_rows_at[kBackward] = keep_pivot_rows(front, kBackward);
}

std::size_t Repair::keep_pivot_rows(const Front& front, Direction direction) {
  const std::size_t first = entries_.size();
  const std::size_t stride = kernels::padded(front.size());
  entries_.resize(first + (front.size() - front.boundary_size()) * stride, kUnreachable);
  Distance* row = entries_.data() + first;
  for (std::size_t pivot = front.boundary_size(); pivot < front.size(); ++pivot, row += stride) {
    if (direction == kForward) {
      std::copy_n(front.row(pivot), pivot, row);
    } else {
      for (std::size_t above = 0; above < pivot; ++above) row[above] = front.at(above, pivot);
    }
  }
  return first;
}

const Distance* Repair::pivot_rows(CellIndex index, Direction direction) const {
  const Spoiled* const spoiled = find(index);
  if (spoiled == nullptr || spoiled->pivot_rows_at[direction] == kNowhere) return nullptr;
  return entries_.data() + spoiled->pivot_rows_at[direction];
}

void Repair::assemble(Front& front, const RootPath& path) const {
  const Place& place = path.last();
  front.reset(place, view_.matrix(place.index).boundary);
  for (int side = 0; side < 2 && !view_.is_leaf(place); ++side)
    front.add_matrix(matrix(view_.child(place, side).index));
  for (Vertex v = place.first; v < place.separator_end; ++v) {
    const std::size_t here = front.boundary_size() + (v - place.first);
    for (int direction = 0; direction < (view_.symmetric ? 1 : 2); ++direction) {
      const ArcList arcs = view_.arcs[direction].of(v);
      for (std::size_t a = 0; a < arcs.neighbours.size() && arcs.neighbours[a] < v; ++a) {
        const Vertex w = arcs.neighbours[a];
        const std::size_t there = front.position_of(path.hub_of(w));
        if (direction == kForward) front.add_arc(here, there, closures_.weight_of(v, w, arcs.weights[a]));
        if (direction == kBackward || view_.symmetric)
          front.add_arc(there, here, closures_.weight_of(w, v, arcs.weights[a]));
      }
    }
  }
  for (const Vertex v : closed_in_separator(place)) front.isolate(front.boundary_size() + (v - place.first));
}

}  // namespace byway::cells
