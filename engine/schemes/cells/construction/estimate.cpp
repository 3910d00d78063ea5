// Forecasts a build from its true top tree, and from a few of its regions, which are really built.
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "engine/schemes/cells/construction/builder.h"
#include "engine/schemes/cells/construction/packed_distances.h"
#include "engine/schemes/cells/construction/row_packer.h"
#include "engine/schemes/cells/construction/way_down.h"
#include "engine/schemes/cells/construction/way_up.h"

namespace byway::cells {
namespace {

constexpr std::size_t kSampledRegions = 16;

// Measured on road networks.
constexpr double kWorkingBytesForVertex = 70;

/// The writer joins small writes in a few buffers.
constexpr double kWriteBufferBytes = 12e6;

/// A forecast never comes back to a cut.
class NoCheckpoint final : public Checkpoint {
 public:
  void save(const std::string& /*key*/, const Parcel& /*parcel*/) override {}
  std::optional<Parcel> find(const std::string& /*key*/) override { return std::nullopt; }
  bool inherited(const std::string& /*key*/) const override { return false; }
};

/// Sums over the sampled regions.
struct RegionTotals {
  double vertices = 0;
  double own_hubs = 0;  ///< Those within the region.
  double all_hubs = 0;
  double most_own_hubs = 0;  ///< Times the vertices, like the next.
  double longest_trip = 0;   ///< In the whole graph, judging by the way across the region.
  double tree_bytes = 0;     ///< Of cells and boundaries.
  double matrix_entries = 0;
  double row_bases = 0;
  double row_offsets = 0;

