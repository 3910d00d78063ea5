// Checks many answers under closures and slow-downs against a plain search of the unfolded network.
//
//   soak ANSWERS LABELS.h5...     checks at least that many answers of each file, which must be of the `cells` scheme
#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <atomic>

#include "engine/core/error.h"
#include "engine/core/random.h"
#include "engine/graph/driving.h"
#include "io/store/parts.h"

namespace byway {
namespace {

/// One plain search vouches for this many single trips, and for a table row of as many.
constexpr std::size_t kTargets = 1000;

class Soak {
 public:
  explicit Soak(const std::string& path)
      : labels_(io::open_labels(path)),
        catalog_(labels_->catalog()),
        network_(catalog_.network()),
        driving_(network_) {}

  std::atomic<std::uint64_t> answers = 0;
  std::atomic<std::uint64_t> changed = 0;  ///< By the closures.

  void check(std::uint64_t seed) {
    Random random(seed);
    Query query;
    query.set_ends(any_spot(random), any_vertex(random));
    std::array<ClosedSet, 2> sets;
    ClosedSet all;
    const std::unique_ptr<Decoder> open = labels_->labels().decoder();
    for (int left = 1 + random.below(6); left > 0; --left) {
      const std::vector<Vertex> route = open->route(query).vertices;
      ClosedSet& closed = sets[seed % 3 == 0 ? random.below(2) : 0];
      // Near the source, a closure is on the way to most targets.
      if (route.size() > 2) close_at(route, random.below(1 + random.below(route.size() - 1)), closed, random);
      all.add(closed);
      labels_->resolve(all, {}, query.closures);
    }
    if (seed % 8 == 0) flood(any_vertex(random), 1 + random.below(2000U), sets[seed % 16 == 0 ? 1 : 0]);
    for (const ClosedSet& closed : sets) all.add(closed);
    labels_->resolve(all, {}, query.closures);
    const Query plain = renumbered(query, [&](Vertex v) { return catalog_.id_index(v).value; });
    const std::vector<Distance> truths = driving_.distances_from(plain.from(), plain.closures);

    const std::unique_ptr<Scenario> partly = labels_->prepare(sets[1]);
    const std::unique_ptr<Scenario> wholly = labels_->prepare(all);
    const std::unique_ptr<Decoder> single = partly->decoder();
    const std::unique_ptr<Decoder> table = wholly->decoder();
    labels_->resolve(sets[0], sets[1], query.closures);
    const auto compare = [&](Distance answer, Distance truth, std::string_view kind) {
      ++answers;
      if (answer == truth) return;
      throw Error("seed {}: {} from {} to {} is {}, not {}", seed, kind, catalog_.name(query.source),
                  catalog_.name(query.target), answer, truth);
    };

    std::vector<Spot> targets(kTargets);
    for (Spot& target : targets) target = any_vertex(random);
    std::vector<Distance> row(kTargets);
    table->set_targets(targets);
    table->distances_from(query.from(), row);
    for (std::size_t i = 0; i < kTargets; ++i) {
      query.target = targets[i].vertex;
      const Distance truth = truths[catalog_.id_index(query.target).value];
      compare(row[i], truth, "a table's distance");
      // Each query would sift a whole flood again.
      if (query.closures.vertices.size() > 100 && i % 20 != 0) continue;
      compare(single->distance(query), truth, "the distance");
      if (i % 100 == 0) compare(single->route(query).distance, truth, "the route");
      changed += open->distance({query.source, query.target, {}, query.past_source}) != truth ? 1 : 0;
    }
    if (!catalog_.is_folded()) return;
    query.set_ends(query.from(), any_spot(random));
    compare(single->distance(query), driving_.distance(query.from(), query.to(), plain.closures), "the way to a point");
  }

 private:
  Vertex any_vertex(Random& random) const { return random.below(catalog_.vertex_count()); }

  Spot any_spot(Random& random) const {
    const Vertex v = any_vertex(random);
    const StoredArcs out = catalog_.arcs_from(v);
    if (!catalog_.is_folded() || out.heads.empty() || out.heads.front() == v || random.chance(0.5)) return v;
    const StoredArcs back = catalog_.arcs_from(out.heads.front());
    const auto twin = static_cast<ArcIndex>(std::ranges::find(back.heads, v) - back.heads.begin());
    return {v,
            {out.heads.front(), out.first, twin < back.heads.size() ? back.first + twin : kNoArc,
             static_cast<std::uint32_t>(random.next())}};
  }

  void close_at(std::span<const Vertex> route, std::size_t place, ClosedSet& closed, Random& random) const {
    const int kind = random.below(4);
    if (kind == 0) return closed.vertices.push_back(route[place + 1]);
    ClosedSet road;
    road.add_arcs(catalog_, route[place], route[place + 1]);
    if (kind != 1) road.add_arcs(catalog_, route[place + 1], route[place]);
    if (kind != 3) return closed.add(road);
    for (const StoredArc& arc : road.arcs)
      closed.slowed.push_back({arc, catalog_.weight(arc.index) * (1 + random.below(20U)) + random.below(100U)});
  }

  void flood(Vertex centre, std::size_t size, ClosedSet& closed) const {
    std::vector<Vertex> wet{centre};
    for (std::size_t i = 0; i < wet.size() && wet.size() < size; ++i) {
      for (const Vertex head : catalog_.arcs_from(wet[i]).heads) {
        if (std::ranges::find(wet, head) == wet.end()) wet.push_back(head);
      }
    }
    closed.add(ClosedSet{wet});
  }

  std::unique_ptr<LabelSet> labels_;
  const Catalog& catalog_;
  Network network_;
  Driving driving_;
};

}  // namespace
}  // namespace byway

int main(int count, char** arguments) try {
  if (count < 3) throw byway::Error("usage: soak ANSWERS LABELS.h5...");
  for (int i = 2; i < count; ++i) {
    byway::Soak soak(arguments[i]);
    std::uint64_t searches = 0;
    for (; soak.answers < std::stoull(arguments[1]); searches += 16)
      tbb::parallel_for(searches, searches + 16, [&](std::uint64_t seed) { soak.check(seed); });
    fmt::print("{}: {} answers agree with {} plain searches; the closures changed {} of the single trips\n",
               arguments[i], soak.answers.load(), searches, soak.changed.load());
  }
  return 0;
} catch (const std::exception& error) {
  fmt::print(stderr, "soak: {}\n", error.what());
  return 1;
}
