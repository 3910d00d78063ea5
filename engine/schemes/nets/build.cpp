#include "engine/schemes/nets/build.h"

#include <tbb/task_arena.h>

#include <numeric>

#include "engine/core/error.h"
#include "engine/labels/stage_arrays.h"
#include "engine/schemes/nets/level_search.h"
#include "engine/schemes/nets/scales.h"

namespace byway::nets {
namespace {

using kernels::kSourcesPerSearch;

void require_unweighted(const Network& network) {
  const Graph& graph = network.graph;
  for (Vertex tail = 0; tail < graph.vertex_count(); ++tail) {
    for (const ArcIndex a : graph.arcs_from(tail)) {
      if (graph.weight[a] == 1 || graph.head[a] == tail) continue;
      throw Error(
          "--scheme nets counts hops, but the arc from {} to {} has a weight other than 1; "
          "add --unweighted to ignore the weights, or use --scheme cells",
          network.vertex_names.name(tail), network.vertex_names.name(graph.head[a]));
    }
  }
}

/// The nets, and what searches from their points.
struct Skeleton {
  Skeleton(const Graph& graph, const BuildOptions& options, const Team& team)
      : hierarchy(Hierarchy::of(graph, team)),
        search(graph, hierarchy, options.epsilon, options.routing),
        arc_count(graph.arc_count()) {}

  std::size_t levels() const { return search.scales().size(); }
  PointIndex points_on(std::size_t level) const { return static_cast<PointIndex>(hierarchy.nets[level].vertex.size()); }

  /// A search costs more on each level, so a unit takes fewer of them.
  static std::size_t points_per_unit(std::size_t level) {
    constexpr std::size_t kSearchesOnLevel0 = 64;
    return kSourcesPerSearch * std::max<std::size_t>(1, kSearchesOnLevel0 >> (level * 3 / 2));
  }

  std::uint32_t hops_width(std::size_t level) const {
    return VariableWidthArray::width_for(search.scales()[level].ball);
  }

