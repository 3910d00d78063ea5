#include "engine/schemes/planar/obstacles.h"

#include "engine/core/error.h"
#include "engine/schemes/planar/failure_free.h"

namespace byway::planar {
namespace {

/// Tells which places the path behind one step may hold.
class StepTest {
 public:
  StepTest(const LabelReader& labels, const Step& step)
      : labels_(labels), step_(step.kind == StepKind::kFromPortal ? step.reversed() : step) {
    if (step_.kind != StepKind::kToPortal || !labels.has_spans()) return;
    const Connections connections = labels.connections(step_.member.slot);
    std::size_t index = 0;
    while (index < connections.rows.count && connections.portal[index] != step_.portal) ++index;
    if (index == connections.rows.count) throw DamagedLabels("the labels are damaged: a connection is missing");
    address_ = labels.addresses(connections)[index];
  }

  bool may_hold(Place place) const {
    if (place == step_.from || place == step_.to) return true;
    if (step_.kind == StepKind::kLink) return false;
    if (step_.kind == StepKind::kAlongTail) return (step_.from < place) == (place < step_.to);
    const std::optional<Slot> slot = inner_slot(labels_, place, step_.member.region);
    if (!slot) return false;
    return labels_.has_spans() ? labels_.relays(*slot).may_carry(step_.portal, address_) : is_near(place, *slot);
  }

 private:
  /// The test of `Safety`, for one fault.
  bool is_near(Place place, Slot slot) const {
    const Region& region = labels_.region(step_.member.region);
    if (step_.portal >= region.first_apex_portal()) return true;
    const Distance limit = labels_.tolerances().cover.stretch(step_.length);
    const Distance to_portal = labels_.tail_distances({step_.member.region, slot})[region.tail_of(step_.portal)].at(
        labels_.position(step_.to).depth);
    if (to_portal > limit) return false;
    const bool starts_at_apex = step_.member.slot >= region.first_apex_slot;
    return starts_at_apex || add(failure_free_distance(labels_, step_.from, place), to_portal) <= limit;
  }

  const LabelReader& labels_;
  Step step_;
  std::uint64_t address_ = 0;
};

}  // namespace

std::vector<Obstacle> obstacles_of(const LabelReader& labels, const Closures& closures) {
  std::vector<Obstacle> obstacles;
  obstacles.reserve(closures.vertices.size() + closures.links.size() / 2);
  for (const Vertex vertex : closures.vertices) {
    const Place place = labels.place_of(vertex);
    obstacles.push_back({place, place});
  }
  for (const ClosedLink& link : closures.links) {
    const Place from = labels.place_of(link.tail);
    const Place to = labels.place_of(link.head);
    if (from < to) obstacles.push_back({from, to, link.remaining});
  }
  return obstacles;
}

std::optional<Slot> inner_slot(const LabelReader& labels, Place place, RegionIndex region) {
  const std::span<const Membership> memberships = labels.memberships(place);
  const auto found = std::ranges::lower_bound(memberships, region, {}, &Membership::region);
  if (found == memberships.end() || found->region != region) return std::nullopt;
  return found->slot;
}

bool take_obstacles_met(const LabelReader& labels, const Plan& plan, std::vector<Obstacle>& waiting,
                        std::vector<Obstacle>& taken) {
  const std::size_t taken_before = taken.size();
  for (const Step& step : plan.steps) {
    if (step.from == step.to) continue;
    const StepTest test(labels, step);
    std::size_t kept = 0;
    for (const Obstacle obstacle : waiting) {
      if (test.may_hold(obstacle.from) && (obstacle.is_vertex() || test.may_hold(obstacle.to))) {
        taken.push_back(obstacle);
      } else {
        waiting[kept++] = obstacle;
      }
    }
    waiting.resize(kept);
  }
  return taken.size() > taken_before;
}

}  // namespace byway::planar
