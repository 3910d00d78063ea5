#include "engine/schemes/nets/build.h"

#include <tbb/task_arena.h>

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

/// What every rank works out for itself before the searches are shared.
struct Skeleton {
  Skeleton(const Graph& graph, double epsilon)
      : hierarchy(Hierarchy::of(graph)),
        scales(choose_scales(epsilon, hierarchy.diameter_bound)),
        lowest(lowest_level_graph(graph, hierarchy)) {}

  PointIndex points_on(std::size_t level) const { return static_cast<PointIndex>(hierarchy.nets[level].vertex.size()); }

  /// A search costs more on each level, so a unit takes fewer of them.
  static std::size_t points_per_unit(std::size_t level) {
    constexpr std::size_t kSearchesOnLevel0 = 64;
    return kSourcesPerSearch * std::max<std::size_t>(1, kSearchesOnLevel0 >> level);
  }

  std::uint32_t hops_width(std::size_t level) const { return VariableWidthArray::width_for(scales[level].ball); }

  Hierarchy hierarchy;
  std::vector<Scale> scales;
  Graph lowest;
};

void write_nets(const Skeleton& skeleton, const Team& team, ArraySink& sink) {
  const std::size_t levels = skeleton.scales.size();
  const std::vector<Net>& nets = skeleton.hierarchy.nets;
  sink.set(kDoublingDimension, fmt::format("{:.1f}", skeleton.hierarchy.doubling_dimension()));
  sink.put(team, kScales, skeleton.scales);
  for (std::size_t level = 0; level < levels; ++level) {
    sink.put(team, level_array(level, "vertex"), nets[level].vertex);
    if (level > 0) sink.put(team, level_array(level, "first_child"), nets[level].first_child);
  }

  const Share vertices = team.share_of(skeleton.points_on(0));
  std::vector<StandIn> stand_ins;
  stand_ins.reserve(vertices.size() * levels);
  for (std::uint64_t vertex = vertices.begin; vertex < vertices.end; ++vertex) {
    for (std::size_t level = 0; level < levels; ++level) stand_ins.push_back(nets[level].stand_in[vertex]);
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
      .put("degrees", std::move(rows.degrees))
      .put("edges", std::move(rows.edges))
      .put("ports", std::move(rows.ports));
}

Stage search_level(const Skeleton& skeleton, std::size_t level, bool routing, Workshop& workshop) {
  const std::size_t points = skeleton.points_on(level);
  const std::size_t per_unit = Skeleton::points_per_unit(level);
  std::vector<double> costs;
  for (std::size_t begin = 0; begin < points; begin += per_unit) {
    costs.push_back(static_cast<double>(std::min(per_unit, points - begin)));
  }
  LevelSearch search(skeleton.lowest, skeleton.hierarchy, level, skeleton.scales[level], routing);
  return workshop.share(fmt::format("level{}", level), costs, [&](std::size_t unit) {
    const auto begin = static_cast<PointIndex>(unit * per_unit);
    const auto end = static_cast<PointIndex>(std::min(begin + per_unit, points));
    return pack(search.rows_of(begin, end), skeleton.hops_width(level));
  });
}

void write_level(const Stage& stage, std::size_t level, std::uint32_t hops_width, ArraySink& sink) {
  write_running_totals(stage, "ball_sizes", sink, level_array(level, "first_in_ball"));
  write_joined<PointIndex>(stage, "ball_points", sink, level_array(level, "ball_points"));
  write_joined(stage, "ball_hops", sink, level_array(level, "ball_hops"), {.element_bytes = hops_width});
  write_running_totals(stage, "degrees", sink, level_array(level, "first_edge"));
  write_joined<LevelEdge>(stage, "edges", sink, level_array(level, "edges"));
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
  double edges = 0;
  double ports = 0;
};

Sample sample_level(const Skeleton& skeleton, std::size_t level, bool routing) {
  constexpr std::size_t kMostSearches = 24;
  constexpr std::size_t kPointsPerSample = 64;
  const std::size_t points = skeleton.points_on(level);
  if (points == 0) return {};
  const std::size_t wanted = 1 + points / kPointsPerSample;
  const std::size_t per_search = std::min(wanted, kSourcesPerSearch);
  const std::size_t searches = std::min(wanted / per_search, kMostSearches);
  const auto sampled = static_cast<double>(searches * per_search);

  LevelSearch search(skeleton.lowest, skeleton.hierarchy, level, skeleton.scales[level], routing);
  Sample sample;
  for (std::size_t turn = 0; turn < searches; ++turn) {
    const auto begin = static_cast<PointIndex>(points * turn / searches);
    const LevelRows rows = search.rows_of(begin, static_cast<PointIndex>(begin + per_search));
    sample.ball_entries += static_cast<double>(rows.ball_points.size()) / sampled;
    sample.edges += static_cast<double>(rows.edges.size()) / sampled;
    sample.ports += static_cast<double>(rows.ports.size()) / sampled;
  }
  return sample;
}

/// Searches from a sample of each net.
BuildEstimate forecast(const Skeleton& skeleton, const BuildOptions& options, int ranks) {
  const double vertices = skeleton.lowest.vertex_count();

  constexpr double kIndexBytesPerPoint = sizeof(Vertex) + sizeof(PointIndex) + 2 * sizeof(std::uint64_t);
  double label_bytes = options.routing ? vertices * sizeof(std::uint64_t) : 0;
  double ports = 0;
  double largest_unit = 0;
  for (std::size_t level = 0; level < skeleton.scales.size(); ++level) {
    const Sample sample = sample_level(skeleton, level, options.routing);
    const double points = skeleton.points_on(level);
    const double entry_bytes = sizeof(PointIndex) + skeleton.hops_width(level);
    const double point_bytes = kIndexBytesPerPoint + sample.ball_entries * entry_bytes +
                               sample.edges * sizeof(LevelEdge) + sample.ports * sizeof(Port);
    label_bytes += vertices * sizeof(StandIn) + points * point_bytes;
    ports += points * sample.ports;
    const double points_in_unit = std::min(points, static_cast<double>(Skeleton::points_per_unit(level)));
    largest_unit = std::max(largest_unit, point_bytes * points_in_unit);
  }

  // A search on the top level reaches every vertex. Growing vectors and the exchange of ports hold several copies.
  constexpr double kCopies = 2.5;
  constexpr double kSearchBytesPerVertex = sizeof(kernels::SourceDistances<Distance>);
  const auto levels_held = static_cast<double>(skeleton.hierarchy.nets.size());
  const double skeleton_bytes = vertices * levels_held * sizeof(StandIn) + skeleton.lowest.arc_count() * sizeof(Arc);
  const double searching = tbb::this_task_arena::max_concurrency() * (vertices * kSearchBytesPerVertex + largest_unit);
  const double sorting = ports * sizeof(OwnedPort) / ranks;
  return {.label_bytes = static_cast<std::uint64_t>(label_bytes),
          .memory_bytes = static_cast<std::uint64_t>(skeleton_bytes + kCopies * std::max(searching, sorting))};
}

}  // namespace

BuildEstimate estimate_arrays(const Network& network, const BuildOptions& options, int ranks) {
  require_unweighted(network);
  return forecast(Skeleton(network.graph, options.epsilon), options, ranks);
}

void build_arrays(Network network, const BuildOptions& options, Workshop& workshop, ArraySink& sink) {
  require_unweighted(network);
  workshop.progress().begin_phase("nets");
  const Skeleton skeleton(network.graph, options.epsilon);
  network = {};
  if (workshop.team().rank() == 0) sink.expect(forecast(skeleton, options, 1).label_bytes);

  std::vector<Stage> stages;
  stages.reserve(skeleton.scales.size());
  for (std::size_t level = 0; level < skeleton.scales.size(); ++level) {
    workshop.progress().begin_phase(fmt::format("level {}", level));
    stages.push_back(search_level(skeleton, level, options.routing, workshop));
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
