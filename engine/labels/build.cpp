#include "engine/labels/build.h"

#include "engine/core/error.h"
#include "engine/core/hash.h"
#include "engine/labels/catalog/write_catalog.h"

namespace byway {
namespace {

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

}  // namespace

Build::Build(const Scheme& scheme, NetworkSlice network, Team team)
    : traits_(scheme.traits()),
      sliced_scheme_(dynamic_cast<const SlicedScheme*>(&scheme)),
      whole_graph_scheme_(dynamic_cast<const WholeGraphScheme*>(&scheme)),
      team_(std::move(team)),
      slice_(std::move(network)),
      fingerprint_(slice_.fingerprint(team_)) {
  if (sliced_scheme_ != nullptr) return;
  whole_ = std::exchange(slice_, {.vertex_count = slice_.vertex_count, .arc_count = slice_.arc_count}).gather(team_);
  require_symmetric(traits_, whole_);
}

std::uint64_t Build::ample_file_bytes(const BuildOptions& options) const {
  if (sliced_scheme_ != nullptr)
    return catalog_bytes(slice_, team_) + sliced_scheme_->ample_label_bytes(slice_, options);
  return team_.rank() == 0 ? catalog_bytes(whole_) + whole_graph_scheme_->ample_label_bytes(whole_, options) : 0;
}

BuildForecast Build::forecast(const BuildOptions& options, int ranks) const {
  const auto with_network = [&](BuildEstimate estimate, std::uint64_t catalog, std::uint64_t width, int sharers) {
    const std::uint64_t network_bytes = catalog + slice_.arc_count * (sizeof(Distance) - width);
    return BuildForecast{catalog + estimate.label_bytes, network_bytes / sharers + estimate.memory_bytes};
  };
  if (sliced_scheme_ != nullptr) {
    const BuildEstimate estimate = sliced_scheme_->estimate(slice_, options, team_, ranks);
    const std::uint64_t width = team_.max(weight_width(slice_.held.graph));
    return with_network(estimate, catalog_bytes(slice_, team_), width, ranks);
  }
  if (team_.rank() != 0) return {};
  return with_network(whole_graph_scheme_->estimate(whole_, options, ranks), catalog_bytes(whole_),
                      weight_width(whole_.graph), 1);
}

void Build::run(const BuildOptions& options, Workshop& workshop, ArraySink& sink) && {
  sink.set("scheme", traits_.name);
  sink.set("vertices", slice_.vertex_count);
  sink.set("arcs", slice_.arc_count);
  sink.set("graph_fingerprint", to_hex(fingerprint_));
  sink.set("epsilon", traits_.approximate ? options.epsilon : 0.0);
  sink.set("source", traits_.single_source ? std::int64_t{options.source} : -1);
  sink.set("compact", int{traits_.has_compact_form && options.compact});
  sink.set("routing", int{traits_.has_routing_tables && options.routing});

  workshop.progress().begin_phase("catalog");
  if (sliced_scheme_ != nullptr) {
    write_names_and_units(slice_, team_, sink);
    return sliced_scheme_->build(std::move(slice_), options, workshop, sink);
  }
  write_names_and_units(whole_, team_, sink);
  if (!traits_.renumbers) write_graph(whole_, team_, sink);
  whole_graph_scheme_->build(std::move(whole_), options, workshop, sink);
}

void build_labels(const Scheme& scheme, Network network, const BuildOptions& options, Workshop& workshop,
                  ArraySink& sink) {
  const Team& team = workshop.team();
  Build(scheme, NetworkSlice::of(std::move(network), team), team).run(options, workshop, sink);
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
