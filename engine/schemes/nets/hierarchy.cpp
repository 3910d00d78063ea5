#include "engine/schemes/nets/hierarchy.h"

#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

#include <atomic>
#include <bit>
#include <cmath>
#include <numeric>

#include "engine/core/error.h"
#include "engine/core/random.h"
#include "engine/parallel/interrupt.h"
#include "engine/schemes/nets/scales.h"

namespace byway::nets {
namespace {

constexpr Hops kNoLimit = std::numeric_limits<Hops>::max();

struct alignas(8) Nearby {
  Hops hops;
  Vertex vertex;

  auto operator<=>(const Nearby&) const = default;
};

/// Breadth first. `seen` is all false before and after.
std::vector<Nearby> ball_around(const Graph& graph, Vertex centre, Hops radius, std::vector<bool>& seen) {
  std::vector<Nearby> ball{{0, centre}};
  seen[centre] = true;
  for (std::size_t next = 0; next < ball.size() && ball[next].hops < radius; ++next) {
    const Nearby from = ball[next];
    for (const ArcIndex a : graph.arcs_from(from.vertex)) {
      if (seen[graph.head[a]]) continue;
      seen[graph.head[a]] = true;
      ball.push_back({from.hops + 1, graph.head[a]});
    }
  }
  for (const Nearby& member : ball) seen[member.vertex] = false;
  return ball;
}

Hops bound_diameter(const Graph& graph) {
  std::vector<bool> seen(graph.vertex_count());
  std::vector<bool> measured(graph.vertex_count());
  Distance bound = 0;
  for (Vertex root = 0; root < graph.vertex_count(); ++root) {
    if (measured[root]) continue;
    const std::vector<Nearby> component = ball_around(graph, root, kNoLimit, seen);
    for (const Nearby& member : component) measured[member.vertex] = true;
    bound = std::max(bound, std::min<Distance>(Distance{2} * component.back().hops, component.size() - 1));
  }
  return narrow<std::int32_t>(bound);
}

/// The greedy rule of fact 1, coarse to fine: in a fixed random order, each vertex that is still uncovered becomes a
/// point. The candidates of a batch search their balls in parallel, and only their rivalries are settled in turn.
class GreedyCover {
 public:
  explicit GreedyCover(const Graph& graph)
      : graph_(graph),
        order_(graph.vertex_count()),
        place_in_batch_(graph.vertex_count(), kNoVertex),
        nearest_(graph.vertex_count()),
        seen_(std::vector<bool>(graph.vertex_count())) {
    std::iota(order_.begin(), order_.end(), Vertex{0});
    Random(1).shuffle(order_);
    for (auto& point : nearest_) point.store({kNoLimit, kNoVertex}, std::memory_order_relaxed);
  }

  Nearby nearest(Vertex vertex) const { return nearest_[vertex].load(std::memory_order_relaxed); }

  void refine(Hops radius) {
    // A batch that is small beside the points already chosen has few rivals, whose searches would be wasted.
    constexpr std::size_t kPointsPerCandidate = 4;
    std::size_t chosen = 0;
    for (auto next = order_.begin(); next != order_.end();) {
      std::vector<Candidate> batch;
      for (; next != order_.end() && batch.size() <= chosen / kPointsPerCandidate; ++next) {
        if (nearest(*next).hops <= radius) continue;
        place_in_batch_[*next] = static_cast<Vertex>(batch.size());
        batch.push_back({.vertex = *next});
      }
      chosen += choose_from(batch, radius);
    }
  }

 private:
  struct Candidate {
    Vertex vertex;
    std::vector<Nearby> ball;
    std::vector<Vertex> earlier_rivals;  ///< Places in the batch.
    bool chosen = false;
  };