  Hierarchy hierarchy;
  LevelSearch search;
  ArcIndex arc_count;
};

void write_nets(const Skeleton& skeleton, const Team& team, ArraySink& sink) {
  const std::size_t levels = skeleton.levels();
  const std::vector<Net>& nets = skeleton.hierarchy.nets;
  sink.set(kDoublingDimension, fmt::format("{:.1f}", skeleton.hierarchy.doubling_dimension()));
  sink.put(team, kScales, skeleton.search.scales());
  for (std::size_t level = 0; level < levels; ++level) {
    sink.put(team, level_array(level, "vertex"), nets[level].vertex);
    if (level > 0) sink.put(team, level_array(level, "first_child"), nets[level].first_child);
  }

  const Share vertices = team.share_of(skeleton.points_on(0));
  std::vector<StandIn> stand_ins;
  stand_ins.reserve(vertices.size() * levels);
  for (std::uint64_t i = 0; i < vertices.size(); ++i) {
    for (std::size_t level = 0; level < levels; ++level) stand_ins.push_back(nets[level].stand_in[i]);
  }
  sink.declare(kStandIns, ArrayShape::of<StandIn>(skeleton.points_on(0) * levels));
  sink.write(kStandIns, vertices.begin * levels, stand_ins);
}

Parcel pack(LevelRows rows, std::uint32_t hops_width) {
  Parcel parcel;
  if (hops_width == sizeof(std::uint16_t)) {
    parcel.put("ball_hops", std::vector<std::uint16_t>(rows.ball_hops.begin(), rows.ball_hops.end()));
  } else {
    parcel.put("ball_hops", std::move(rows.ball_hops));
  }
  return parcel.put("ball_sizes", std::move(rows.ball_sizes))
      .put("ball_points", std::move(rows.ball_points))
      .put("packed_sizes", std::move(rows.packed_sizes))
      .put("packed_edges", std::move(rows.packed_edges))
      .put("edge_count", std::vector<std::uint64_t>{rows.edge_count})
      .put("ports", std::move(rows.ports));
}

/// Units are dealt out in turn, and each level goes on from the rank where the last one stopped. No rank waits between
/// levels, so the few large units of the upper levels even each other out.
Stage search_level(Skeleton& skeleton, std::size_t level, int& next_rank, Workshop& workshop) {
  const std::size_t points = skeleton.points_on(level);
  const std::size_t per_unit = Skeleton::points_per_unit(level);
  std::vector<std::size_t> units;
  std::vector<double> costs;
  std::vector<int> owners;
  for (std::size_t begin = 0; begin < points; begin += per_unit) {
    units.push_back(units.size());
    costs.push_back(static_cast<double>(std::min(per_unit, points - begin)));
    owners.push_back(std::exchange(next_rank, (next_rank + 1) % workshop.team().size()));
  }
  Stage stage = workshop.plan(fmt::format("thin_level{}", level), std::move(owners));
  workshop.run(stage, std::move(units), costs, [&](std::size_t unit) {
    const auto begin = static_cast<PointIndex>(unit * per_unit);
    const auto end = static_cast<PointIndex>(std::min(begin + per_unit, points));
    return pack(skeleton.search.rows_of(level, begin, end), skeleton.hops_width(level));
  });
  return stage;
}

void write_level(const Stage& stage, std::size_t level, std::uint32_t hops_width, ArraySink& sink) {
  write_running_totals(stage, "ball_sizes", sink, level_array(level, "first_in_ball"));
  write_joined<PointIndex>(stage, "ball_points", sink, level_array(level, "ball_points"));
  write_joined(stage, "ball_hops", sink, level_array(level, "ball_hops"), {.element_bytes = hops_width});
  write_running_totals(stage, "packed_sizes", sink, level_array(level, "first_packed"));
  write_joined<std::uint8_t>(stage, "packed_edges", sink, level_array(level, "packed_edges"));
  const std::vector<std::uint64_t> edge_counts = stage.gather<std::uint64_t>("edge_count");
  sink.set(edge_count_property(level), std::accumulate(edge_counts.begin(), edge_counts.end(), std::uint64_t{0}));
}

std::vector<OwnedPort> my_ports(const std::vector<Stage>& stages) {
  std::vector<OwnedPort> ports;
  for (const Stage& stage : stages) {
    for (const std::size_t unit : stage.my_units()) {
      const Parcel parcel = stage.load(unit, "ports");
      const auto found = parcel.get<OwnedPort>("ports");
      ports.insert(ports.end(), found.begin(), found.end());
    }
  }
  return ports;
}

/// Means for one point of a level.
struct Sample {
  double ball_entries = 0;
  double edge_bytes = 0;
  double ports = 0;
};

/// This rank's part of the means. The ranks take turns, and count those of all levels in `turns_taken`.
Sample sample_level(Skeleton& skeleton, std::size_t level, const Team& team, int& turns_taken) {
  constexpr std::size_t kMostSearches = 24;
  constexpr std::size_t kPointsPerSample = 64;
  const std::size_t points = skeleton.points_on(level);
  if (points == 0) return {};
  const std::size_t wanted = 1 + points / kPointsPerSample;
  const std::size_t per_search = std::min(wanted, kSourcesPerSearch);
  const std::size_t searches = std::min(wanted / per_search, kMostSearches);
  const auto sampled = static_cast<double>(searches * per_search);

  Sample sample;
  for (std::size_t turn = 0; turn < searches; ++turn) {
    if (turns_taken++ % team.size() != team.rank()) continue;
    const auto begin = static_cast<PointIndex>(points * turn / searches);
    const LevelRows rows = skeleton.search.rows_of(level, begin, static_cast<PointIndex>(begin + per_search));
    sample.ball_entries += static_cast<double>(rows.ball_points.size()) / sampled;
    sample.edge_bytes += static_cast<double>(rows.packed_edges.size()) / sampled;
    sample.ports += static_cast<double>(rows.ports.size()) / sampled;
  }
  return sample;
}

/// One for each level, from the searches of all ranks.
std::vector<Sample> sample_levels(Skeleton& skeleton, const Team& team) {
  std::vector<Sample> mine(skeleton.levels());
  int turns_taken = 0;
  for (std::size_t level = 0; level < mine.size(); ++level) {
    mine[level] = sample_level(skeleton, level, team, turns_taken);
  }
  std::vector<Sample> samples(mine.size());
  std::size_t next = 0;
  for (const Sample& part : team.all_gather(mine)) {
    Sample& sum = samples[next++ % samples.size()];
    sum = {sum.ball_entries + part.ball_entries, sum.edge_bytes + part.edge_bytes, sum.ports + part.ports};
  }
  return samples;
}

/// For a build on `ranks` ranks, from a sample of each net that `team` searches.
BuildEstimate forecast(Skeleton& skeleton, const BuildOptions& options, int ranks, const Team& team) {
  const std::vector<Sample> samples = sample_levels(skeleton, team);
  const double vertices = skeleton.points_on(0);

  constexpr double kIndexBytesPerPoint = sizeof(Vertex) + sizeof(PointIndex) + 2 * sizeof(std::uint64_t);
  double label_bytes = options.routing ? vertices * sizeof(std::uint64_t) : 0;
  double ports = 0;
  double largest_unit = 0;
  for (std::size_t level = 0; level < skeleton.levels(); ++level) {
    const Sample& sample = samples[level];
    const double points = skeleton.points_on(level);
    const double entry_bytes = sizeof(PointIndex) + skeleton.hops_width(level);
    const double point_bytes =
        kIndexBytesPerPoint + sample.ball_entries * entry_bytes + sample.edge_bytes + sample.ports * sizeof(Port);
    label_bytes += vertices * sizeof(StandIn) + points * point_bytes;
    ports += points * sample.ports;
    const double points_in_unit = std::min(points, static_cast<double>(Skeleton::points_per_unit(level)));
    largest_unit = std::max(largest_unit, point_bytes * points_in_unit);
  }

  // A search on the top level reaches every vertex. Growing vectors and the exchange of ports hold several copies.
  constexpr double kCopies = 2.5;
  constexpr double kSearchBytesPerVertex = sizeof(kernels::SourceDistances<Hops>);
  const auto levels_held = static_cast<double>(skeleton.hierarchy.nets.size());
  const double bytes_per_level = sizeof(PointIndex) + static_cast<double>(sizeof(StandIn)) / ranks;
  const double skeleton_bytes = vertices * levels_held * bytes_per_level + 2.0 * skeleton.arc_count * sizeof(Vertex);
  const double searching = tbb::this_task_arena::max_concurrency() * (vertices * kSearchBytesPerVertex + largest_unit);
  const double sorting = ports * sizeof(OwnedPort) / ranks;
  return {.label_bytes = static_cast<std::uint64_t>(label_bytes),
          .memory_bytes = static_cast<std::uint64_t>(skeleton_bytes + kCopies * std::max(searching, sorting))};
}

}  // namespace

BuildEstimate estimate_arrays(const Network& network, const BuildOptions& options, int ranks) {
  require_unweighted(network);
  const Team alone;
  Skeleton skeleton(network.graph, options, alone);
  return forecast(skeleton, options, ranks, alone);
}

void build_arrays(Network network, const BuildOptions& options, Workshop& workshop, ArraySink& sink) {
  require_unweighted(network);
  workshop.progress().begin_phase("nets");
  Skeleton skeleton(network.graph, options, workshop.team());
  network = {};
  workshop.progress().begin_phase("sample");
  const BuildEstimate estimate = forecast(skeleton, options, 1, workshop.team());
  if (workshop.team().rank() == 0) sink.expect(estimate.label_bytes);

  std::vector<Stage> stages;
  stages.reserve(skeleton.levels());
  int next_rank = 0;
  for (std::size_t level = 0; level < skeleton.levels(); ++level) {
    workshop.progress().begin_phase(fmt::format("level {}", level));
    stages.push_back(search_level(skeleton, level, next_rank, workshop));
  }

  workshop.progress().begin_phase("write");
  write_nets(skeleton, workshop.team(), sink);
  for (std::size_t level = 0; level < stages.size(); ++level) {
    write_level(stages[level], level, skeleton.hops_width(level), sink);
  }
  if (!options.routing) return;
  workshop.progress().begin_phase("routing tables");
  write_routing_tables(my_ports(stages), skeleton.points_on(0), workshop.team(), sink);
}

}  // namespace byway::nets
