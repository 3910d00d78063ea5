// A road that is not on a pair's route leaves that route open, so only the route's own roads need a look. Trips that
// share their ends with others get all those detours from one tree for each origin; the rest take a query for each.
#include "engine/studies/critical.h"

#include <tuple>

#include "engine/core/error.h"
#include "engine/studies/ranking/origin_tree.h"
#include "engine/studies/ranking/stretches.h"
#include "engine/studies/threads.h"

namespace byway::studies {
namespace {

// A sweep costs about as much as the queries along one route, and a tree three times that, whatever the graph's size.
constexpr std::uint32_t kLeastTripsOfTree = 3;
constexpr std::uint32_t kLeastTripsOfSweep = 2;

/// For the distances to the destinations that are held at once. Each further batch grows the trees again.
constexpr std::size_t kBytesOfApproaches = std::size_t{512} << 20;

/// One rank's trips.
struct TripPlan {
  std::vector<NumberedTrip> by_trees;  ///< Sorted by destination.
  std::vector<const Trip*> by_queries;
};

bool stays_on_segment(const Trip& trip) {
  const auto segment = [](const Spot& spot) { return std::minmax({spot.vertex, spot.beyond.next}); };
  return trip.origin.beyond.is_set() && segment(trip.origin) == segment(trip.destination);
}

TripPlan plan_trips(std::span<const Trip> trips, const TripEnds& ends, bool allows_trees, const Team& team) {
  std::vector<std::uint32_t> leaving(ends.count());
  std::vector<std::uint32_t> arriving(ends.count());
  const auto may_share = [&](const Trip& trip, Vertex origin, Vertex destination) {
    return allows_trees && origin != kNoVertex && destination != kNoVertex && !stays_on_segment(trip);
  };
  for (const Trip& trip : trips) {
    const auto [origin, destination] = ends.of(trip);
    if (!may_share(trip, origin, destination)) continue;
    leaving[origin] = std::min(leaving[origin] + 1, kLeastTripsOfTree);
    arriving[destination] = std::min(arriving[destination] + 1, kLeastTripsOfSweep);
  }
  // The ends of the kind that there are more of are dealt out, and every rank works for those of the other kind.
  const bool deals_origins =
      std::ranges::count(leaving, kLeastTripsOfTree) > std::ranges::count(arriving, kLeastTripsOfSweep);
  std::vector<int> owner(ends.count(), -1);
  int next_owner = 0;
  int turn = 0;
  TripPlan plan;
  for (const Trip& trip : trips) {
    const auto [origin, destination] = ends.of(trip);
    if (may_share(trip, origin, destination) && leaving[origin] == kLeastTripsOfTree &&
        arriving[destination] == kLeastTripsOfSweep) {
      int& rank = owner[deals_origins ? origin : destination];
      if (rank < 0) rank = std::exchange(next_owner, (next_owner + 1) % team.size());
      if (rank == team.rank()) plan.by_trees.push_back({origin, destination, &trip});
    } else if (std::exchange(turn, (turn + 1) % team.size()) == team.rank()) {
      // In turn, as a file often has its long trips together.
      plan.by_queries.push_back(&trip);
    }
  }
  std::ranges::sort(plan.by_trees, {}, &NumberedTrip::destination);
  return plan;
}

/// One rank's work on its threads.
class TripWork {
 public:
  TripWork(const Setting& setting, int threads, Progress* progress)
      : setting_(setting), progress_(progress), threads_(threads), closers_(threads), trees_(threads) {}

  void run(std::span<const Trip> trips, const Team& team) {
    const TripEnds ends(setting_.catalog, trips);
    TripPlan plan = plan_trips(trips, ends, OriginTree::suits(setting_), team);
    if (progress_ != nullptr) progress_->expect(static_cast<double>(plan.by_trees.size() + plan.by_queries.size()));
    if (!plan.by_trees.empty()) run_trees(OpenGraph(setting_, ends), plan);
    for_each_on_threads(plan.by_queries.size(), threads_, [&](std::size_t i, int thread) {
      closer(thread).assess(*plan.by_queries[i]);
      advance(1);
    });
  }

  Tally tally() const {
    Tally sum;
    for (const std::unique_ptr<RouteCloser>& each : closers_) {
      if (each) sum.add(each->tally);
    }
    return sum;
  }

 private:
  void run_trees(const OpenGraph& graph, TripPlan& plan) {
    const std::size_t most =
        std::max<std::size_t>(kBytesOfApproaches / sizeof(std::uint32_t) / graph.ends.count(), kLeastTripsOfTree);
    std::vector<Vertex> destinations;
    for (std::span<NumberedTrip> rest = plan.by_trees; !rest.empty();) {
      destinations.clear();
      std::size_t size = 0;
      for (; size < rest.size(); ++size) {
        if (size > 0 && rest[size].destination == destinations.back()) continue;
        if (destinations.size() == most) break;
        destinations.push_back(rest[size].destination);
      }
      run_batch(graph, rest.first(size), destinations, plan.by_queries);
      rest = rest.subspan(size);
    }
    trees_.clear();
  }

