// A road that is not on a pair's route leaves that route open, so only the route's own roads need a query each.
#include "engine/studies/critical.h"

#include <tuple>
#include <unordered_map>

#include "engine/core/error.h"
#include "engine/parallel/interrupt.h"
#include "engine/studies/threads.h"

namespace byway::studies {
namespace {

/// For each vertex, the roads that it keeps when dead ends are pruned again and again; below 2 if it is pruned itself.
std::vector<std::uint32_t> degrees_without_dead_ends(const Catalog& catalog) {
  const Neighbours neighbours(catalog.vertex_count(), list_roads(catalog));
  std::vector<std::uint32_t> degree(catalog.vertex_count());
  std::vector<Vertex> dead_ends;
  for (Vertex v = 0; v < catalog.vertex_count(); ++v) {
    degree[v] = static_cast<std::uint32_t>(neighbours.of(v).size());
    if (degree[v] == 1) dead_ends.push_back(v);
  }
  while (!dead_ends.empty()) {
    const Vertex v = dead_ends.back();
    dead_ends.pop_back();
    for (const Vertex next : neighbours.of(v)) {
      if (degree[next] > 1 && --degree[next] == 1) dead_ends.push_back(next);
    }
  }
  return degree;
}

class Tally {
 public:
  void add(const RoadImpact& impact) {
    RoadImpact& sum = sums_[std::uint64_t{impact.road.u} << 32 | impact.road.v];
    sum.road = impact.road;
    sum.pairs_affected += impact.pairs_affected;
    sum.pairs_cut_off += impact.pairs_cut_off;
    sum.largest_detour = std::max(sum.largest_detour, impact.largest_detour);
    sum.demand_cut_off += impact.demand_cut_off;
    if (__builtin_add_overflow(sum.added_cost, impact.added_cost, &sum.added_cost))
      throw Error("a road's added cost exceeds 128 bits; scale the demand down");
  }

  void append_to(std::vector<RoadImpact>& impacts) const {
    for (const auto& [key, sum] : sums_) impacts.push_back(sum);
  }

 private:
  std::unordered_map<std::uint64_t, RoadImpact> sums_;
};

/// One thread's part of the work.
class Assessor {
 public:
  Assessor(const LabelSet& labels, const ClosedSet& shared, const Scenario& scenario,
           std::span<const std::uint32_t> degree)
      : labels_(labels), shared_(shared), degree_(degree), decoder_(scenario.decoder()) {}

  void assess(const Trip& trip) {
    Query usual;
    usual.set_ends(trip.origin, trip.destination);
    const Route route = decoder_->route(usual);
    if (route.distance == kUnreachable) ++unreachable_pairs;
    const std::vector<Vertex>& path = route.vertices;
    Distance distance = 0;
    for (std::size_t i = 1; i < path.size(); ++i) {
      // If a path can pass a vertex only by two roads, closing either has the same effect.
      const bool continues_chain =
          i > 1 && degree_[path[i - 1]] == 2 && degree_[path[i - 2]] >= 2 && degree_[path[i]] >= 2;
      const Road road{path[i - 1], path[i]};
      if (!continues_chain) distance = distance_without(trip, road);
      if (distance > route.distance) record(trip, road, route.distance, distance);
    }
  }

  Tally tally;
  std::uint64_t unreachable_pairs = 0;

 private:
  Distance distance_without(const Trip& trip, Road road) {
    poll_interrupt();
    closed_.clear();
    close_road(labels_.catalog(), road, closed_);
    query_.set_ends(trip.origin, trip.destination);
    labels_.resolve(closed_, shared_, query_.closures);
    return decoder_->distance(query_);
  }

  void record(const Trip& trip, Road road, Distance before, Distance after) {
    if (labels_.catalog().id_index(road.u) > labels_.catalog().id_index(road.v)) std::swap(road.u, road.v);
    if (after == kUnreachable) {
      tally.add({.road = road, .pairs_affected = 1, .pairs_cut_off = 1, .demand_cut_off = trip.demand});
    } else {
      const Distance detour = after - before;
      tally.add(
          {.road = road, .pairs_affected = 1, .largest_detour = detour, .added_cost = Total{detour} * trip.demand});
    }
  }

  const LabelSet& labels_;
  const ClosedSet& shared_;
  std::span<const std::uint32_t> degree_;
  std::unique_ptr<Decoder> decoder_;
  ClosedSet closed_;
  Query query_;
};

}  // namespace

void require_exact_distances(const LabelSet& labels) {
  require_whole_file(labels.catalog(), "a ranking of roads");
  if (labels.traits().approximate || labels.traits().connectivity_only) {
    throw Error("a ranking of roads needs exact distances, which the {} scheme does not give; use --scheme cells",
                labels.traits().name);
  }
}

Criticality assess_roads(const LabelSet& labels, ClosedSet shared, std::span<const Trip> trips, const Team& team,
                         int threads) {
  require_exact_distances(labels);
  const Catalog& catalog = labels.catalog();
  const std::unique_ptr<Scenario> scenario = labels.prepare(shared);
  const std::vector<std::uint32_t> degree = degrees_without_dead_ends(catalog);

  // Trips are dealt out in turn, as a file often has its long ones together.
  std::vector<std::unique_ptr<Assessor>> assessors(threads);
  const std::size_t turns = (trips.size() + team.size() - 1 - team.rank()) / team.size();
  for_each_on_threads(turns, threads, [&](std::size_t turn, int thread) {
    if (!assessors[thread]) assessors[thread] = std::make_unique<Assessor>(labels, shared, *scenario, degree);
    assessors[thread]->assess(trips[turn * team.size() + team.rank()]);
  });

  Criticality result;
  std::vector<RoadImpact> impacts;
  for (const std::unique_ptr<Assessor>& assessor : assessors) {
    if (!assessor) continue;
    assessor->tally.append_to(impacts);
    result.unreachable_pairs += assessor->unreachable_pairs;
  }
  result.unreachable_pairs = team.sum(result.unreachable_pairs);
  Tally tally;
  for (int rank = 0; rank < team.size(); ++rank) {
    std::vector<RoadImpact> theirs;
    if (rank == team.rank()) theirs.swap(impacts);
    team.broadcast(theirs, rank);
    for (const RoadImpact& impact : theirs) tally.add(impact);
  }
  tally.append_to(result.roads);
  std::ranges::sort(result.roads, {}, [&](const RoadImpact& impact) {
    return std::pair(catalog.id_index(impact.road.u), catalog.id_index(impact.road.v));
  });
  return result;
}

void rank_roads(std::vector<RoadImpact>& roads, RankBy measure) {
  std::ranges::stable_sort(roads, std::greater(), [&](const RoadImpact& impact) {
    const Total first = measure == RankBy::kCutOff ? impact.demand_cut_off : impact.added_cost;
    return std::tuple(first, impact.demand_cut_off, impact.added_cost);
  });
}

}  // namespace byway::studies
