// Tables and sweeps before and under floods, on one thread. `per_Y` is how many fit into one textbook Dijkstra over the
// same graph, which also checks the answers.
//
//   scenarios_bench [LABELS.h5]
//
// Without a file it generates a small road network. The labels must not be of folded roads, as the Dijkstra knows no
// turns.
#include <algorithm>
#include <ctime>
#include <queue>

#include "bench/verdict.h"
#include "engine/core/error.h"
#include "engine/core/random.h"
#include "engine/graph/generators/generate.h"
#include "engine/labels/build.h"
#include "engine/schemes/registry.h"
#include "engine/studies/table.h"
#include "io/store/parts.h"

namespace byway::bench {
namespace {

constexpr std::size_t kFloodVertices = 2000;
constexpr std::size_t kPlaces = 200;
constexpr std::size_t kCases = 15;

/// Vertices have the graph's numbers, unless they are in a `Spot` or in `Closures`.
class Town {
 public:
  explicit Town(const LabelSet& labels) : labels_(labels), graph_(labels.catalog().network().graph) {
    Random random(1);
    for (std::size_t i = 0; i < kCases; ++i) floods.push_back(flood_round(random.below(size())));
    for (std::vector<Spot>* places : {&sources, &targets}) {
      while (places->size() < kPlaces) places->push_back(spot_of(random.below(size())));
    }
    for (Vertex v = 0; v < size(); ++v) everywhere.push_back(spot_of(v));
  }

  const Labels& labels() const { return labels_.labels(); }
  Vertex size() const { return graph_.vertex_count(); }
  Vertex number_of(Vertex labelled) const { return labels_.catalog().id_index(labelled).value; }

  std::vector<Distance> dijkstra(const Spot& source, const Closures& closures) const {
    std::vector<Distance> distances(size(), kUnreachable);
    if (closures.closes(source.vertex)) return distances;
    for (const Vertex v : closures.vertices) distances[number_of(v)] = 0;
    std::priority_queue<std::pair<Distance, Vertex>, std::vector<std::pair<Distance, Vertex>>, std::greater<>> heap;
    distances[number_of(source.vertex)] = 0;
    for (heap.emplace(0, number_of(source.vertex)); !heap.empty();) {
      const auto [distance, u] = heap.top();
      heap.pop();
      if (distance != distances[u]) continue;
      for (const ArcIndex a : graph_.arcs_from(u)) {
        if (const Distance via = distance + graph_.weight[a]; via < distances[graph_.head[a]])
          heap.emplace(distances[graph_.head[a]] = via, graph_.head[a]);
      }
    }
    for (const Vertex v : closures.vertices) distances[number_of(v)] = kUnreachable;
    return distances;
  }

  bool is_right(const Spot& source, const Closures& closures, std::span<const Spot> places,
                std::span<const Distance> row) const {
    const std::vector<Distance> truth = dijkstra(source, closures);
    return std::ranges::equal(row, places, {}, {}, [&](const Spot& place) { return truth[number_of(place.vertex)]; });
  }

  bool is_right(const Spot& facility, const Closures& closures, std::span<const Nearest> nearest) const {
    std::vector<Distance> row;
    row.reserve(everywhere.size());
    for (const Spot& spot : everywhere) row.push_back(nearest[spot.vertex].distance);
    return is_right(facility, closures, everywhere, row);
  }

  std::vector<Closures> floods;
  std::vector<Spot> sources;
  std::vector<Spot> targets;
  std::vector<Spot> everywhere;

 private:
  Spot spot_of(Vertex v) const { return labels_.catalog().vertex_of_index(IdIndex(v)); }

  /// The vertices that are the fewest hops from `centre`.
  Closures flood_round(Vertex centre) const {
    std::vector<Vertex> ball{centre};
    std::vector<bool> is_seen(size());
    is_seen[centre] = true;
    Closures closures;
    for (std::size_t i = 0; i < std::min(ball.size(), kFloodVertices); ++i) {
      closures.vertices.push_back(spot_of(ball[i]).vertex);
      for (const ArcIndex a : graph_.arcs_from(ball[i])) {
        if (!is_seen[graph_.head[a]]) ball.push_back(graph_.head[a]);
        is_seen[graph_.head[a]] = true;
      }
    }
    closures.normalize();
    return closures;
  }

