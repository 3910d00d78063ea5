// The rival of `nets`: a breadth-first search of a symmetric graph, which keeps its memory between queries.
#pragma once

#include <array>
#include <vector>

#include "engine/graph/graph.h"
#include "engine/labels/labels.h"

namespace byway::bench {

/// It marks a byte for each vertex, and stops at the first arc that joins the two ends.
class BreadthFirst {
 public:
  /// With `from_both_ends`, the side with the smaller frontier takes the next layer.
  BreadthFirst(const Graph& graph, bool from_both_ends)
      : graph_(graph), from_both_ends_(from_both_ends), marks_(graph.vertex_count()) {
    for (Side& side : sides_) side.queue.resize(std::size_t{graph.vertex_count()} + 1);
  }

  Distance distance(const Query& query) {
    if (query.closures.closes(query.source) || query.closures.closes(query.target)) return kUnreachable;
    if (query.source == query.target) return 0;
    std::ranges::fill(marks_, Mark::kUnseen);
    for (const Vertex closed : query.closures.vertices) marks_[closed] = Mark::kClosed;
    start(sides_[0], query.source);
    start(sides_[1], query.target);
    for (Distance hops = 1; sides_[0].frontier() > 0 && sides_[1].frontier() > 0; ++hops) {
      const std::size_t turn = from_both_ends_ && sides_[1].frontier() < sides_[0].frontier() ? 1 : 0;
      if (meets_in_next_layer(sides_[turn], sides_[1 - turn].mark, query.closures)) return hops;
    }
    return kUnreachable;
  }

 private:
  enum class Mark : std::uint8_t { kUnseen, kClosed, kFromSource, kFromTarget };

  struct Side {
    Mark mark;
    std::vector<Vertex> queue;
    std::size_t layer_begin = 0;
    std::size_t layer_end = 0;

    std::size_t frontier() const { return layer_end - layer_begin; }
  };

  void start(Side& side, Vertex vertex) {
    marks_[vertex] = side.mark;
    side.queue[0] = vertex;
    side.layer_begin = 0;
    side.layer_end = 1;
  }

  // Whether a head is new cannot be predicted, so nothing branches on it.
  bool meets_in_next_layer(Side& side, Mark other, const Closures& closures) {
    const bool check_roads = !closures.links.empty();
    std::size_t end = side.layer_end;
    for (const Vertex tail : std::span(side.queue).subspan(side.layer_begin, side.frontier())) {
      for (const ArcIndex a : graph_.arcs_from(tail)) {
        const Vertex head = graph_.head[a];
        if (check_roads && closures.find_link(tail, head) != nullptr) continue;
        const Mark mark = marks_[head];
        if (mark == other) return true;
        marks_[head] = mark == Mark::kUnseen ? side.mark : mark;
        side.queue[end] = head;
        end += static_cast<std::size_t>(mark == Mark::kUnseen);
      }
    }
    side.layer_begin = std::exchange(side.layer_end, end);
    return false;
  }

  const Graph& graph_;
  bool from_both_ends_;
  std::vector<Mark> marks_;
  std::array<Side, 2> sides_{{{.mark = Mark::kFromSource}, {.mark = Mark::kFromTarget}}};
};

}  // namespace byway::bench
