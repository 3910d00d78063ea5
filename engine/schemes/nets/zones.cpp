#include "engine/schemes/nets/zones.h"

#include "engine/core/error.h"

namespace byway::nets {

void Zones::reset(Vertex source, Vertex target, std::span<const Vertex> faults) {
  centres_[0].assign(1, target);
  centres_[1].assign(1, source);
  centres_[2].assign(faults.begin(), faults.end());
  for (auto& of_level : zones_) {
    for (Zone& zone : of_level) zone.is_listed = false;
  }
}

void Zones::list(std::size_t level, std::span<const Vertex> centres, Zone& zone) {
  const Level& own = nets_.levels()[level];
  parents_.clear();
  for (const StandIn stand_in : nets_.distinct_stand_ins(centres, level)) {
    own.add_points_within(stand_in.point, own.scale.zone, parents_);
  }
  if (centres.size() > 1) std::ranges::sort(parents_, {}, &PointRange::begin);
  zone.runs.clear();
  for (const PointRange parents : parents_) {
    if (zone.runs.empty() || zone.runs.back().parents.end < parents.begin) zone.runs.push_back({parents, {}});
    zone.runs.back().parents.end = std::max(zone.runs.back().parents.end, parents.end);
  }
  for (Families& run : zone.runs) run.children = own.children_of(run.parents);
  zone.is_listed = true;
}

const Zones::Families* Zones::find(std::size_t level, PointIndex point, PointRange Families::*generation) {
  for (std::size_t group = 0; group < kGroups; ++group) {
    Zone& zone = zones_[level][group];
    if (!zone.is_listed) list(level, centres_[group], zone);
    const Families* run = last_up_to(std::span<const Families>(zone.runs), point,
                                     [&](const Families& each) { return (each.*generation).begin; });
    if (run != nullptr && point < (run->*generation).end) return run;
  }
  return nullptr;
}

std::optional<PointIndex> Zones::parent_of(std::size_t level, PointIndex point) {
  const Families* run = find(level + 1, point, &Families::children);
  if (run == nullptr) return std::nullopt;
  const auto first_children = nets_.levels()[level + 1].first_child.slice(run->parents.begin, run->parents.size());
  const PointIndex* first_child = last_up_to(first_children, point);
  if (first_child == nullptr) throw DamagedLabels("the labels are damaged: a net point has no parent");
  return run->parents.begin + static_cast<PointIndex>(first_child - first_children.data());
}

std::optional<PointIndex> Zones::first_child_of(std::size_t level, PointIndex point) {
  if (find(level, point, &Families::parents) == nullptr) return std::nullopt;
  return nets_.levels()[level].first_child[point];
}

}  // namespace byway::nets
