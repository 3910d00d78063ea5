#include "engine/labels/build.h"

#include "engine/core/error.h"
#include "engine/core/hash.h"
#include "engine/labels/catalog/write_catalog.h"

namespace byway {

void require_symmetric(const SchemeTraits& traits, const Network& network) {
  const Graph& graph = network.graph;
  if (!traits.two_way_only || graph.is_symmetric()) return;
  for (Vertex tail = 0; tail < graph.vertex_count(); ++tail) {
    for (const ArcIndex a : graph.arcs_from(tail)) {
      if (graph.lightest(graph.head[a], tail) <= graph.weight[a]) continue;
      throw Error(
          "--scheme {} needs an undirected graph, but the arc from {} to {} has no equal in the other direction; "
          "add --undirected to make every road two-way, or use --scheme cells",
          traits.name, network.vertex_names.name(tail), network.vertex_names.name(graph.head[a]));
    }
  }
}

void build_labels(const Scheme& scheme, Network network, const BuildOptions& options, Workshop& workshop,
                  ArraySink& sink, std::optional<std::uint64_t> fingerprint) {
  const SchemeTraits traits = scheme.traits();
  require_symmetric(traits, network);
  sink.set("scheme", traits.name);
  sink.set("vertices", network.graph.vertex_count());
  sink.set("arcs", network.graph.arc_count());
  sink.set("graph_fingerprint", to_hex(fingerprint ? *fingerprint : network.fingerprint()));
  sink.set("epsilon", traits.approximate ? options.epsilon : 0.0);
  sink.set("source", traits.single_source ? std::int64_t{options.source} : -1);
  sink.set("compact", int{traits.has_compact_form && options.compact});
  sink.set("routing", int{traits.has_routing_tables && options.routing});

  workshop.progress().begin_phase("catalog");
  write_names_and_units(network, workshop.team(), sink);
  if (!traits.renumbers) write_graph(network, workshop.team(), sink);
  scheme.build(std::move(network), options, workshop, sink);
}

void build_in_memory(const Scheme& scheme, Network network, const BuildOptions& options, ArraySink& sink) {
  MemoryCheckpoint checkpoint;
  Progress progress;
  Workshop workshop(Team(), checkpoint, progress);
  build_labels(scheme, std::move(network), options, workshop, sink);
}

BuildOptions stored_options(const ArraySet& arrays) {
  return {.epsilon = arrays.real("epsilon"),
          .source = static_cast<Vertex>(arrays.integer("source")),
          .compact = arrays.integer("compact") != 0,
          .routing = arrays.integer("routing") != 0};
}

}  // namespace byway
