// Forecasts a build from its true top tree, and from a few of its regions, which are really built.
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>

#include "engine/schemes/cells/construction/builder.h"
#include "engine/schemes/cells/construction/way_down.h"
#include "engine/schemes/cells/construction/way_up.h"

namespace byway::cells {
namespace {

constexpr std::size_t kSampledRegions = 16;

// Measured on road networks.
constexpr double kBytesForHub = 2.2;
constexpr double kWorkingBytesForVertex = 70;

/// A forecast never comes back to a cut.
class NoCheckpoint final : public Checkpoint {
 public:
  void save(const std::string& /*key*/, const Parcel& /*parcel*/) override {}
  std::optional<Parcel> find(const std::string& /*key*/) override { return std::nullopt; }
  bool inherited(const std::string& /*key*/) const override { return false; }
};

/// Means over the vertices of the regions.
struct RegionProfile {
  double own_hubs = 0;  ///< Those within the region.
  double bytes = 0;     ///< Of cells, boundaries and matrices.
};

RegionProfile sample_regions(const Plan& plan, const OwnedArcs& owned, const BuildOptions& options, const Team& team) {
  const std::vector<std::size_t> regions = plan.waves().front();
  const std::size_t samples = std::min(kSampledRegions, regions.size());
  std::atomic<std::uint64_t> vertices = 0;
  std::atomic<std::uint64_t> own_hubs = 0;
  std::atomic<std::uint64_t> bytes = 0;
  tbb::parallel_for(std::size_t{0}, samples, [&](std::size_t sample) {
    const std::size_t part = regions[(2 * sample + 1) * regions.size() / (2 * samples)];
    if (plan.owners[part] != team.rank()) return;
    const Parcel block = region_block(plan, part, owned.of_part(part), options);
    const Place& place = plan.places[part];
    vertices += place.separator_size();
    own_hubs += count_rows(plan, part, block).entries - std::uint64_t{place.hub_begin} * place.separator_size();
    for (const auto& [name, size] : block.sizes()) {
      if (name == field::kCells || name == field::kBoundaries || name.starts_with(field::kMatrices)) bytes += size;
    }
  });
  const auto count = static_cast<double>(std::max<std::uint64_t>(team.sum(vertices), 1));
  const auto hubs = static_cast<double>(team.sum(own_hubs));
  return {hubs / count, static_cast<double>(team.sum(bytes)) / count};
}

/// Takes a cell's boundary for its parent's separator, and its share of the parent's boundary.
double top_matrix_bytes(const Plan& plan) {
  std::vector<double> boundaries(plan.parts.size());
  double entries = 0;
  for (std::size_t index = 1; index < plan.parts.size(); ++index) {
    const Part& part = plan.parts[index];
    if (part.is_region) continue;
    const Part& parent = plan.parts[part.parent];
    boundaries[index] =
        static_cast<double>(parent.separator.size()) + boundaries[part.parent] * part.interior / parent.interior;
    entries += boundaries[index] * boundaries[index];
  }
  return entries * sizeof(std::uint32_t);
}

}  // namespace

BuildEstimate estimate(const NetworkSlice& network, const BuildOptions& options, const Team& team, int ranks) {
  NoCheckpoint checkpoint;
  Progress progress;
  Workshop workshop(team, checkpoint, progress);
  const PlannedNetwork planned = plan_network(network, options, workshop);
  const Plan& plan = planned.plan;
  const OwnedArcs owned(network, planned, team);
  const RegionProfile profile = sample_regions(plan, owned, options, team);

  const double vertices = std::max(network.vertex_count, Vertex{1});
  double hubs = profile.own_hubs;
  for (const Place& place : plan.places) hubs += place.separator_size() / vertices * place.hub_begin;
  const double row_bytes = options.compact ? 0 : plan.directions() * (sizeof(RowStart) + kBytesForHub * hubs);

  // A vertex also has its two numbers.
  double bytes = top_matrix_bytes(plan) + vertices * (2 * sizeof(Vertex) + profile.bytes + row_bytes);
  if (!plan.symmetric) bytes += 4 * vertices + (4.0 + owned.layout().weight_width) * network.arc_count;

  // Each thread holds the rows of one region.
  const double region_bytes =
      tbb::this_task_arena::max_concurrency() * row_bytes * separators::region_size(network.vertex_count);
  return {static_cast<std::uint64_t>(bytes),
          static_cast<std::uint64_t>(kWorkingBytesForVertex * vertices / ranks + region_bytes)};
}

}  // namespace byway::cells
