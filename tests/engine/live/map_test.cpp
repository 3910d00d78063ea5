// Live updates on folded labels, against the reference search over a plain list of arcs.
#include <fmt/format.h>
#include <tbb/global_control.h>

#include <catch2/catch.hpp>
#include <deque>
#include <set>
#include <thread>

#include "engine/core/random.h"
#include "engine/labels/build.h"
#include "engine/live/live_labels.h"
#include "engine/schemes/registry.h"

namespace byway::test {
namespace {

/// A grid of roads in several segments, some one-way or doubled, with every kind of rule.
Network ruled_grid(Random& random) {
  constexpr Vertex kSide = 4;
  Vertex count = kSide * kSide;
  std::vector<Arc> arcs;
  for (Vertex corner = 0; corner < kSide * kSide; ++corner) {
    for (const Vertex end : {corner % kSide + 1 < kSide ? corner + 1 : kNoVertex, corner + kSide}) {
      const bool is_two_way = random.chance(0.85);
      for (Vertex at = corner; end < kSide * kSide && at != end;) {
        const Vertex next = random.chance(0.5) ? end : count++;
        for (int copies = random.chance(0.1) ? 2 : 1; copies > 0; --copies) {
          arcs.push_back({at, next, 10 + random.below(Distance{40})});
          if (is_two_way) arcs.push_back({next, at, 10 + random.below(Distance{40})});
        }
        at = next;
      }
    }
  }
  Network network = Network::from_graph(Graph::from_arcs(count, arcs));
  const Graph& graph = network.graph;
  for (int i = 0; i < 24; ++i) {
    TurnRule rule{{random.below(count)}, i % 4 == 0};
    const std::size_t length = i % 3 == 0 ? 4 : 3;
    while (rule.path.size() < length && !graph.arcs_from(rule.path.back()).empty()) {
      const auto out = graph.arcs_from(rule.path.back());
      rule.path.push_back(graph.head[out[random.below(out.size())]]);
    }
    if (std::set(rule.path.begin(), rule.path.end()).size() == length) network.rules.turns.push_back(rule);
  }
  network.rules.barriers = {random.below(count)};
  const Arc lane = arcs[random.below(arcs.size())];
  network.rules.destination_roads = {{std::min(lane.tail, lane.head), std::max(lane.tail, lane.head)}};
  return network;
}

std::string describe(const Spot& spot) {
  const Beyond& beyond = spot.beyond;
  if (!beyond.is_set()) return std::to_string(spot.vertex);
  return fmt::format("{} to {} on arcs {} and {}", spot.vertex, beyond.next, beyond.onward, beyond.back);
}

/// Vertex v has the id v + 1, and likewise each arc is an edge.
class MapFeed {
 public:
  MapFeed(std::uint64_t seed, live::RebuildOptions options)
      : random_(seed),
        first_(ruled_grid(random_)),
        labels_(fold(first_), options),
        count_(first_.graph.vertex_count()) {
    for (Vertex tail = 0; tail < count_; ++tail) {
      for (const ArcIndex a : first_.graph.arcs_from(tail))
        arcs_.push_back({tail, first_.graph.head[a], first_.graph.weight[a], a});
    }
  }

  const live::OracleCounts& counts() const { return labels_.counts(); }

  /// Removes an arc, slows one, or puts a removed one back.
  void worsen_or_undo() {
    const InputArc own = arcs_[random_.below(first_.graph.arc_count())];
    const Distance weight = first_.graph.weight[own.edge] + random_.below(Distance{2}) * random_.below(Distance{90});
    if (own.weight != kUnreachable) return change(own.edge, random_.chance(0.3) ? kUnreachable : weight);
    if (std::ranges::count_if(arcs_, [&](const InputArc& arc) { return is_beside(arc, own); }) == 1)
      add_arc(own.tail, own.head, weight);
  }

  void update() {
    const InputArc arc = arcs_[random_.below(arcs_.size())];
    const Distance weight = random_.below(Distance{50});
    switch (random_.below(8U)) {
      case 0:
        return add_arc(arc.head, arc.tail, weight);
      case 1:
        return add_arc(random_.below(count_), random_.below(count_), weight);
      case 2:
        labels_.add_vertex(id(count_++));
        if (random_.chance(0.8)) add_arc(arc.tail, count_ - 1, weight);
        if (random_.chance(0.8)) add_arc(count_ - 1, arc.tail, weight);
        return;
      case 3:
        return renew_vertex(random_.below(count_));
      case 4:
        return change(arcs_.back().edge, kUnreachable);
      case 5:
        return change(arc.edge, weight);
      default:
        return worsen_or_undo();
    }
  }

