#include "io/readers/osm/current_ways.h"

#include "engine/core/hash.h"
#include "engine/parallel/distributed_sort.h"
#include "io/text/split_text.h"

namespace byway::io {

void CurrentWays::add(const OsmBatch& batch) {
  std::size_t first_node = nodes.size();
  nodes.append(batch.way_nodes);
  const char* next_name = batch.way_names.data();
  for (const OsmWay& way : batch.ways) {
    const CarWay& car = way.car;
    Stub stub{.id = way.heading.id,
              .version = way.heading.version,
              .road = narrow<std::uint32_t>(roads.size()),
              .use = car.use,
              .is_deleted = way.heading.is_deleted,
              .has_tags = way.has_tags,
              .is_ferry = car.is_ferry && car.use != CarWay::Use::kDrivable,
              .unknown_oneway = car.unknown_oneway,
              .unknown_maxspeed = car.unknown_maxspeed,
              .has_conditional_access = way.has_conditional_access,
              .has_conditional_speed = way.has_conditional_speed};
    stub.rank = team_.rank() & 0x3fffff;
    if (car.use == CarWay::Use::kDrivable) {
      const std::uint64_t speeds = hash_of(std::array{car.forward_speed, car.backward_speed});
      stub.content =
          static_cast<std::uint32_t>(hash_of(std::span(nodes.data() + first_node, way.node_count), speeds)) | 1;
      const std::string_view name(next_name, way.name_size);
      next_name += name.size();
      const std::array<int, 7> rest{way.kind,
                                    static_cast<int>(car.crossing_seconds),
                                    car.is_ferry,
                                    car.is_added,
                                    car.is_forward_for_destination,
                                    car.is_backward_for_destination,
                                    car.unknown_maxspeed};
      stub.variant = static_cast<std::uint32_t>(hash_of(name, hash_of(rest)));
      roads.push_back({way.heading.id, first_node, car, way.node_count, streets.insert(name), way.kind});
      first_node += way.node_count;
    }
    stubs_.push_back(stub);
  }
}

/// Returns false if it cannot be told which holds. A copy without tags, as Overpass's "out skel" gives, says nothing.
bool CurrentWays::judge(std::span<const Stub> versions, WayCounts& counts, GrowingArray<Stub>& dropped) {
  const std::uint32_t newest = std::ranges::max(versions, {}, &Stub::version).version;
  std::optional<std::uint32_t> content;
  for (const Stub& way : versions) {
    const bool is_road = way.use == CarWay::Use::kDrivable;
    const bool is_older = way.version > 0 && way.version < newest;
    if (is_road && (is_older || content)) dropped.push_back(way);
    counts.of[WayCounts::kOlder] += is_older;
    if (is_older || (!way.has_tags && !way.is_deleted)) continue;
    if (content && *content != way.content) return false;
    counts.of[WayCounts::kRepeated] += is_road && content;
    content = way.content;
    counts.of[WayCounts::kOtherClass] += way.use == CarWay::Use::kOtherClass;
    counts.of[WayCounts::kNoAccess] += way.use == CarWay::Use::kNoAccess;
    counts.of[WayCounts::kChangesDirection] += way.use == CarWay::Use::kChangesDirection;
    counts.of[WayCounts::kFerry] += way.is_ferry;
    counts.of[WayCounts::kDeleted] += way.is_deleted;
    counts.of[WayCounts::kUnknownOneway] += is_road && way.unknown_oneway;
    counts.of[WayCounts::kUnknownMaxspeed] += is_road && way.unknown_maxspeed;
    counts.of[WayCounts::kConditionalAccess] += way.has_conditional_access;
    counts.of[WayCounts::kConditionalSpeed] += way.has_conditional_speed;
  }
  return true;
}

void CurrentWays::drop(std::span<const Stub> dropped) {
  if (dropped.empty()) return;
  std::vector<bool> is_dropped(roads.size());
  for (const Stub& way : dropped) is_dropped[way.road] = true;
  std::size_t kept_roads = 0;
  std::size_t kept_nodes = 0;
  for (std::size_t i = 0; i < roads.size(); ++i) {
    if (is_dropped[i]) continue;
    Road& road = roads[kept_roads++] = roads[i];
    const std::size_t from = std::exchange(road.first_node, kept_nodes);
    for (std::size_t n = 0; n < road.node_count; ++n) nodes[kept_nodes++] = nodes[from + n];
  }
  roads.shrink(kept_roads);
  nodes.shrink(kept_nodes);
}

WayCounts CurrentWays::settle() {
  GrowingArray<Stub> met = send_to_owners(team_, std::move(stubs_), [&](const Stub& way) {
    return Random(static_cast<std::uint64_t>(way.id)).below(team_.size());
  });
  tbb::parallel_sort(met.begin(), met.end(), [](const Stub& a, const Stub& b) {
    return std::pair(a.id, a.variant) < std::pair(b.id, b.variant);
  });
  WayCounts counts;
  GrowingArray<Stub> dropped;
  std::vector<std::int64_t> unclear;
  for (const Stub* begin = met.begin(); begin != met.end() && unclear.empty();) {
    const Stub* end = begin + 1;
    while (end != met.end() && end->id == begin->id) ++end;
    if (!judge({begin, end}, counts, dropped)) unclear.push_back(begin->id);
    begin = end;
  }
  if (unclear = team_.all_gather(unclear); !unclear.empty()) {
    throw BadFile(
        "way {} is there twice, as different roads, and no version tells which is newer; use extracts of one date, "
        "with whole ways",
        std::ranges::min(unclear));
  }
  drop(send_to_owners(team_, std::move(dropped), [](const Stub& way) { return way.rank; }));
  return {sum_each(team_, counts.of)};
}

}  // namespace byway::io
