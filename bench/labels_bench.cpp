// The build and the query workloads, beside Boost's Dijkstra, in one run and on one thread.
//
//   labels_bench [--scheme=NAME] [--epsilon=E] [--source=ID] [--compact] [--unweighted] [--weight=NAME] [GRAPH
//   NAME.queries...]
//
// Without files it generates a small road network and workloads for it.
#include <tbb/global_control.h>

#include <algorithm>
#include <numeric>

#include "bench/boost_dijkstra.h"
#include "bench/verdict.h"
#include "bench/workload.h"
#include "engine/core/error.h"
#include "engine/core/stopwatch.h"
#include "engine/graph/generators/generate.h"
#include "engine/labels/build.h"
#include "engine/schemes/registry.h"
#include "engine/schemes/spot_check.h"
#include "io/readers/read_network.h"

namespace byway::bench {
namespace {

constexpr std::size_t kBaselineQueries = 40;

struct Settings {
  const Scheme* scheme = all_schemes().front();
  BuildOptions build;
  io::ReadOptions read;
  std::string source;
  std::vector<std::filesystem::path> files;
};

Settings parse_settings(std::span<char*> arguments) {
  Settings settings;
  for (const std::string_view argument : arguments) {
    const std::string_view name = argument.substr(0, argument.find('='));
    const std::string value(argument.substr(std::min(name.size() + 1, argument.size())));
    if (name == "--scheme") {
      settings.scheme = find_scheme(value);
    } else if (name == "--epsilon") {
      settings.build.epsilon = std::stod(value);
    } else if (name == "--source") {
      settings.source = value;
    } else if (name == "--weight") {
      settings.read.weight = value;
    } else if (name == "--compact") {
      settings.build.compact = true;
    } else if (name == "--unweighted") {
      settings.read.unweighted = true;
    } else {
      settings.files.emplace_back(argument);
    }
  }
  if (settings.scheme == nullptr) throw UsageError("there is no such scheme");
  return settings;
}

void time_build(benchmark::State& state, const Settings& settings, const Network& network) {
  for ([[maybe_unused]] const auto turn : state) {
    const auto store = std::make_shared<MemoryStore>();
    build_in_memory(*settings.scheme, network, settings.build, *store);
    state.PauseTiming();
    spot_check(LabelSet(store), network, 1);
    state.ResumeTiming();
  }
}

/// Each query is timed alone, so the means include no overlap between queries.
void time_labels(benchmark::State& state, const LabelSet& labels, const Workload& workload) {
  std::vector<Query> queries;
  queries.reserve(workload.queries.size());
  for (const Query& query : workload.queries) {
    queries.push_back(renumbered(query, [&](Vertex v) { return labels.catalog().vertex_of_index(IdIndex(v)); }));
  }
  const std::unique_ptr<Decoder> decoder = labels.labels().decoder();
  std::vector<Distance> answers(queries.size());
  std::vector<std::vector<double>> timings(queries.size());
  for ([[maybe_unused]] const auto turn : state) {
    for (std::size_t i = 0; i < queries.size(); ++i) {
      const Stopwatch one;
      answers[i] = decoder->distance(queries[i]);
      timings[i].push_back(1e6 * one.seconds());
    }
  }

  std::vector<double> medians;
  std::array<double, 2> cut_off{};
  double stretch_sum = 0;
  double worst_stretch = 1;
  for (std::size_t i = 0; i < queries.size(); ++i) {
    const Distance truth = workload.truths[i];
    require_right(state, keeps_guarantee(labels, answers[i], truth));
    std::ranges::sort(timings[i]);
    medians.push_back(timings[i][timings[i].size() / 2]);
    if (truth == kUnreachable) cut_off = {cut_off[0] + medians.back(), cut_off[1] + 1};
    const double stretch = truth == 0 || labels.traits().connectivity_only
                               ? 1
                               : static_cast<double>(answers[i]) / static_cast<double>(truth);
    stretch_sum += stretch;
    worst_stretch = std::max(worst_stretch, stretch);
  }
  std::ranges::sort(medians);
  const auto count = static_cast<double>(queries.size());
  state.counters["mean_us"] = std::accumulate(medians.begin(), medians.end(), 0.0) / count;
  state.counters["p99_us"] = medians[medians.size() * 99 / 100];
  if (cut_off[1] > 0) state.counters["cut_off_us"] = cut_off[0] / cut_off[1];
  if (labels.traits().approximate)
    state.counters.insert({{"stretch", stretch_sum / count}, {"worst_stretch", worst_stretch}});
}

void time_baseline(benchmark::State& state, const Graph& graph, const Workload& workload) {
  BoostDijkstra baseline(graph);
  const std::size_t count = std::min(kBaselineQueries, workload.queries.size());
  bool is_right = true;
  const Stopwatch all;
  for ([[maybe_unused]] const auto turn : state) {
    for (std::size_t i = 0; i < count; ++i)
      is_right = baseline.distance(workload.queries[i]) == workload.truths[i] && is_right;
  }
  state.counters["mean_us"] = 1e6 * all.seconds() / static_cast<double>(count * state.iterations());
  require_right(state, is_right);
}

template <class Run>
void add_benchmark(const std::string& name, Run run) {
  benchmark::RegisterBenchmark(name.c_str(), run)->Unit(benchmark::kMillisecond);
}

int run(Settings settings) {
  const Network network = settings.files.empty() ? generate("road", 20'000, 1)
                                                 : io::read_network(settings.files.front(), settings.read).network;
  settings.build.source = network.vertex_names.find(settings.source).value_or(0);
  const auto store = std::make_shared<MemoryStore>();
  build_in_memory(*settings.scheme, network, settings.build, *store);
  const LabelSet labels(store);

  std::vector<Workload> workloads;
  if (settings.files.empty())
    workloads = {make_workload(network.graph, 100, 0), make_workload(network.graph, 100, 1),
                 make_workload(network.graph, 100, 5)};
  for (std::size_t i = 1; i < settings.files.size(); ++i) workloads.push_back(read_workload(settings.files[i], labels));

  const tbb::global_control one_thread(tbb::global_control::max_allowed_parallelism, 1);
  add_benchmark("build", [&](benchmark::State& state) { time_build(state, settings, network); });
  for (const Workload& workload : workloads) {
    add_benchmark(workload.name + "/byway", [&](benchmark::State& state) { time_labels(state, labels, workload); });
    add_benchmark(workload.name + "/boost",
                  [&](benchmark::State& state) { time_baseline(state, network.graph, workload); });
  }
  return run_benchmarks();
}

}  // namespace
}  // namespace byway::bench

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  try {
    return byway::bench::run(byway::bench::parse_settings(std::span(argv, argc).subspan(1)));
  } catch (const std::exception& error) {
    std::fprintf(stderr, "labels_bench: %s\n", error.what());
    return 1;
  }
}