  std::size_t choose_from(std::vector<Candidate>& batch, Hops radius) {
    poll_interrupt();
    tbb::parallel_for(std::size_t{0}, batch.size(), [&](std::size_t place) {
      Candidate& candidate = batch[place];
      candidate.ball = ball_around(graph_, candidate.vertex, radius, seen_.local());
      for (const Nearby& member : candidate.ball) {
        if (place_in_batch_[member.vertex] < place) candidate.earlier_rivals.push_back(place_in_batch_[member.vertex]);
      }
    });
    for (Candidate& candidate : batch) {
      place_in_batch_[candidate.vertex] = kNoVertex;
      candidate.chosen =
          std::ranges::none_of(candidate.earlier_rivals, [&](Vertex rival) { return batch[rival].chosen; });
    }
    std::erase_if(batch, [](const Candidate& candidate) { return !candidate.chosen; });
    tbb::parallel_for(std::size_t{0}, batch.size(), [&](std::size_t place) {
      for (const Nearby& member : batch[place].ball) offer(member.vertex, {member.hops, batch[place].vertex});
    });
    return batch.size();
  }

  void offer(Vertex vertex, Nearby point) {
    Nearby known = nearest(vertex);
    while (point < known && !nearest_[vertex].compare_exchange_weak(known, point, std::memory_order_relaxed)) {
    }
  }

  const Graph& graph_;
  std::vector<Vertex> order_;
  std::vector<Vertex> place_in_batch_;
  std::vector<std::atomic<Nearby>> nearest_;
  tbb::enumerable_thread_specific<std::vector<bool>> seen_;
};

/// Puts `points` in the order of their parents, each parent first among its children.
std::vector<Vertex> group_by_parent(const std::vector<Vertex>& points, Net& above) {
  above.first_child.assign(above.vertex.size() + 1, 0);
  for (const Vertex point : points) ++above.first_child[above.stand_in[point].point + 1];
  std::partial_sum(above.first_child.begin(), above.first_child.end(), above.first_child.begin());

  std::vector<Vertex> grouped(points.size());
  std::vector<PointIndex> last_child = above.first_child;
  for (const Vertex point : points) {
    const StandIn parent = above.stand_in[point];
    grouped[parent.offset == 0 ? above.first_child[parent.point] : ++last_child[parent.point]] = point;
  }
  return grouped;
}

}  // namespace

Hierarchy Hierarchy::of(const Graph& graph) {
  Hierarchy hierarchy{.diameter_bound = bound_diameter(graph)};
  std::vector<Net>& nets = hierarchy.nets;
  nets.resize(std::bit_width(hierarchy.diameter_bound) + 1);

  GreedyCover cover(graph);
  std::vector<PointIndex> index_of(graph.vertex_count());
  for (std::size_t level = nets.size(); level-- > 0;) {
    cover.refine(cover_radius(level));
    Net& net = nets[level];
    for (Vertex vertex = 0; vertex < graph.vertex_count(); ++vertex) {
      if (cover.nearest(vertex).hops == 0) net.vertex.push_back(vertex);
    }
    if (level + 1 < nets.size()) net.vertex = group_by_parent(net.vertex, nets[level + 1]);

    for (PointIndex point = 0; point < net.vertex.size(); ++point) index_of[net.vertex[point]] = point;
    net.stand_in.reserve(graph.vertex_count());
    for (Vertex vertex = 0; vertex < graph.vertex_count(); ++vertex) {
      const Nearby nearest = cover.nearest(vertex);
      net.stand_in.push_back({index_of[nearest.vertex], nearest.hops});
    }
  }
  return hierarchy;
}

double Hierarchy::doubling_dimension() const {
  // The ratio of two small nets is mostly chance. Further components keep a point on every level, and are left out.
  constexpr double kFewestPoints = 16;
  const auto points_on = [&](std::size_t level) {
    return static_cast<double>(nets[level].vertex.size() - nets.back().vertex.size() + 1);
  };
  double factor = 1;
  for (std::size_t level = 1; level < nets.size() && (level == 1 || points_on(level) >= kFewestPoints); ++level) {
    factor = std::max(factor, points_on(level - 1) / points_on(level));
  }
  return std::log2(factor);
}

}  // namespace byway::nets
