// live_bench LABELS.h5 [UPDATES [Y_MICROSECONDS]]: latencies in a seeded stream of updates, each followed by a query.
//
// The stream runs at full speed, and rebuilds run beside it. Times are also given as a share of Y, one textbook
// Dijkstra over the whole graph, which is timed here unless it is given. It also checks a sample of the answers.
#include <fmt/format.h>

#include <cmath>
#include <deque>
#include <numeric>
#include <queue>

#include "engine/core/error.h"
#include "engine/core/random.h"
#include "engine/core/stopwatch.h"
#include "engine/live/live_labels.h"
#include "engine/parallel/memory_use.h"
#include "io/store/parts.h"

namespace byway {
namespace {

using Kind = ClosureName::Kind;

constexpr int kYardstickRuns = 31;
constexpr int kChecks = 20;
constexpr int kMemorySamples = 10;

template <class ArcsFrom>
std::vector<Distance> textbook_dijkstra(std::size_t vertex_count, Vertex source, const ArcsFrom& arcs_from) {
  using Entry = std::pair<Distance, Vertex>;
  std::vector<Distance> distances(vertex_count, kUnreachable);
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> heap;
  for (heap.emplace(distances[source] = 0, source); !heap.empty();) {
    const Entry next = heap.top();
    heap.pop();
    if (next.first != distances[next.second]) continue;
    arcs_from(next.second, [&](Vertex head, Distance weight) {
      if (next.first + weight < distances[head]) heap.emplace(distances[head] = next.first + weight, head);
    });
  }
  return distances;
}

double quantile(std::vector<double> values, double share) {
  std::ranges::sort(values);
  return values[static_cast<std::size_t>(std::ceil(share * static_cast<double>(values.size()))) - 1];
}

double yardstick_seconds(const Graph& graph) {
  std::vector<double> times;
  for (Vertex run = 0; run < kYardstickRuns; ++run) {
    const Stopwatch searching;
    textbook_dijkstra(graph.vertex_count(), graph.vertex_count() / kYardstickRuns * run, [&](Vertex v, auto relax) {
      for (const ArcIndex a : graph.arcs_from(v)) relax(graph.head[a], graph.weight[a]);
    });
    times.push_back(searching.seconds());
  }
  return quantile(times, 0.5);
}

/// Two-way updates. On planar labels no new road crosses another, and on nets every weight stays 1.
class Stream {
 public:
  Stream(const Network& network, live::LiveLabels& labels)
      : labels_(labels),
        scheme_(labels.first_labels().traits().name),
        out_(network.graph.vertex_count()),
        tails_(out_.size()) {
    const Graph graph = network.graph.simplified();
    if (graph.arc_count() == 0) throw Error("the graph has no roads to update");
    for (Vertex v = 0; v < graph.vertex_count(); ++v) {
      ids_.push_back(network.vertex_names.name(v));
      for (const ArcIndex a : graph.arcs_from(v)) add_arc({v, graph.head[a], graph.weight[a]});
    }
  }

  std::vector<double> update_times;
  std::vector<double> query_times;

  void update() {
    const Arc arc = random_arc();
    const int percent = scheme_ == "nets" ? 50 + random_.below(50) : random_.below(100);
    if (percent < 50) {
      const Distance weight = percent < 30 ? 2 * arc.weight : (arc.weight + 1) / 2;
      time(update_times, [&] { labels_.set(road(arc), weight); });
      change_road(arc, weight);
    } else if (percent < 65) {
      time(update_times, [&] { labels_.remove(road(arc)); });
      change_road(arc, kUnreachable);
      removed_roads_.push_back(arc);
    } else if (percent < 70) {
      remove_vertex(arc.tail);
    } else if (percent < 75) {
      ids_.push_back(fmt::format("new{}", ids_.size()));
      out_.emplace_back();
      tails_.emplace_back();
      time(update_times, [&] { labels_.add_vertex(UserId::of(ids_.back())); });
      add_road({arc.tail, static_cast<Vertex>(out_.size() - 1), arc.weight});
    } else if (percent < 90 || scheme_ == "planar") {
      reopen_road();
    } else {
      add_bypass(arc);
    }
  }

  /// Half of the queries close a vertex, a road or both. Throws for a wrong answer.
  void query(bool is_checked) {
    const Vertex source = random_arc().tail;
    const Vertex target = random_arc().tail;
    const int closures = std::max(0, random_.below(6) - 2);
    const Vertex vertex = (closures & 1) != 0 ? random_arc().tail : kNoVertex;
    const Arc arc = (closures & 2) != 0 ? random_arc() : Arc{kNoVertex, kNoVertex};
    std::vector<ClosureName> closed;
    if (vertex != kNoVertex) closed.push_back({Kind::kVertex, id(vertex)});
    if (arc.tail != kNoVertex) closed.push_back(road(arc));
    Distance answer = 0;
    time(query_times,
         [&] { answer = labels_.distance(labels_.ids().known(id(source)), labels_.ids().known(id(target)), closed); });
    if (!is_checked || source == vertex) return;
    const Distance truth = textbook_dijkstra(out_.size(), source, [&](Vertex v, auto relax) {
      for (const Arc& step : out_[v]) {
        if (step.head != vertex && !is_same_road(step, arc)) relax(step.head, step.weight);
      }
    })[target];
    const double stretch = 1 + labels_.first_labels().arrays().real("epsilon");
    if (answer < truth || static_cast<double>(answer) > stretch * static_cast<double>(truth))
      throw Error("from {} to {} the answer is {}, but Dijkstra finds {}", ids_[source], ids_[target], answer, truth);
  }

 private:
  static bool is_same_road(const Arc& a, const Arc& b) {
    return std::minmax(a.tail, a.head) == std::minmax(b.tail, b.head);
  }

