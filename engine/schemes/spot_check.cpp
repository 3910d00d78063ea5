#include "engine/schemes/spot_check.h"

#include <tbb/parallel_for.h>

#include "engine/core/error.h"
#include "engine/core/random.h"
#include "engine/graph/dijkstra.h"
#include "engine/graph/driving.h"
#include "engine/labels/build.h"

namespace byway {
namespace {

constexpr unsigned kTargets = 20;
constexpr unsigned kMostClosures = 3;

Closures closures_on_route(const Graph& graph, Vertex source, Vertex target, unsigned count, Random& random) {
  Closures closures;
  const ShortestPaths open = dijkstra(graph, source, closures);
  std::vector<Vertex> route;
  for (Vertex v = target; open.parent[v] != kNoVertex; v = open.parent[v]) route.push_back(v);
  for (; count > 0 && !route.empty(); --count) {
    const Vertex v = route[random.below(route.size())];
    if (random.chance(0.5)) {
      closures.vertices.push_back(v);
      continue;
    }
    for (const auto& [tail, head] : {std::pair(open.parent[v], v), std::pair(v, open.parent[v])}) {
      const Distance weight = graph.lightest(tail, head);
      if (weight != kUnreachable) closures.links.push_back({tail, head, weight, kUnreachable});
    }
  }
  closures.normalize();
  return closures;
}

std::string describe(const Query& query, const Catalog& catalog) {
  std::string line = catalog.name(query.source) + ' ' + catalog.name(query.target);
  for (const Vertex v : query.closures.vertices) line += ' ' + catalog.name(v);
  for (const ClosedLink& link : query.closures.links)
    line += " arc:" + catalog.name(link.tail) + ':' + catalog.name(link.head);
  return line;
}

}  // namespace

bool keeps_guarantee(const LabelSet& labels, Distance answer, Distance truth) {
  if (answer == kUnreachable || truth == kUnreachable) return answer == truth;
  const long double slack = labels.arrays().real("epsilon") * static_cast<long double>(truth);
  return labels.traits().connectivity_only || (answer >= truth && static_cast<long double>(answer - truth) <= slack);
}

std::uint64_t spot_check(const LabelSet& labels, const Network& network, unsigned samples) {
  const Graph& graph = network.graph;
  if (graph.vertex_count() == 0) return 0;
  const Catalog& catalog = labels.catalog();
  const SchemeTraits& traits = labels.traits();
  const BuildOptions options = stored_options(labels.arrays());
  const Driving driving(network);
  tbb::parallel_for(0U, samples, [&](unsigned sample) {
    Random random(sample);
    const Vertex source = traits.single_source ? options.source : random.below(graph.vertex_count());
    Vertex target = random.below(graph.vertex_count());
    const Closures closures =
        closures_on_route(graph, source, target, traits.single_source ? 1 : (sample + 1) % (kMostClosures + 1), random);
    const std::vector<Distance> truth =
        network.rules.empty() ? dijkstra(graph, source, closures).distance : driving.distances_from(source, closures);

    const std::unique_ptr<Decoder> decoder = labels.labels().decoder();
    Query query = renumbered({source, target, closures}, [&](Vertex v) { return catalog.vertex_of_index(IdIndex(v)); });
    for (unsigned i = 0; i < kTargets; ++i, target = random.below(graph.vertex_count())) {
      query.target = catalog.vertex_of_index(IdIndex(target));
      const Distance answer = decoder->distance(query);
      if (keeps_guarantee(labels, answer, truth[target])) continue;
      const auto show = [](Distance d) { return d == kUnreachable ? "unreachable" : std::to_string(d); };
      throw DamagedLabels("the labels answer '{}' with {}, but Dijkstra finds {}", describe(query, catalog),
                          show(answer), show(truth[target]));
    }
  });
  return std::uint64_t{samples} * kTargets;
}

}  // namespace byway
