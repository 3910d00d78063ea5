#include "engine/schemes/planar/planner.h"

#include <unordered_set>

#include "engine/core/error.h"
#include "engine/core/sort.h"
#include "engine/schemes/planar/failure_free.h"
#include "engine/schemes/planar/fault_label.h"
#include "engine/schemes/planar/safety.h"

namespace byway::planar {
namespace {

/// After this many searches, a query takes in all its closures at once: a wall would otherwise cost a search a brick.
/// Without spans a plan seems to meet every closure near it, so that later searches save little.
constexpr int kMostLazySearches = 6;
constexpr int kMostLazySearchesWithoutSpans = 1;

/// The closed vertices and the ends of the closed roads.
std::vector<Place> faults_of(std::span<const Obstacle> obstacles) {
  std::vector<Place> faults;
  faults.reserve(2 * obstacles.size());
  for (const Obstacle& obstacle : obstacles) faults.insert(faults.end(), {obstacle.from, obstacle.to});
  sort_distinct(faults);
  return faults;
}

/// One search of the sketch, under the obstacles taken in so far.
class Search {
 public:
  Search(const LabelReader& labels, Sketch& sketch, Place source, Place target, std::span<const Obstacle> obstacles)
      : labels_(labels),
        sketch_(sketch),
        source_(source),
        target_(target),
        faults_(faults_of(obstacles)),
        safety_(labels, obstacles, faults_) {
    sketch_.clear();
    for (const Obstacle& obstacle : obstacles) {
      if (obstacle.is_vertex()) sketch_.close(obstacle.from);
    }
    for (const auto& [from, to, remaining] : obstacles) {
      if (from == to) continue;
      closed_roads_.emplace_back(from, to);
      if (to == from + 1) sketch_.cut_below(from);
      if (remaining != kUnreachable) sketch_.add_edge({StepKind::kLink, from, to, remaining});
    }
    std::ranges::sort(closed_roads_);
  }

  Plan run(Distance good_enough) && {
    for (const Place terminal : {source_, target_}) {
      if (sketch_.admit(terminal)) add_label(terminal);
    }
    for (const Place fault : faults_) {
      if (sketch_.admit(fault)) add_label(fault);
    }
    best_ = sketch_.shortest_path(source_, target_);
    if (best_.length <= good_enough) return std::move(best_);

    std::vector<NetPoint> points;
    for (const Place fault : faults_) append_net_points(labels_, fault, points);
    for (int rank = NetPoint::kCoarsest; rank >= 0 && best_.length > good_enough; --rank) {
      bool grown = false;
      for (const NetPoint& point : points) {
        if (point.rank != rank || !sketch_.admit(point.place) || !may_shorten(point.place)) continue;
        add_label(point.place);
        grown = true;
      }
      if (grown) best_ = sketch_.shortest_path(source_, target_);
    }
    return std::move(best_);
  }

 private:
  /// False if, even with nothing closed, every path through `place` is longer than the best so far.
  bool may_shorten(Place place) const {
    return best_.length == kUnreachable || may_lie_within(labels_, source_, place, target_, best_.length);
  }

  /// The safe edges of L(place).
  void add_label(Place place) {
    for (const Membership& membership : labels_.memberships(place)) add_edge_set(place, membership, place);
    sheets_.clear();
    append_sheets(labels_, place, sheets_);
    for (const RegionIndex sheet : sheets_) {
      if (added_sheets_.insert(sheet).second) add_sheet(sheet);
    }
  }

  void add_sheet(RegionIndex index) {
    const Region& region = labels_.region(index);
    Slot slot = region.first_apex_slot;
    for (const Place apex : labels_.apices(region)) add_edge_set(apex, {index, slot++}, kNoPlace);
    for (const Link& link : labels_.links(region)) {
      const auto from = static_cast<Place>(std::min(link.from, link.to));
      const auto to = static_cast<Place>(std::max(link.from, link.to));
      if (std::ranges::binary_search(closed_roads_, std::pair(from, to))) continue;
      sketch_.add_edge({StepKind::kLink, from, to, link.weight});
    }
  }

  /// `origin` is as for `Safety::is_safe`.
  void add_edge_set(Place place, const Membership& membership, Place origin) {
    const Region& region = labels_.region(membership.region);
    const Safety::Threats* threats = safety_.threats_in(membership.region);
    const Connections connections = labels_.connections(membership.slot);
    for (std::size_t index = 0; index < connections.rows.count; ++index) {
      const Distance length = connections.length[index];
      if (length >= best_.length) continue;
      const auto portal = static_cast<Portal>(connections.portal[index]);
      const Place end = labels_.place_of(region, portal);
      const Step step{StepKind::kToPortal, place, end, length, membership, portal};
      if (threats != nullptr &&
          !(labels_.has_spans() && Safety::is_clear(*threats, step, labels_.addresses(connections)[index]))) {
        if (portal >= region.first_apex_portal()) continue;
        const Safety::TailThreats& on_tail = threats->on_tails[region.tail_of(portal)];
        if (!safety_.is_safe(on_tail, origin, labels_.position(end).depth, length)) continue;
      }
      sketch_.add_edge(step);
    }
  }

  const LabelReader& labels_;
  Sketch& sketch_;
  Place source_;
  Place target_;
  std::vector<Place> faults_;
  Safety safety_;
  std::vector<std::pair<Place, Place>> closed_roads_;
  std::unordered_set<RegionIndex> added_sheets_;
  std::vector<RegionIndex> sheets_;
  Plan best_;
};

}  // namespace

Plan Planner::plan(const Query& query) {
  const Closures& closures = query.closures;
  require_two_way(closures, "planar");
  closures_taken_ = 0;
  if (closures.closes(query.source) || closures.closes(query.target)) return {};
  const Place source = labels_.place_of(query.source);
  const Place target = labels_.place_of(query.target);
  Plan plan = failure_free_plan(labels_, source, target);
  if (closures.empty() || plan.steps.empty()) return plan;

  const Distance good_enough = labels_.tolerances().acceptable.stretch(plan.length);
  const int most_searches = labels_.has_spans() ? kMostLazySearches : kMostLazySearchesWithoutSpans;
  std::vector<Obstacle> waiting = obstacles_of(labels_, closures);
  std::vector<Obstacle> taken;
  for (int searches = 0; take_obstacles_met(labels_, plan, waiting, taken); ++searches) {
    if (searches == most_searches) {
      taken.insert(taken.end(), waiting.begin(), waiting.end());
      waiting.clear();
    }
    plan = Search(labels_, sketch_, source, target, taken).run(good_enough);
  }
  closures_taken_ = taken.size();
  return plan;
}

Distance Planner::distance(const Query& query) {
  if (!query.closures.empty()) return plan(query).length;
  return failure_free_distance(labels_, labels_.place_of(query.source), labels_.place_of(query.target));
}

}  // namespace byway::planar
