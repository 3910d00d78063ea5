#include "engine/schemes/cells/query/repair.h"

#include <algorithm>

namespace byway::cells {

std::vector<Vertex> spoiling_vertices(const Closures& closures) {
  std::vector<Vertex> spoilers = closures.vertices;
  for (const ClosedLink& link : closures.links) spoilers.push_back(std::max(link.tail, link.head));
  std::sort(spoilers.begin(), spoilers.end());
  return spoilers;
}

Repair::Repair(const View& view, Closures closures) : view_(view), closures_(std::move(closures)) {
  if (closures_.empty()) return;
  closed_.resize(view_.vertex_count);
  for (const Vertex v : closures_.vertices) closed_[v] = true;
  repaired_at_.assign(view_.cells.size(), kIntact);
  RootPath path;
  path.push(view_.root());
  Front front;
  repair_below(path, spoiling_vertices(closures_), front);
  entries_.resize(entries_.size() + kernels::kPadLanes);
}

void Repair::repair_below(RootPath& path, std::span<const Vertex> spoilers, Front& front) {
  const Place place = path.last();
  for (int side = 0; side < 2 && !view_.is_leaf(place); ++side) {
    const Place child = view_.child(place, side);
    const std::span within(std::ranges::lower_bound(spoilers, child.first),
                           std::ranges::lower_bound(spoilers, child.end));
    if (within.empty()) continue;
    path.push(child);
    repair_below(path, within, front);
    path.pop();
  }
  assemble(front, path);
  front.eliminate();
  repaired_at_[place.index] = entries_.size();
  front.append_matrix(entries_);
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
  for (Vertex v = place.first; v < place.separator_end; ++v) {
    if (closes(v)) front.isolate(front.boundary_size() + (v - place.first));
  }
}

}  // namespace byway::cells
