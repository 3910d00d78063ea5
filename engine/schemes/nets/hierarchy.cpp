#include "engine/schemes/nets/hierarchy.h"

#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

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

struct Nearby {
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
/// point. A rank knows the nearest point only for its share of the vertices. The uncovered vertices of a run of the
/// order are the candidates of a batch. Their balls are searched on all ranks, and only their rivalries are settled in
/// turn; then the winners' balls go to the ranks that own the vertices in them.
class GreedyCover {
 public:
  GreedyCover(const Graph& graph, const Team& team)
      : graph_(graph),
        team_(team),
        mine_(team.share_of(graph.vertex_count())),
        order_(graph.vertex_count()),
        place_in_batch_(graph.vertex_count(), kNoVertex),
        nearest_(mine_.size(), {kNoLimit, kNoVertex}),
        seen_(std::vector<bool>(graph.vertex_count())) {
    std::iota(order_.begin(), order_.end(), Vertex{0});
    Random(1).shuffle(order_);
    for (Vertex turn = 0; turn < order_.size(); ++turn) {
      if (order_[turn] >= mine_.begin && order_[turn] < mine_.end) my_turns_.push_back(turn);
    }
    for (int rank = 0; rank < team.size(); ++rank) share_ends_.push_back(team.share_of(order_.size(), rank).end);
  }

  /// For each vertex of this rank's share.
  const std::vector<Nearby>& nearest() const { return nearest_; }

  void refine(Hops radius) {
    if (radius == 0) {
      for (std::size_t i = 0; i < nearest_.size(); ++i) nearest_[i] = {0, static_cast<Vertex>(mine_.begin + i)};
      return;
    }
    // What the earlier turns left uncovered is scattered, so a run a few times as long has few rivals in it.
    constexpr std::size_t kGrowth = 3;
    auto next = my_turns_.begin();
    for (std::size_t end = 1; end < kGrowth * order_.size(); end *= kGrowth) {
      poll_interrupt();
      std::vector<Vertex> batch;
      for (; next != my_turns_.end() && *next < end; ++next) {
        if (nearest_[order_[*next] - mine_.begin].hops > radius) batch.push_back(*next);
      }
      batch = team_.all_gather(batch);
      std::ranges::sort(batch);
      for (Vertex& candidate : batch) candidate = order_[candidate];
      if (!batch.empty()) choose_from(batch, radius);
    }
  }

 private:
  /// Two places in a batch whose candidates cover each other.
  struct Rivalry {
    Vertex later;
    Vertex earlier;
  };

  struct Offer {
    Vertex vertex;
    Nearby point;
  };

  void choose_from(std::span<const Vertex> batch, Hops radius) {
    const Share searched = team_.share_of(batch.size());
    std::vector<std::vector<Nearby>> balls(searched.size());
    tbb::parallel_for(std::size_t{0}, balls.size(), [&](std::size_t i) {
      balls[i] = ball_around(graph_, batch[searched.begin + i], radius, seen_.local());
    });

    std::vector<Rivalry> rivalries;
    for (Vertex place = 0; place < batch.size(); ++place) place_in_batch_[batch[place]] = place;
    for (auto place = static_cast<Vertex>(searched.begin); place < searched.end; ++place) {
      for (const Nearby& member : balls[place - searched.begin]) {
        if (place_in_batch_[member.vertex] < place) rivalries.push_back({place, place_in_batch_[member.vertex]});
      }
    }
    for (const Vertex candidate : batch) place_in_batch_[candidate] = kNoVertex;

    std::vector<bool> is_chosen(batch.size(), true);
    for (const Rivalry rivalry : team_.all_gather(rivalries)) {
      if (is_chosen[rivalry.earlier]) is_chosen[rivalry.later] = false;
    }

    std::vector<std::vector<Offer>> offers(team_.size());
    for (std::size_t place = searched.begin; place < searched.end; ++place) {
      if (!is_chosen[place]) continue;
      for (const Nearby& member : balls[place - searched.begin]) {
        const auto owner = std::ranges::upper_bound(share_ends_, member.vertex) - share_ends_.begin();
        offers[owner].push_back({member.vertex, {member.hops, batch[place]}});
      }
    }
    accept(offers);
  }

  void accept(const std::vector<std::vector<Offer>>& offers_by_owner) {
    std::vector<std::span<const std::byte>> outgoing;
    outgoing.reserve(offers_by_owner.size());
    for (const std::vector<Offer>& offers : offers_by_owner) outgoing.push_back(std::as_bytes(std::span(offers)));
    for (const Bytes& message : team_.exchange(outgoing)) {
      for (const Offer& offer : from_bytes<Offer>(message)) {
        Nearby& nearest = nearest_[offer.vertex - mine_.begin];
        nearest = std::min(nearest, offer.point);
      }
    }
  }

  const Graph& graph_;
  const Team& team_;
  Share mine_;
  std::vector<std::uint64_t> share_ends_;
  std::vector<Vertex> order_;
  std::vector<Vertex> my_turns_;  ///< The places in `order_` of this rank's vertices, ascending.
  std::vector<Vertex> place_in_batch_;
  std::vector<Nearby> nearest_;
  tbb::enumerable_thread_specific<std::vector<bool>> seen_;
};

struct Child {
  Vertex vertex;
  PointIndex parent;
};

/// Puts `points` in the order of their parents, each parent first among its children.
std::vector<Vertex> group_by_parent(const std::vector<Child>& points, Net& above) {
  above.first_child.assign(above.vertex.size() + 1, 0);
  for (const Child point : points) ++above.first_child[point.parent + 1];
  std::partial_sum(above.first_child.begin(), above.first_child.end(), above.first_child.begin());

  std::vector<Vertex> grouped(points.size());
  std::vector<PointIndex> last_child = above.first_child;
  for (const auto [vertex, parent] : points) {
    grouped[above.vertex[parent] == vertex ? above.first_child[parent] : ++last_child[parent]] = vertex;
  }
  return grouped;
}

}  // namespace

Hierarchy Hierarchy::of(const Graph& graph, const Team& team) {
  Hierarchy hierarchy{.diameter_bound = bound_diameter(graph)};
  std::vector<Net>& nets = hierarchy.nets;
  nets.resize(std::bit_width(hierarchy.diameter_bound) + 1);

  GreedyCover cover(graph, team);
  const Share mine = team.share_of(graph.vertex_count());
  std::vector<PointIndex> index_of(graph.vertex_count());
  for (std::size_t level = nets.size(); level-- > 0;) {
    cover.refine(cover_radius(level));
    const bool is_top = level + 1 == nets.size();
    std::vector<Child> points;
    for (std::size_t i = 0; i < mine.size(); ++i) {
      if (cover.nearest()[i].hops > 0) continue;
      points.push_back({static_cast<Vertex>(mine.begin + i), is_top ? 0 : nets[level + 1].stand_in[i].point});
    }
    points = team.all_gather(points);

    Net& net = nets[level];
    if (is_top) {
      for (const Child point : points) net.vertex.push_back(point.vertex);
    } else {
      net.vertex = group_by_parent(points, nets[level + 1]);
    }
    for (PointIndex point = 0; point < net.vertex.size(); ++point) index_of[net.vertex[point]] = point;
    net.stand_in.reserve(mine.size());
    for (const Nearby nearest : cover.nearest()) net.stand_in.push_back({index_of[nearest.vertex], nearest.hops});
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
