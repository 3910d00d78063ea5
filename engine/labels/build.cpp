#include "engine/labels/build.h"

#include "engine/core/error.h"
#include "engine/core/hash.h"
#include "engine/labels/catalog/spatial_index.h"
#include "engine/labels/catalog/write_catalog.h"
#include "engine/labels/roads/fold/folded_network.h"
#include "engine/labels/roads/format.h"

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

BuildOptions for_junctions(BuildOptions options) {
  options.fold = true;
  return options;
}

/// Takes note of the size of what is declared, and keeps nothing.
class MeasuringSink final : public ArraySink {
 public:
  void declare(const std::string& /*name*/, ArrayShape shape) override { bytes += shape.bytes(); }
  void write_bytes(const std::string& /*name*/, std::uint64_t /*first_row*/,
                   std::span<const std::byte> /*rows*/) override {}
  void set_text(const std::string& /*property*/, std::string /*value*/) override {}

  std::uint64_t bytes = 0;
};

}  // namespace

Build::Build(const Scheme& scheme, NetworkSlice network, Team team)
    : traits_(scheme.traits()),
      sliced_scheme_(dynamic_cast<const SlicedScheme*>(&scheme)),
      whole_graph_scheme_(dynamic_cast<const WholeGraphScheme*>(&scheme)),
      team_(std::move(team)),
      slice_(std::move(network)),
      fingerprint_(slice_.fingerprint(team_)),
      needs_roads_(team_.max(slice_.held.is_map || !slice_.held.rules.empty()) != 0) {
  if (!traits_.folds && team_.max(!slice_.held.rules.empty()) != 0)
    throw Error("--scheme {} cannot obey the network's driving rules; use --scheme cells", traits_.name);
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
  if (folds(options)) {
    MeasuringSink roads;
    const NetworkSlice junctions = roads::fold_network(
        slice_, [] {}, team_, roads);
    const BuildEstimate estimate = sliced_scheme_->estimate(junctions, for_junctions(options), team_, ranks);
    BuildForecast forecast = with_network(estimate, catalog_bytes(junctions, team_), sizeof(Distance), ranks);
    forecast.file_bytes += catalog_bytes(slice_, team_) + spatial_index_bytes(slice_) + roads.bytes;
    forecast.memory_bytes = std::max(forecast.memory_bytes, roads::kBytesToFoldNode * slice_.vertex_count / ranks);
    return forecast;
  }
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
    if (!folds(options)) return sliced_scheme_->build(std::move(slice_), options, workshop, sink);
    write_graph(slice_, team_, sink);
    write_spatial_index(slice_, team_, sink);
    workshop.progress().begin_phase("fold");
    NetworkSlice junctions = roads::fold_network(
        slice_, [&] { slice_ = {}; }, team_, sink);
    roads::JunctionSink junction_sink(sink);
    return sliced_scheme_->build(std::move(junctions), for_junctions(options), workshop, junction_sink);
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
          .routing = arrays.integer("routing") != 0,
          .fold = arrays.has(roads::kPlaceArray)};
}

}  // namespace byway