  void check_query() {
    std::vector<InputArc> arcs = arcs_;
    std::vector<ClosureName> names;
    Closures closures;
    for (unsigned terms = random_.below(4U); terms > 0; --terms) {
      const InputArc arc = arcs_[random_.below(arcs_.size())];
      if (arc.weight == kUnreachable) {
        closures.vertices.push_back(arc.tail);
        names.push_back({ClosureName::Kind::kVertex, id(arc.tail)});
        continue;
      }
      const bool slows = random_.chance(0.5);
      names.push_back(
          {ClosureName::Kind::kEdge, id(arc.edge), {}, slows ? SlowDown{SlowDown::Kind::kDelay, 0, 17} : SlowDown()});
      arcs[arc.edge].weight = std::max(arcs[arc.edge].weight, slows ? arc.weight + 17 : kUnreachable);
    }
    closures.normalize();
    std::vector<ArcIndex> edges;
    const Network network = present(arcs, edges);
    const auto [source, true_source] = place(edges);
    const auto [target, true_target] = place(edges);
    CAPTURE(describe(true_source), describe(true_target), closures.vertices, names.size());
    REQUIRE(labels_.distance(source, target, names) == Driving(network).distance(true_source, true_target, closures));
  }

  /// Unless a junction is left with two neighbours, which a saved file takes for the middle of a road.
  bool check_saved() {
    std::vector<ArcIndex> edges;
    const Network network = present(arcs_, edges);
    std::vector<std::set<Vertex>> ever(count_);
    std::vector<std::set<Vertex>> now(count_);
    for (const ArcIndex edge : edges) {
      const InputArc& arc = arcs_[edge];
      for (auto* neighbours : {&ever, &now}) {
        if (arc.tail == arc.head || (neighbours == &now && arc.weight == kUnreachable)) continue;
        (*neighbours)[arc.tail].insert(arc.head);
        (*neighbours)[arc.head].insert(arc.tail);
      }
    }
    for (Vertex v = 0; v < count_; ++v) {
      if (now[v].size() == 2 && ever[v].size() > 2) return false;
    }
    const LabelSet saved(labels_.build_labels());
    const std::unique_ptr<Decoder> decoder = saved.labels().decoder();
    const Driving driving(network);
    for (Vertex source = 0; source < count_; ++source) {
      std::vector<Distance> answers;
      for (Vertex target = 0; target < count_; ++target) {
        answers.push_back(decoder->distance(
            {saved.catalog().vertex_of_index(IdIndex(source)), saved.catalog().vertex_of_index(IdIndex(target))}));
      }
      REQUIRE(answers == driving.distances_from(source, {}));
    }
    return true;
  }

 private:
  static std::shared_ptr<const LabelSet> fold(const Network& network) {
    const auto store = std::make_shared<MemoryStore>();
    build_in_memory(*find_scheme("cells"), network, {.fold = true}, *store);
    return std::make_shared<const LabelSet>(store);
  }

  static bool is_beside(const InputArc& a, const InputArc& b) { return a.tail == b.tail && a.head == b.head; }

  UserId id(std::uint32_t index) { return UserId::of(texts_.emplace_back(std::to_string(index + 1))); }

  Vertex live_number(Vertex v) { return labels_.ids().known(id(v)); }

  void add_arc(Vertex tail, Vertex head, Distance weight) {
    labels_.add({ClosureName::Kind::kArc, id(tail), id(head)}, weight);
    arcs_.push_back({tail, head, weight, static_cast<std::uint32_t>(arcs_.size())});
  }

  void change(std::uint32_t edge, Distance weight) {
    if (arcs_[edge].weight == kUnreachable) return;
    arcs_[edge].weight = weight;
    if (weight == kUnreachable) return labels_.remove({ClosureName::Kind::kEdge, id(edge)});
    labels_.set({ClosureName::Kind::kEdge, id(edge)}, weight);
  }

  void renew_vertex(Vertex v) {
    labels_.remove({ClosureName::Kind::kVertex, id(v)});
    CHECK(labels_.distance(live_number(v), live_number(v), {}) == kUnreachable);
    labels_.add_vertex(id(v));
    for (InputArc& arc : arcs_) arc.weight = arc.tail == v || arc.head == v ? kUnreachable : arc.weight;
  }

  /// The file's removed arcs stay, closed. `edges` receives the edge of each arc.
  Network present(std::vector<InputArc> arcs, std::vector<ArcIndex>& edges) const {
    std::erase_if(arcs, [&](const InputArc& arc) {
      return arc.edge >= first_.graph.arc_count() && arcs_[arc.edge].weight == kUnreachable;
    });
    Network network{.graph = Graph::from_arcs(count_, arcs, edges), .rules = first_.rules};
    for (ArcIndex& edge : edges) edge = arcs[edge].edge;
    return network;
  }

