// Forecasts a build from a few root paths. Each follows a vertex drawn at random, so their means are unbiased.
#include <tbb/task_arena.h>

#include <algorithm>

#include "engine/core/random.h"
#include "engine/labels/catalog/write_catalog.h"
#include "engine/schemes/cells/construction/builder.h"
#include "engine/schemes/cells/format.h"
#include "engine/separators/dissection.h"
#include "engine/separators/top_tree.h"

namespace byway::cells {
namespace {

using separators::Subgraph;

// Measured on road networks.
constexpr double kBytesForMatrixEntry = 4.2;
constexpr double kBytesForHub = 2.2;
constexpr double kCuttingBytesForVertex = 80;

/// Means over the vertices.
struct Profile {
  double hubs = 0;
  double matrix_entries = 0;
  double cells = 0;
};

class Sampler {
 public:
  Sampler(const Subgraph& whole, const BuildOptions& options)
      : whole_(whole), options_(options), inside_(whole.size(), 0) {}

  /// Adds the cells that hold `samples`, which are vertices of `graph` in ascending order.
  void descend(const Subgraph& graph, const std::vector<Vertex>& samples, Profile& sums) {
    if (samples.empty()) return;
    const auto weight = static_cast<double>(samples.size());
    const double boundary = boundary_size(graph);
    sums.matrix_entries += weight * boundary * boundary / graph.size();
    sums.cells += weight / graph.size();
    if (graph.size() <= leaf_size(options_)) {
      sums.hubs += weight * (graph.size() + 1) / 2;
      return;
    }
    const separators::Halves halves = split(graph, separators::best_cut(graph, options_.max_separator));
    sums.hubs += weight * static_cast<double>(halves.separator.size());
    for (const Subgraph& side : halves.sides) {
      std::vector<Vertex> within;
      std::ranges::set_intersection(samples, side.names, std::back_inserter(within));
      descend(side, within, sums);
    }
  }

 private:
  double boundary_size(const Subgraph& cell) {
    const std::uint32_t interior = ++stamp_;
    const std::uint32_t boundary = ++stamp_;
    for (const Vertex v : cell.names) inside_[v] = interior;
    double count = 0;
    for (const Vertex v : cell.names) {
      for (const Vertex w : whole_.neighbours(v)) {
        if (inside_[w] >= interior) continue;
        inside_[w] = boundary;
        ++count;
      }
    }
    return count;
  }

  const Subgraph& whole_;
  const BuildOptions& options_;
  std::vector<std::uint32_t> inside_;
  std::uint32_t stamp_ = 0;
};

Profile sample_profile(const Graph& graph, bool symmetric, const BuildOptions& options) {
  constexpr int kSamples = 12;
  if (graph.vertex_count() == 0) return {};
  Random random(1);
  std::vector<Vertex> samples;
  samples.reserve(kSamples);
  for (int i = 0; i < kSamples; ++i) {
    samples.push_back(static_cast<Vertex>((i + random.unit()) / kSamples * graph.vertex_count()));
  }
  samples.erase(std::unique(samples.begin(), samples.end()), samples.end());
  const Subgraph whole = Subgraph::of(graph, symmetric);
  Profile sums;
  Sampler(whole, options).descend(whole, samples, sums);
  const auto count = static_cast<double>(samples.size());
  return {sums.hubs / count, sums.matrix_entries / count, sums.cells / count};
}

}  // namespace

BuildEstimate estimate(const Network& network, const BuildOptions& options) {
  const Graph& graph = network.graph;
  const bool symmetric = graph.is_symmetric();
  const Profile profile = sample_profile(graph, symmetric, options);
  const double vertices = graph.vertex_count();
  const double arcs = graph.arc_count();
  const double directions = symmetric ? 1 : 2;

  // For each vertex: its two numbers, and its share of the cells, the boundaries and the matrices.
  double bytes = vertices * (8 + sizeof(Cell) * profile.cells + kBytesForMatrixEntry * profile.matrix_entries);
  if (!symmetric) bytes += 4 * vertices + (4 + weight_width(graph)) * arcs;
  const double row_bytes = options.compact ? 0 : directions * (sizeof(RowStart) + kBytesForHub * profile.hubs);
  bytes += vertices * row_bytes;

  // Every rank takes part in the first cuts. Later it holds the rows of one region for each thread.
  const double region_bytes =
      tbb::this_task_arena::max_concurrency() * row_bytes * separators::region_size(graph.vertex_count());
  return {static_cast<std::uint64_t>(bytes),
          static_cast<std::uint64_t>(kCuttingBytesForVertex * vertices + region_bytes)};
}

}  // namespace byway::cells