  /// The trips of an origin that has too few in this batch go to `left_over`.
  void run_batch(const OpenGraph& graph, std::span<NumberedTrip> trips, std::span<const Vertex> destinations,
                 std::vector<const Trip*>& left_over) {
    const auto origin_of = &NumberedTrip::origin;
    std::ranges::sort(trips, {}, origin_of);
    std::vector<std::span<const NumberedTrip>> groups;
    for (std::span<const NumberedTrip> rest = trips; !rest.empty();) {
      const std::span<const NumberedTrip> group = std::ranges::equal_range(rest, rest.front().origin, {}, origin_of);
      if (group.size() >= kLeastTripsOfTree) {
        groups.push_back(group);
      } else {
        std::ranges::transform(group, std::back_inserter(left_over), &NumberedTrip::trip);
      }
      rest = rest.subspan(group.size());
    }
    if (groups.empty()) return;

    const auto tree = [&](int thread) -> OriginTree& {
      if (!trees_[thread]) trees_[thread] = std::make_unique<OriginTree>(setting_, graph, closer(thread));
      return *trees_[thread];
    };
    std::vector<Approach> approaches(destinations.size());
    for_each_on_threads(destinations.size(), threads_,
                        [&](std::size_t i, int thread) { approaches[i] = tree(thread).approach(destinations[i]); });
    for_each_on_threads(groups.size(), threads_, [&](std::size_t i, int thread) {
      tree(thread).assess(groups[i], approaches);
      advance(groups[i].size());
    });
  }

  RouteCloser& closer(int thread) {
    if (!closers_[thread]) closers_[thread] = std::make_unique<RouteCloser>(setting_);
    return *closers_[thread];
  }

  void advance(std::size_t trips) {
    if (progress_ != nullptr) progress_->advance(static_cast<double>(trips));
  }

  const Setting& setting_;
  Progress* progress_;
  int threads_;
  std::vector<std::unique_ptr<RouteCloser>> closers_;
  std::vector<std::unique_ptr<OriginTree>> trees_;
};

}  // namespace

LinkKind link_kind_named(std::string_view name) {
  if (name == "road") return LinkKind::kRoad;
  if (name == "edge") return LinkKind::kEdge;
  if (name == "stretch") return LinkKind::kStretch;
  throw UsageError("--by takes road, edge or stretch, not '{}'", name);
}

RankBy rank_measure_named(std::string_view name) {
  if (name == "cut-off") return RankBy::kCutOff;
  if (name == "added-cost") return RankBy::kAddedCost;
  throw UsageError("--rank-by takes cut-off or added-cost, not '{}'", name);
}

void Effect::add(Distance before, Distance after, std::uint64_t demand) {
  if (after <= before) return;
  if (after == kUnreachable) return add({.pairs_affected = 1, .pairs_cut_off = 1, .demand_cut_off = demand});
  add({.pairs_affected = 1, .largest_detour = after - before, .added_cost = Total{after - before} * demand});
}

void Effect::add(const Effect& other) {
  pairs_affected += other.pairs_affected;
  pairs_cut_off += other.pairs_cut_off;
  largest_detour = std::max(largest_detour, other.largest_detour);
  demand_cut_off += other.demand_cut_off;
  if (__builtin_add_overflow(added_cost, other.added_cost, &added_cost))
    throw Error("a road's added cost exceeds 128 bits; scale the demand down");
}

void require_exact_distances(const LabelSet& labels) {
  require_whole_file(labels.catalog(), "a ranking of roads");
  if (labels.traits().approximate || labels.traits().connectivity_only) {
    throw Error("a ranking of roads needs exact distances, which the {} scheme does not give; use --scheme cells",
                labels.traits().name);
  }
}

Criticality assess_roads(const LabelSet& labels, ClosedSet shared, std::span<const Trip> trips, const Team& team,
                         int threads, LinkKind by, Progress* progress) {
  require_exact_distances(labels);
  const Catalog& catalog = labels.catalog();
  const Setting setting(labels, std::move(shared), by);
  TripWork work(setting, threads, progress);
  work.run(trips, team);
  const Tally tally = work.tally().summed_over(team);

  Criticality result{.by = by, .unreachable_pairs = tally.unreachable_pairs};
  for (const auto& [link, effect] : tally.effects) {
    const Leg leg = setting.links.leg_of(link);
    result.roads.push_back({leg.ends(catalog), {leg}, effect});
  }
  sort_by_ids(catalog, result.roads);
  if (by == LinkKind::kStretch) result.roads = join_equal_effects(catalog, result.roads);
  return result;
}

void rank_roads(std::vector<RoadImpact>& roads, RankBy measure) {
  std::ranges::stable_sort(roads, std::greater(), [&](const RoadImpact& impact) {
    const Effect& effect = impact.effect;
    const Total first = measure == RankBy::kCutOff ? effect.demand_cut_off : effect.added_cost;
    return std::tuple(first, effect.demand_cut_off, effect.added_cost);
  });
}

}  // namespace byway::studies