  /// The edge that a point on an edge of the file is on now, or `kNoArc` where parallel arcs make that hard to tell.
  ArcIndex successor_of(ArcIndex edge) const {
    if (arcs_[edge].weight != kUnreachable) return edge;
    for (const InputArc& arc : arcs_) {
      if (arc.edge == edge || !is_beside(arc, arcs_[edge])) continue;
      if (arc.edge < first_.graph.arc_count()) return kNoArc;
      if (arc.weight != kUnreachable) return arc.edge;
    }
    return edge;
  }

  /// From a point on such a segment, folded labels let a car turn back into its twin, and the reference does not.
  bool is_doubled_mid_road(const InputArc& segment) const {
    std::set<Vertex> before;
    std::set<Vertex> after;
    int onward = 0;
    int back = 0;
    for (const InputArc& arc : arcs_) {
      if (arc.edge >= first_.graph.arc_count() && arc.weight == kUnreachable) continue;
      onward += is_beside(arc, segment) ? 1 : 0;
      back += is_beside(arc, {segment.head, segment.tail}) ? 1 : 0;
      for (const auto& [end, other] : {std::pair(arc.tail, arc.head), std::pair(arc.head, arc.tail)}) {
        if (end == segment.tail && other != end) before.insert(other);
        if (end == segment.head && other != end) after.insert(other);
      }
    }
    return std::max(onward, back) > 1 && (before.size() == 2 || after.size() == 2);
  }

  /// For the labels, and for the reference.
  std::pair<Spot, Spot> place(const std::vector<ArcIndex>& edges) {
    const InputArc onward = arcs_[random_.below(first_.graph.arc_count())];
    const auto opposite = std::ranges::find_if(arcs_, [&](const InputArc& arc) {
      return is_beside(arc, {onward.head, onward.tail});
    });
    const bool is_two_way = opposite != arcs_.end() && opposite->edge < first_.graph.arc_count();
    if (random_.chance(0.6) || is_doubled_mid_road(onward) || successor_of(onward.edge) == kNoArc ||
        (is_two_way && successor_of(opposite->edge) == kNoArc)) {
      const Vertex v = random_.below(count_);
      return {live_number(v), v};
    }
    const auto stored = [&](ArcIndex edge) {
      return labels_.first_labels().catalog().arcs_of_edge(id(edge)).front().index;
    };
    const auto listed = [&](ArcIndex edge) {
      return static_cast<ArcIndex>(std::ranges::find(edges, successor_of(edge)) - edges.begin());
    };
    const std::uint32_t share = 1 + random_.below(0xFFFF'FFFEU);
    return {{live_number(onward.tail),
             {live_number(onward.head), stored(onward.edge), is_two_way ? stored(opposite->edge) : kNoArc, share}},
            {onward.tail, {onward.head, listed(onward.edge), is_two_way ? listed(opposite->edge) : kNoArc, share}}};
  }

  tbb::global_control without_workers_{tbb::global_control::max_allowed_parallelism, 1};  ///< For ThreadSanitizer.
  Random random_;
  Network first_;
  live::LiveLabels labels_;
  Vertex count_;
  std::vector<InputArc> arcs_;  ///< By edge; `kUnreachable` once removed.
  std::deque<std::string> texts_;
};

TEST_CASE("Folded labels answer for closed, slowed and reopened roads with no search and no rebuild") {
  for (std::uint64_t seed = 0; seed < 8; ++seed) {
    CAPTURE(seed);
    MapFeed feed(seed, {});
    for (int step = 0; step < 40; ++step) {
      feed.worsen_or_undo();
      for (int query = step % 8 == 0 ? 20 : 3; query > 0; --query) feed.check_query();
    }
    CHECK(feed.counts().graph_searches == 0);
    CHECK(feed.counts().swaps == 0);
  }
}

TEST_CASE("Folded labels stay exact under every kind of update, before and after each rebuild") {
  for (std::uint64_t seed = 0; seed < 8; ++seed) {
    CAPTURE(seed);
    MapFeed feed(seed, {.after_updates = seed % 2 == 0 ? 0U : 3U});
    for (int step = 0; step < 30; ++step) {
      CAPTURE(step);
      feed.update();
      for (int answered = 0; answered < (step % 3 == 0 ? 12 : 1);) {
        const std::uint64_t searches = feed.counts().graph_searches;
        feed.check_query();
        const bool has_searched = feed.counts().graph_searches > searches;
        if (!has_searched || step % 3 != 0) ++answered;
        if (has_searched) std::this_thread::sleep_for(std::chrono::milliseconds(1));
      }
    }
    CHECK(feed.counts().graph_searches > 0);
    CHECK(feed.counts().swaps > 2);
  }
}

TEST_CASE("Saved labels keep the rules, also those whose roads are cut") {
  int checked = 0;
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    CAPTURE(seed);
    MapFeed feed(seed, {});
    for (int step = 0; step < 18; ++step) {
      feed.update();
      if (step % 6 == 5 && feed.check_saved()) ++checked;
    }
  }
  CHECK(checked >= 10);
}

}  // namespace
}  // namespace byway::test