  void add(const RegionTotals& other) {
    for (const auto sum : {&RegionTotals::vertices, &RegionTotals::own_hubs, &RegionTotals::all_hubs,
                           &RegionTotals::most_own_hubs, &RegionTotals::longest_trip, &RegionTotals::tree_bytes,
                           &RegionTotals::matrix_entries, &RegionTotals::row_bases, &RegionTotals::row_offsets}) {
      this->*sum += other.*sum;
    }
  }
};

double count_distances(const Parcel& parcel, const std::string& field) {
  const PackedDistances packed(parcel, field);
  return static_cast<double>(packed.narrow.size() + packed.wide.size());
}

Distance longest_finite(const PackedDistances& packed) {
  Distance longest = 0;
  const auto see = [&](Distance distance) { longest = std::max(longest, distance == kUnreachable ? 0 : distance); };
  for (const std::uint32_t distance : packed.narrow) see(kernels::widen(distance));
  for (const Distance distance : packed.wide) see(distance);
  return longest;
}

/// How well rows pack depends on how far apart neighbours are in the stored unit, and on the one-way streets. So the
/// region's rows are really packed, as if the rest of the graph lay just outside it.
RegionTotals measure_region(const Plan& plan, std::size_t part, const OwnedArcs& owned, const BuildOptions& options) {
  const Parcel block = region_block(plan, part, owned.of_part(part), options);
  const Place& place = plan.places[part];
  const RowCounts counts = count_rows(plan, part, block);
  const Distance across = longest_finite({block, field::kMatrices});

  RegionTotals totals;
  totals.vertices = place.separator_size();
  totals.all_hubs = static_cast<double>(counts.entries);
  totals.own_hubs = totals.all_hubs - place.hub_begin * totals.vertices;
  totals.most_own_hubs = static_cast<double>(counts.longest - place.hub_begin) * totals.vertices;
  totals.longest_trip = static_cast<double>(across) * std::sqrt(plan.vertex_count() * totals.vertices);
  totals.tree_bytes = static_cast<double>(block.bytes(field::kCells).size() + block.bytes(field::kBoundaries).size());
  totals.matrix_entries = count_distances(block, field::kMatrices);
  if (options.compact) return totals;

  const Parcel rows = hub_rows(plan, part, block, uniform_front_rows(plan, part, block, across / 8), 1);
  for (int direction = 0; direction < plan.directions(); ++direction) {
    totals.row_bases += count_distances(rows, field::kRowBases[direction]);
    totals.row_offsets += static_cast<double>(rows.get<std::uint16_t>(field::kRowOffsets[direction]).size());
  }
  return totals;
}

RegionTotals sample_regions(const Plan& plan, const OwnedArcs& owned, const BuildOptions& options, const Team& team) {
  const std::vector<std::size_t> regions = plan.waves().front();
  std::vector<RegionTotals> samples(std::min(kSampledRegions, regions.size()));
  tbb::parallel_for(std::size_t{0}, samples.size(), [&](std::size_t sample) {
    const std::size_t part = regions[(2 * sample + 1) * regions.size() / (2 * samples.size())];
    if (plan.owners[part] == team.rank()) samples[sample] = measure_region(plan, part, owned, options);
  });
  RegionTotals totals;
  for (const RegionTotals& sample : team.all_gather(samples)) totals.add(sample);
  totals.vertices = std::max(totals.vertices, 1.0);
  totals.all_hubs = std::max(totals.all_hubs, 1.0);
  return totals;
}

/// A stored distance is wide if any is. Where that is a close call, the guess is off by √2 either way.
double lane_bytes(double longest_trip) {
  const double share = longest_trip / kernels::kFiniteLimit<std::uint32_t>;
  return share < 0.7 ? 4 : share > 1.4 ? 8 : 4 * std::numbers::sqrt2;
}

/// Takes a part's boundary for its parent's separator, and its share of the parent's boundary.
std::vector<double> likely_boundaries(const Plan& plan) {
  std::vector<double> boundaries(plan.parts.size());
  for (std::size_t index = 1; index < plan.parts.size(); ++index) {
    const Part& part = plan.parts[index];
    const Part& parent = plan.parts[part.parent];
    boundaries[index] =
        static_cast<double>(parent.separator.size()) + boundaries[part.parent] * part.interior / parent.interior;
  }
  return boundaries;
}

/// What a thread holds while it works on one part. In a top cell that is a few dense tables of wide distances, which
/// grow with the square of the separators, and so dwarf the rest on a mesh.
double part_memory(const Plan& plan, std::size_t index, const std::vector<double>& boundaries,
                   const RegionTotals& sample, const BuildOptions& options) {
  constexpr double kWide = sizeof(Distance);
  const Part& part = plan.parts[index];
  const Place& place = plan.places[index];
  const auto front_of = [&](std::size_t cell) {
    return boundaries[cell] + static_cast<double>(plan.parts[cell].separator.size());
  };
  const auto square = [](double side) { return side * side; };

  double block = kWide * square(front_of(index));
  if (part.is_region) {
    block += 2 * kWide * part.interior * sample.matrix_entries / sample.vertices;
  } else {
    block += 2 * kWide * square(boundaries[index]);
    for (const std::size_t child : part.children) block += kWide * square(boundaries[child]);
  }
  if (options.compact) return 1.5 * block;  // Making a block takes more copies than reading it.

  const double hubs = part.is_region ? place.hub_begin + sample.most_own_hubs / sample.vertices : place.hub_end();
  const double mean_hubs = part.is_region ? place.hub_begin + sample.own_hubs / sample.vertices : hubs;
  double tables = square(hubs);
  if (index > 0) tables += front_of(part.parent) * place.hub_begin;
  if (!part.is_region) tables += 2 * front_of(index) * hubs;
  const double bytes_for_hub = (2 * kWide * sample.row_bases + 2 * sample.row_offsets) / sample.all_hubs;
  return block + plan.directions() * kWide * tables + place.separator_size() * mean_hubs * bytes_for_hub;
}

/// The largest parts of a wave run side by side.
double busiest_wave_memory(const Plan& plan, const std::vector<double>& boundaries, const RegionTotals& sample,
                           const BuildOptions& options, int ranks) {
  const auto threads = static_cast<std::size_t>(tbb::this_task_arena::max_concurrency());
  double most = 0;
  for (const std::vector<std::size_t>& wave : plan.waves()) {
    std::vector<double> needs;
    needs.reserve(wave.size());
    for (const std::size_t part : wave) needs.push_back(part_memory(plan, part, boundaries, sample, options));
    std::ranges::sort(needs, std::greater());
    needs.resize(std::min(threads, (wave.size() + ranks - 1) / ranks));
    most = std::max(most, std::accumulate(needs.begin(), needs.end(), 0.0));
  }
  return most;
}

}  // namespace

BuildEstimate estimate(const NetworkSlice& network, const BuildOptions& options, const Team& team, int ranks) {
  NoCheckpoint checkpoint;
  Progress progress;
  Workshop workshop(team, checkpoint, progress);
  const PlannedNetwork planned = plan_network(network, options, workshop);
  const Plan& plan = planned.plan;
  const OwnedArcs owned(network, planned, team);
  const RegionTotals sample = sample_regions(plan, owned, options, team);
  const std::vector<double> boundaries = likely_boundaries(plan);
  const double lane = lane_bytes(sample.longest_trip / sample.vertices);

  const double vertices = network.vertex_count;
  const double scale = vertices / sample.vertices;
  double hubs = scale * sample.own_hubs;
  double matrix_entries = scale * sample.matrix_entries;
  for (std::size_t part = 0; part < plan.parts.size(); ++part) {
    hubs += static_cast<double>(plan.places[part].separator_size()) * plan.places[part].hub_begin;
    if (!plan.parts[part].is_region) matrix_entries += boundaries[part] * boundaries[part];
  }

  // A vertex also has its two numbers.
  double bytes = lane * matrix_entries + scale * sample.tree_bytes + vertices * 2 * sizeof(Vertex);
  if (!plan.symmetric) bytes += 4 * vertices + (4.0 + owned.layout().weight_width) * network.arc_count;
  if (!options.compact) {
    bytes += vertices * plan.directions() * sizeof(RowStart) +
             hubs * (lane * sample.row_bases + sizeof(std::uint16_t) * sample.row_offsets) / sample.all_hubs;
  }

  // The graph is released before the writing starts.
  const double memory =
      std::max(kWorkingBytesForVertex * vertices / ranks, std::min(kWriteBufferBytes, bytes / ranks)) +
      busiest_wave_memory(plan, boundaries, sample, options, ranks);
  return {static_cast<std::uint64_t>(bytes), static_cast<std::uint64_t>(memory)};
}

}  // namespace byway::cells
