// The `planar` scheme: Abraham, Chechik and Gavoille, "Fully Dynamic Approximate Distance Oracles for Planar Graphs via
// Forbidden-Set Distance Labels".
#include "engine/graph/embedding/embedding.h"
#include "engine/labels/routing/forwarding.h"
#include "engine/schemes/planar/build.h"
#include "engine/schemes/planar/fault_label.h"
#include "engine/schemes/planar/router.h"

namespace byway::planar {
namespace {

class PlanarDecoder final : public Decoder {
 public:
  PlanarDecoder(const LabelReader& labels, const std::optional<RoutingArrays>& tables)
      : labels_(labels), tables_(tables), planner_(labels) {}

  Distance distance(const Query& query) override { return planner_.distance(query); }
  Route route(const Query& query) override { return route_packet(labels_, tables(), planner_, query); }
  Route discover(const Query& query) override { return discover_route(labels_, tables(), planner_, query); }

 private:
  const RoutingArrays& tables() const {
    if (!tables_) report_no_routing_tables();
    return *tables_;
  }

  const LabelReader& labels_;
  const std::optional<RoutingArrays>& tables_;
  Planner planner_;
};

class PlanarLabels final : public Labels {
 public:
  explicit PlanarLabels(const ArraySet& arrays) : arrays_(arrays), labels_(arrays) {
    if (arrays.integer("routing") != 0) tables_.emplace(arrays);
  }

  std::unique_ptr<Decoder> decoder() const override { return std::make_unique<PlanarDecoder>(labels_, tables_); }

  void add_label(Vertex vertex, Pieces& pieces) const override {
    const LabelExtent extent = add_fault_label(labels_, vertex, pieces);
    if (tables_) tables_->add_label(labels_, vertex, extent, pieces);
  }

  std::vector<std::pair<std::string, std::string>> facts() const override {
    const auto rows = [&](const char* name) { return arrays_.stored(name).shape.rows; };
    const auto mean = [](std::uint64_t total, std::uint64_t count) {
      return fmt::format("{:.1f}", static_cast<double>(total) / static_cast<double>(std::max<std::uint64_t>(count, 1)));
    };
    const Place vertices = labels_.place_count();
    std::vector<std::pair<std::string, std::string>> facts{
        {"separator levels", arrays_.text("separator_levels")},
        {"regions", std::to_string(rows(array_names::kRegions))},
        {"apices per region", mean(rows(array_names::kApices), rows(array_names::kRegions))},
        {"regions per vertex", mean(rows(array_names::kMemberships), vertices)},
        {"connections per vertex", mean(rows(array_names::kConnectionPortal), vertices)},
        {"stretch without closures", fmt::format("{:.4g}", 1 + labels_.tolerances().cover.value())}};
    if (tables_) facts.emplace_back("routing table bytes per vertex", mean(tables_->table_bytes(), vertices));
    return facts;
  }

  /// The two tails of each separator.
  std::vector<Landmarks> landmarks(unsigned levels) const override {
    const Array<Vertex> vertex_at = arrays_.get<Vertex>(array_names::kVertexAt);
    std::vector<Landmarks> separators;
    for (const Region& region : arrays_.get<Region>(array_names::kRegions).all()) {
      if (region.level >= levels || region.tail_end(1) == 0) continue;
      const std::span<const Vertex> tails = vertex_at.slice(region.first_place, region.tail_end(1));
      separators.push_back({region.level, {tails.begin(), tails.end()}});
    }
    return separators;
  }

 private:
  const ArraySet& arrays_;
  LabelReader labels_;
  std::optional<RoutingArrays> tables_;
};

class PlanarScheme final : public WholeGraphScheme {
 public:
  SchemeTraits traits() const override {
    return {.name = "planar", .approximate = true, .two_way_only = true, .has_routing_tables = true};
  }

  BuildEstimate estimate(const Network& network, const BuildOptions& options, int /*ranks*/) const override {
    embed(network.graph.simplified(), network.vertex_names);  // Refuses a graph that is not planar.
    return estimate_build(network, options);
  }

  std::uint64_t ample_label_bytes(const Network& network, const BuildOptions& options) const override {
    return 2 * estimate_build(network, options).label_bytes;
  }

  void build(Network network, const BuildOptions& options, Workshop& workshop, ArraySink& sink) const override {
    planar::build(std::move(network), options, workshop, sink);
  }

  std::unique_ptr<Labels> open(const ArraySet& arrays) const override { return std::make_unique<PlanarLabels>(arrays); }
};

}  // namespace

const Scheme& scheme() {
  static const PlanarScheme instance;
  return instance;
}

}  // namespace byway::planar
