#include "engine/schemes/planar/safety.h"

#include "engine/schemes/planar/failure_free.h"

namespace byway::planar {
namespace {

/// The sharper test takes the faults one by one. It only saves time, so it is left out when they are many.
constexpr std::size_t kMostFaultsForSharperTest = 32;

}  // namespace

Safety::Safety(const LabelReader& labels, std::span<const Place> faults) : labels_(labels) {
  for (const Place fault : faults) {
    for (const Membership& membership : labels.memberships(fault)) {
      Threats& threats = threats_[membership.region];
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
    for (TailThreats& on_tail : threats) {
      std::ranges::sort(on_tail.nearest.connections, {}, &TailDistance::Connection::depth);
      drop_dominated(on_tail.nearest.connections);
    }
  }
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