  const LabelSet& labels_;
  Graph graph_;
};

/// Unlike the wall clock, it leaves out other programs' turns.
template <class Work>
double processor_seconds(const Work& work) {
  const std::clock_t start = std::clock();
  work();
  return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

double median(std::vector<double> samples) {
  std::ranges::sort(samples);
  return samples[samples.size() / 2];
}

/// Times `work(i)` for some cases i, each followed by `check(i)` and by a Dijkstra, which also leaves the caches cold.
template <class Work, class Check>
void time_cases(benchmark::State& state, const Town& town, std::size_t cases, const Work& work, const Check& check) {
  std::vector<double> seconds;
  std::vector<double> yardsticks;
  for ([[maybe_unused]] const auto turn : state) {
    for (std::size_t i = 0; i < cases; ++i) {
      seconds.push_back(processor_seconds([&] { work(i); }));
      require_right(state, check(i));
      yardsticks.push_back(
          processor_seconds([&] { benchmark::DoNotOptimize(town.dijkstra(town.sources[i], {}).data()); }));
    }
    state.SetIterationTime(median(seconds));
  }
  state.counters["Y_ms"] = 1e3 * median(yardsticks);
  state.counters["per_Y"] = median(yardsticks) / median(seconds);
}

/// As a study does, with the same places in each scenario, or else with new ones each time.
void time_flooded_tables(benchmark::State& state, const Town& town, bool has_new_places) {
  std::vector<Distance> table(kPlaces * kPlaces);
  std::vector<Spot> sources = town.sources;
  std::vector<Spot> targets = town.targets;
  Random random(2);
  const auto row = [&](std::size_t source) { return std::span(table).subspan(source * kPlaces, kPlaces); };
  const auto work = [&](std::size_t i) {
    for (std::size_t place = 0; place < kPlaces && has_new_places; ++place) {
      sources[place] = random.below(town.size());
      targets[place] = random.below(town.size());
    }
    const std::unique_ptr<Scenario> scenario = town.labels().prepare(town.floods[i]);
    const std::unique_ptr<Decoder> decoder = scenario->decoder();
    decoder->set_targets(targets);
    for (std::size_t source = 0; source < kPlaces; ++source) decoder->distances_from(sources[source], row(source));
  };
  time_cases(state, town, kCases, work,
             [&](std::size_t i) { return town.is_right(sources[i], town.floods[i], targets, row(i)); });
}

void time_sweeps(benchmark::State& state, const Town& town, bool has_flood) {
  std::vector<Nearest> before(town.size());
  std::vector<Nearest> after(town.size());
  const auto work = [&](std::size_t i) {
    const std::array facilities{Facility{town.sources[i]}};
    town.labels().decoder()->sweep(facilities, Heading::kFromFacility, before);
    if (has_flood) town.labels().prepare(town.floods[i])->decoder()->sweep(facilities, Heading::kFromFacility, after);
  };
  time_cases(state, town, kCases, work, [&](std::size_t i) {
    return has_flood ? town.is_right(town.sources[i], town.floods[i], after)
                     : town.is_right(town.sources[i], {}, before);
  });
}

/// As `matrix` does: a batch of rows at a time, into the same memory.
void time_wide_tables(benchmark::State& state, const Town& town, std::size_t rows) {
  std::vector<Distance> batch;
  const auto work = [&](std::size_t i) {
    const std::unique_ptr<Scenario> scenario = town.labels().prepare({});
    studies::DistanceTable table(*scenario, town.everywhere, 1);
    for (std::size_t row = 0; row < rows; row += table.best_batch())
      table.fill(std::span(town.sources).subspan(i + row, std::min(table.best_batch(), rows - row)), batch);
  };
  time_cases(state, town, 5, work, [&](std::size_t i) {
    return town.is_right(town.sources[i + rows - 1], {}, town.everywhere, std::span(batch).last(town.size()));
  });
}

std::unique_ptr<LabelSet> generated_labels() {
  const auto store = std::make_shared<MemoryStore>();
  build_in_memory(*find_scheme("cells"), generate("road", 10'000, 1), {}, *store);
  return std::make_unique<LabelSet>(store);
}

int run(std::span<char*> arguments) {
  const std::unique_ptr<LabelSet> labels = arguments.empty() ? generated_labels() : io::open_labels(arguments[0], true);
  if (labels->catalog().is_folded()) throw UsageError("these labels are of folded roads; use --format-version 1");
  const Town town(*labels);
  const auto add = [&](const char* name, auto time, auto setting) {
    benchmark::RegisterBenchmark(name, [&town, time, setting](benchmark::State& state) { time(state, town, setting); })
        ->UseManualTime()
        ->Iterations(1)
        ->Unit(benchmark::kMillisecond);
  };
  add("flood_and_200x200/same_places", time_flooded_tables, false);
  add("flood_and_200x200/new_places", time_flooded_tables, true);
  add("one_to_all/open", time_sweeps, false);
  add("one_to_all/before_and_after_flood", time_sweeps, true);
  add("table/1_to_all", time_wide_tables, std::size_t{1});
  add("table/64_to_all", time_wide_tables, std::size_t{64});
  return run_benchmarks();
}

}  // namespace
}  // namespace byway::bench

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  try {
    return byway::bench::run(std::span(argv, argc).subspan(1));
  } catch (const std::exception& error) {
    std::fprintf(stderr, "scenarios_bench: %s\n", error.what());
    return 1;
  }
}
