#include "engine/schemes/planar/safety.h"

#include "engine/schemes/planar/failure_free.h"

namespace byway::planar {
namespace {

/// The spans and the sharper test take the faults one by one. They only save time, so are left out among many.
constexpr std::size_t kMostFaultsForSharperTest = 32;

}  // namespace

Safety::Safety(const LabelReader& labels, std::span<const Obstacle> obstacles, std::span<const Place> faults)
    : labels_(labels) {
  for (const Place fault : faults) {
    for (const Membership& membership : labels.memberships(fault)) {
      std::array<TailThreats, 2>& threats = threats_[membership.region].on_tails;
      std::array<TailDistance, 2> distances = labels.tail_distances(membership);
      for (int tail = 0; tail < 2; ++tail) {
        auto& nearest = threats[tail].nearest.connections;
        nearest.insert(nearest.end(), distances[tail].connections.begin(), distances[tail].connections.end());
        threats[tail].each.push_back({faults_.size(), std::move(distances[tail])});
      }
    }
    faults_.push_back({fault});
  }
  for (auto& [region, threats] : threats_) {
    for (TailThreats& on_tail : threats.on_tails) {
      std::ranges::sort(on_tail.nearest.connections, {}, &TailDistance::Connection::depth);
      drop_dominated(on_tail.nearest.connections);
    }
  }
  if (!labels.has_spans()) return;
  for (const Obstacle& obstacle : obstacles) add_crossings(obstacle);
}

void Safety::add_crossings(const Obstacle& obstacle) {
  const std::array ends{obstacle.from, obstacle.to};
  for (int end = 0; end < (obstacle.is_vertex() ? 1 : 2); ++end) {
    for (const Membership& membership : labels_.memberships(ends[end])) {
      const std::optional<Slot> other = inner_slot(labels_, ends[1 - end], membership.region);
      std::vector<Crossing>& crossings = threats_[membership.region].crossings;
      if ((end == 1 && other) || crossings.size() > kMostFaultsForSharperTest) continue;
      Crossing& crossing = crossings.emplace_back(Crossing{ends, {}});
      crossing.relays[end] = labels_.relays(membership.slot);
      if (other) crossing.relays[1 - end] = labels_.relays(*other);
    }
  }
}

bool Safety::is_clear(const Threats& threats, const Step& step, std::uint64_t address) {
  if (threats.crossings.empty() || threats.crossings.size() > kMostFaultsForSharperTest) return false;
  return std::ranges::none_of(threats.crossings, [&](const Crossing& crossing) {
    const auto may_hold = [&](int end) {
      const std::optional<Relays>& relays = crossing.relays[end];
      if (relays) return relays->may_carry(step.portal, address);
      return crossing.ends[end] == step.from || crossing.ends[end] == step.to;
    };
    return may_hold(0) && may_hold(1);
  });
}

const Safety::Threats* Safety::threats_in(RegionIndex region) const {
  const auto found = threats_.find(region);
  return found == threats_.end() ? nullptr : &found->second;
}

/// A fault on the path splits it in two, and the labels overstate each half by at most 1 + cover. The paper's test
/// looks at the half that ends at the portal; the sharper one looks at both.
bool Safety::is_safe(const TailThreats& threats, Place origin, Distance depth, Distance length) {
  const Distance limit = labels_.tolerances().cover.stretch(length);
  if (threats.nearest.at(depth) > limit) return true;
  if (origin == kNoPlace || threats.each.size() > kMostFaultsForSharperTest) return false;
  return std::ranges::all_of(threats.each, [&](const TailThreats::Threat& threat) {
    const Distance to_portal = threat.distance.at(depth);
    return to_portal > limit || add(distance_between(origin, faults_[threat.fault]), to_portal) > limit;
  });
}

Distance Safety::distance_between(Place origin, Fault& fault) const {
  if (fault.last_origin != origin) {
    fault.from_last_origin = failure_free_distance(labels_, origin, fault.place);
    fault.last_origin = origin;
  }
  return fault.from_last_origin;
}

}  // namespace byway::planar
