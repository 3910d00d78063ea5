#include "engine/graph/closures.h"

#include <tuple>
#include <utility>

#include "engine/core/sort.h"

namespace byway {
namespace {

std::pair<Vertex, Vertex> ends(const ClosedLink& link) { return {link.tail, link.head}; }

}  // namespace

const ClosedLink* Closures::find_link(Vertex tail, Vertex head) const {
  const auto found = std::ranges::lower_bound(links, std::pair(tail, head), {}, ends);
  return found != links.end() && found->tail == tail && found->head == head ? &*found : nullptr;
}

bool Closures::is_two_way() const {
  return std::ranges::all_of(links, [&](const ClosedLink& link) {
    const ClosedLink* opposite = find_link(link.head, link.tail);
    return opposite != nullptr && opposite->remaining == link.remaining;
  });
}

void Closures::normalize() {
  sort_distinct(vertices);
  std::sort(links.begin(), links.end(), [](const ClosedLink& a, const ClosedLink& b) {
    return std::tie(a.tail, a.head, b.remaining) < std::tie(b.tail, b.head, a.remaining);
  });
  links.erase(std::ranges::unique(links, {}, ends).begin(), links.end());
  if (parallel_arcs.size() < 2) return;
  std::sort(parallel_arcs.begin(), parallel_arcs.end(), [](const ChangedArc& a, const ChangedArc& b) {
    return std::tie(a.arc, b.weight) < std::tie(b.arc, a.weight);
  });
  parallel_arcs.erase(std::ranges::unique(parallel_arcs, {}, &ChangedArc::arc).begin(), parallel_arcs.end());
}

void Closures::add(const Closures& others) {
  vertices.insert(vertices.end(), others.vertices.begin(), others.vertices.end());
  links.insert(links.end(), others.links.begin(), others.links.end());
  parallel_arcs.insert(parallel_arcs.end(), others.parallel_arcs.begin(), others.parallel_arcs.end());
  normalize();
}

}  // namespace byway
