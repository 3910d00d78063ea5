#include "engine/schemes/cells/query/rim.h"

#include <utility>

#include "engine/schemes/cells/query/scratch.h"

namespace byway::cells {

bool RimFinder::is_flood(const Closures& closures) {
  constexpr std::size_t kSmallestFlood = 32;
  constexpr std::size_t kSamples = 16;
  const std::vector<Vertex>& vertices = closures.vertices;
  if (vertices.size() < kSmallestFlood) return false;
  std::size_t side_by_side = 0;
  for (std::size_t sample = 0; sample < kSamples; ++sample) {
    const std::size_t i = sample * vertices.size() / kSamples;
    side_by_side += vertices[i] + 1 == vertices[i + 1] ? 1 : 0;
  }
  return side_by_side >= kSamples / 4;
}

[[gnu::flatten]] void RimFinder::find(const Closures& closures, Closures& rim) {
  mark(closures.vertices);
  const ArcArrays& arcs = view_.arcs[kBackward];
  for (const auto [first, size] : runs_) {
    for (Vertex i = 0; i < size + kLineEntries; i += kLineEntries) arcs.first_arc.prefetch(first + std::min(i, size));
  }
  for (const auto [first, size] : runs_) {
    const std::uint64_t end = std::min<std::uint64_t>(arcs.first_arc[first + size], arcs.neighbour.size());
    for (std::uint64_t arc = arcs.first_arc[first] / kLineEntries * kLineEntries; arc < end; arc += kLineEntries)
      arcs.neighbour.prefetch(arc);
  }
  rim.clear();
  for (const Run run : runs_) append_rim(run, rim.vertices);
  for (const ClosedLink& link : closures.links) {
    if (!is_closed(link.tail) && !is_closed(link.head)) rim.links.push_back(link);
  }
}

void RimFinder::mark(std::span<const Vertex> vertices) {
  closed_.resize(view_.vertex_count / 64 + 1);
  for (const Run run : runs_) {
    for (Vertex word = run.first / 64; word <= (run.first + run.size) / 64; ++word) closed_[word] = 0;
  }
  runs_.clear();
  for (std::size_t begin = 0, end = 0; begin < vertices.size(); begin = end) {
    const auto reaches = [&](std::size_t i) {
      return i < vertices.size() && vertices[i] - vertices[begin] == i - begin;
    };
    for (constexpr std::size_t kLeap = 8; reaches(end + kLeap);) end += kLeap;
    while (reaches(end)) ++end;
    runs_.push_back({vertices[begin], static_cast<Vertex>(end - begin)});
  }
  for (const auto [first, size] : runs_) {
    for (Vertex v = first; v < first + size;) {
      const Vertex bits = std::min(64 - v % 64, first + size - v);
      closed_[v / 64] |= ~std::uint64_t{0} >> (64 - bits) << v % 64;
      v += bits;
    }
  }
}

// Neither loop branches on a degree or on what is closed.
void RimFinder::append_rim(Run run, std::vector<Vertex>& rim) {
  const ArcArrays& arcs = view_.arcs[kBackward];
  const std::span<const ArcIndex> firsts = arcs.first_arc.slice(run.first, run.size + 1);
  const std::span<const Vertex> tails = arcs.neighbour.slice(firsts.front(), ArcIndex{firsts.back() - firsts.front()});
  grow_to(open_before_, tails.size() + 1);
  ArcIndex* const open_before = open_before_.data();
  const Vertex last_vertex = view_.vertex_count - 1;
  const std::uint64_t* const closed = closed_.data();
  ArcIndex open = 0;
  for (std::size_t a = 0; a < tails.size(); ++a) {
    const Vertex tail = std::min(tails[a], last_vertex);
    open += static_cast<ArcIndex>(~closed[tail / 64] >> tail % 64 & 1);
    open_before[a + 1] = open;
  }
  if (open == 0) return;
  std::size_t count = rim.size();
  rim.resize(count + run.size);
  ArcIndex before = 0;
  for (Vertex i = 0; i < run.size; ++i) {
    const ArcIndex after = open_before[std::min<std::size_t>(firsts[i + 1] - firsts.front(), tails.size())];
    rim[count] = run.first + i;
    count += after != std::exchange(before, after) ? 1 : 0;
  }
  rim.resize(count);
}

}  // namespace byway::cells