  template <class Work>
  static void time(std::vector<double>& times, const Work& work) {
    const Stopwatch working;
    work();
    times.push_back(working.seconds());
  }

  UserId id(Vertex v) const { return UserId::of(ids_[v]); }
  ClosureName road(const Arc& arc) const { return {Kind::kRoad, id(arc.tail), id(arc.head)}; }

  Arc random_arc() {
    for (;;) {
      const std::vector<Arc>& arcs = out_[random_.below(out_.size())];
      if (!arcs.empty()) return arcs[random_.below(arcs.size())];
    }
  }

  void change_road(const Arc& changed, Distance weight) {
    for (const Vertex end : {changed.tail, changed.head}) {
      for (Arc& arc : out_[end]) arc.weight = is_same_road(arc, changed) ? weight : arc.weight;
      std::erase_if(out_[end], [](const Arc& arc) { return arc.weight == kUnreachable; });
    }
  }

  void add_road(const Arc& arc) {
    time(update_times, [&] { labels_.add(road(arc), arc.weight); });
    add_arc(arc);
    add_arc({arc.head, arc.tail, arc.weight});
  }

  void add_arc(const Arc& arc) {
    out_[arc.tail].push_back(arc);
    tails_[arc.head].push_back(arc.tail);
  }

  void remove_vertex(Vertex v) {
    time(update_times, [&] { labels_.remove({Kind::kVertex, id(v)}); });
    removed_roads_.insert(removed_roads_.end(), out_[v].begin(), out_[v].end());
    for (const Vertex tail : std::exchange(tails_[v], {})) change_road({tail, v}, kUnreachable);
    out_[v].clear();
  }

  void reopen_road() {
    if (removed_roads_.empty()) return;
    std::swap(removed_roads_[random_.below(removed_roads_.size())], removed_roads_.back());
    const Arc arc = removed_roads_.back();
    removed_roads_.pop_back();
    for (const Vertex end : {arc.tail, arc.head}) {
      if (labels_.ids().is_removed(labels_.ids().known(id(end))))
        time(update_times, [&] { labels_.add_vertex(id(end)); });
    }
    add_road(arc);
  }

  /// A new road to the end of a random walk, a quarter shorter than the walk.
  void add_bypass(Arc bypass) {
    constexpr int kWalkHops = 20;
    for (int hop = 1; hop < kWalkHops && !out_[bypass.head].empty(); ++hop) {
      const Arc& step = out_[bypass.head][random_.below(out_[bypass.head].size())];
      bypass = {bypass.tail, step.head, bypass.weight + step.weight};
    }
    bypass.weight = scheme_ == "nets" ? 1 : bypass.weight - bypass.weight / 4;
    if (bypass.tail != bypass.head) add_road(bypass);
  }

  live::LiveLabels& labels_;
  std::string_view scheme_;
  Random random_{1};
  std::deque<std::string> ids_;
  std::vector<std::vector<Arc>> out_;
  std::vector<std::vector<Vertex>> tails_;  ///< Also of arcs that are gone.
  std::vector<Arc> removed_roads_;
};

void report(std::string_view what, const std::vector<double>& times, double yardstick) {
  const auto both = [&](double seconds) {
    return fmt::format("{:.1f} us = Y/{:.3g}", 1e6 * seconds, yardstick / seconds);
  };
  const double mean = std::reduce(times.begin(), times.end()) / static_cast<double>(times.size());
  fmt::print("{} {}: mean {}, 99.9th percentile {}, longest {}\n", times.size(), what, both(mean),
             both(quantile(times, 0.999)), both(quantile(times, 1)));
}

void run(const char* path, std::size_t updates, double given_yardstick) {
  const std::shared_ptr<const LabelSet> first = io::open_labels(path);
  const Network network = first->catalog().network();
  const double yardstick = given_yardstick > 0 ? given_yardstick : yardstick_seconds(network.graph);
  const Stopwatch starting;
  live::LiveLabels labels(first, {});
  fmt::print("{}, {} vertices: Y = {:.0f} us, start-up {:.1f} Y\n", first->traits().name, network.graph.vertex_count(),
             1e6 * yardstick, starting.seconds() / yardstick);

  Stream stream(network, labels);
  std::string memory;
  const auto ends_share = [&](std::size_t done, int shares) { return done * shares % updates < std::size_t(shares); };
  for (std::size_t done = 1; done <= updates; ++done) {
    while (stream.update_times.size() < done) stream.update();
    stream.query(ends_share(done, kChecks));
    if (ends_share(done, kMemorySamples)) memory += fmt::format(" {}", resident_bytes() / 1'000'000);
  }
  report("updates", stream.update_times, yardstick);
  report("queries", stream.query_times, yardstick);
  fmt::print("{} swaps, {} graph searches\nresident MB along the stream:{}; peak {}\n", labels.counts().swaps,
             labels.counts().graph_searches, memory, peak_resident_bytes() / 1'000'000);
  for (const std::string& remark : labels.take_remarks()) fmt::print("{}\n", remark);
}

}  // namespace
}  // namespace byway

int main(int argc, char** argv) {
  const long long updates = argc > 2 ? std::atoll(argv[2]) : 20'000;
  if (argc < 2 || argc > 4 || updates < 1) {
    std::fputs("usage: live_bench LABELS.h5 [UPDATES [Y_MICROSECONDS]]\n", stderr);
    return 2;
  }
  try {
    byway::run(argv[1], updates, argc > 3 ? 1e-6 * std::atof(argv[3]) : 0);
    return 0;
  } catch (const std::exception& failure) {
    std::fprintf(stderr, "live_bench: %s\n", failure.what());
    return 1;
  }
}
