// Label files of one unweighted graph beside breadth-first search, in one run and on one thread. The time is CPU time.
//
//   nets_bench [GRAPH LABELS.h5... [NAME.queries]]
//
// Without queries it makes some, with three closures on the route. Without files it builds `nets` on a small grid.
#include <ctime>

#include "bench/nets/breadth_first.h"
#include "bench/verdict.h"
#include "bench/workload.h"
#include "engine/core/error.h"
#include "engine/graph/generators/generate.h"
#include "engine/labels/build.h"
#include "engine/labels/memory_store.h"
#include "engine/schemes/registry.h"
#include "engine/schemes/spot_check.h"
#include "io/readers/read_network.h"
#include "io/store/parts.h"

namespace byway::bench {
namespace {

/// Reports the mean time of `answer(i)`, and returns the answers. A first pass, not timed, brings the labels in.
template <class Answer>
std::vector<Distance> time_answers(benchmark::State& state, std::size_t count, const Answer& answer) {
  std::vector<Distance> answers(count);
  const auto pass = [&] {
    for (std::size_t i = 0; i < count; ++i) answers[i] = answer(i);
  };
  pass();
  const std::clock_t start = std::clock();
  for ([[maybe_unused]] const auto turn : state) pass();
  const double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
  state.counters["mean_us"] = 1e6 * seconds / static_cast<double>(count * state.iterations());
  return answers;
}

void time_label_file(benchmark::State& state, const LabelSet& labels, const Workload& workload) {
  std::vector<Query> queries = workload.queries;
  for (Query& query : queries)
    query = renumbered(query, [&](Vertex v) { return labels.catalog().vertex_of_index(IdIndex(v)); });
  const std::unique_ptr<Decoder> decoder = labels.labels().decoder();
  const std::vector<Distance> answers =
      time_answers(state, queries.size(), [&](std::size_t i) { return decoder->distance(queries[i]); });
  double sum = 0;
  double worst = 1;
  for (std::size_t i = 0; i < answers.size(); ++i) {
    const Distance truth = workload.truths[i];
    require_right(state, keeps_guarantee(labels, answers[i], truth));
    const double stretch = truth == 0 ? 1 : static_cast<double>(answers[i]) / static_cast<double>(truth);
    sum += stretch;
    worst = std::max(worst, stretch);
  }
  state.counters.insert({{"stretch", sum / static_cast<double>(answers.size())}, {"worst_stretch", worst}});
}

void time_search(benchmark::State& state, const Graph& graph, bool from_both_ends, const Workload& workload) {
  BreadthFirst search(graph, from_both_ends);
  const std::vector<Distance> answers =
      time_answers(state, workload.queries.size(), [&](std::size_t i) { return search.distance(workload.queries[i]); });
  require_right(state, answers == workload.truths);
}

int compare(std::span<char*> files) {
  if (files.size() == 1) throw UsageError("give a label file after the graph");
  const Network network =
      files.empty() ? generate("grid", 2500, 1) : io::read_network(files.front(), {.unweighted = true}).network;
  std::vector<std::pair<std::string, std::unique_ptr<LabelSet>>> labels;
  std::optional<Workload> workload;
  if (files.empty()) {
    const auto store = std::make_shared<MemoryStore>();
    build_in_memory(*find_scheme("nets"), network, {.epsilon = 1}, *store);
    labels.emplace_back("nets", std::make_unique<LabelSet>(store));
  }
  for (std::size_t i = 1; i < files.size(); ++i) {
    const std::filesystem::path file = files[i];
    if (file.extension() == ".queries" && !labels.empty()) {
      workload = read_workload(file, *labels.front().second);
    } else {
      labels.emplace_back(file.filename().string(), io::open_labels(file));
    }
  }
  if (!workload) workload = make_workload(network.graph, 100, 3);

  const auto add = [](const std::string& name, const auto& run) {
    benchmark::RegisterBenchmark(name.c_str(), run)->Unit(benchmark::kMillisecond);
  };
  for (const auto& named : labels) {
    add(named.first, [&](benchmark::State& state) { time_label_file(state, *named.second, *workload); });
  }
  add("breadth_first", [&](benchmark::State& state) { time_search(state, network.graph, false, *workload); });
  add("from_both_ends", [&](benchmark::State& state) { time_search(state, network.graph, true, *workload); });
  return run_benchmarks();
}

}  // namespace
}  // namespace byway::bench

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  try {
    return byway::bench::compare(std::span(argv, argc).subspan(1));
  } catch (const std::exception& error) {
    std::fprintf(stderr, "nets_bench: %s\n", error.what());
    return 1;
  }
}
