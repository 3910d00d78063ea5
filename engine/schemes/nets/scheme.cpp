// The `nets` scheme as the registry sees it.
#include "engine/labels/scheme.h"

#include <tbb/parallel_for.h>

#include <numeric>

#include "engine/core/error.h"
#include "engine/labels/oracle.h"
#include "engine/labels/routing/forwarding.h"
#include "engine/schemes/nets/build.h"
#include "engine/schemes/nets/routing.h"
#include "engine/schemes/nets/sketch.h"

namespace byway::nets {
namespace {

/// Up to this many are cheaper to take in at once than a second search is.
constexpr std::size_t kFewFaults = 8;

bool has_closed_end(const Query& query) {
  return query.closures.closes(query.source) || query.closures.closes(query.target);
}

class NetDecoder final : public Decoder {
 public:
  NetDecoder(const NetArrays& nets, const std::optional<RoutingTables>& tables) : nets_(nets), tables_(tables) {}

  Distance distance(const Query& query) override {
    const std::vector<Vertex> faults = faults_of(query.closures);
    if (has_closed_end(query)) return kUnreachable;
    if (query.source == query.target) return 0;

    // The failure-free walk stands if it is too short to pass any fault.
    const Distance intact = nets_.bounds(query.source, query.target).upper;
    const auto out_of_reach = [&](Vertex fault) {
      return nets_.bounds(query.source, fault).lower + nets_.bounds(query.target, fault).lower > intact;
    };
    if (intact == kUnreachable || std::ranges::all_of(faults, out_of_reach)) return intact;
    return faults.size() <= kFewFaults ? sketch().search(query) : search_lazily(query, intact);
  }

  Route route(const Query& query) override {
    if (!tables_) report_no_routing_tables();
    const Distance length = has_closed_end(query) ? kUnreachable : sketch().search(query);
    if (length == kUnreachable) return {};
    std::vector<Vertex> waypoints;
    for (const Sketch::Leg& leg : sketch().legs()) waypoints.push_back(leg.end);
    return tables_->deliver(query.source, waypoints, length);
  }

 private:
  /// Each fault costs the search its balls, so it takes in only those that a walk of its length could pass. Fewer
  /// closures never lengthen the distance, so the answer is within the stretch.
  Distance search_lazily(const Query& query, Distance length) {
    Query near{query.source, query.target};
    for (Distance reach = 0; length > reach && length != kUnreachable;) {
      reach = length + length / 4;
      const auto is_near = [&](Vertex fault) {
        return nets_.bounds(query.source, fault).lower + nets_.bounds(query.target, fault).lower <= reach;
      };
      Closures taken;
      std::ranges::copy_if(query.closures.vertices, std::back_inserter(taken.vertices), is_near);
      std::ranges::copy_if(query.closures.links, std::back_inserter(taken.links),
                           [&](const ClosedLink& link) { return is_near(std::min(link.tail, link.head)); });
      if (taken.vertices == near.closures.vertices && taken.links == near.closures.links) break;
      near.closures = std::move(taken);
      length = sketch().search(near);
    }
    return length;
  }

  Sketch& sketch() { return sketch_ ? *sketch_ : sketch_.emplace(nets_); }

  const NetArrays& nets_;
  const std::optional<RoutingTables>& tables_;
  std::optional<Sketch> sketch_;  ///< Made on first use: failure-free queries need no scratch.
};

/// The bytes that `add(item, pieces)` lists, for each of `count` items.
template <class Add>
std::vector<std::uint64_t> bytes_of_each(std::uint64_t count, const Add& add) {
  std::vector<std::uint64_t> bytes(count);
  tbb::parallel_for(std::uint32_t{0}, narrow<std::uint32_t>(count), [&](std::uint32_t item) {
    Pieces pieces;
    add(item, pieces);
    bytes[item] = pieces.bytes();
  });
  return bytes;
}

class NetLabels final : public live::BoundedLabels {
 public:
  explicit NetLabels(const ArraySet& arrays) : nets_(arrays), doubling_dimension_(arrays.text(kDoublingDimension)) {
    if (arrays.integer("routing") != 0) tables_.emplace(arrays);
  }

  std::unique_ptr<Decoder> decoder() const override { return std::make_unique<NetDecoder>(nets_, tables_); }

  Distance lower_bound(Vertex source, Vertex target) const override { return nets_.bounds(source, target).lower; }

  void add_label(Vertex vertex, Pieces& pieces) const override {
    add_own_rows(vertex, pieces);
    const std::span<const StandIn> stand_ins = nets_.stand_ins(vertex);
    for (std::size_t level = 0; level < stand_ins.size(); ++level) {
      nets_.add_part(level, stand_ins[level].point, pieces);
    }
  }

  std::optional<LabelSizes> label_sizes() const override {
    std::vector<std::uint64_t> bytes =
        bytes_of_each(nets_.vertex_count(), [&](Vertex vertex, Pieces& pieces) { add_own_rows(vertex, pieces); });
    if (bytes.empty()) return LabelSizes{};
    for (std::size_t level = 0; level < nets_.levels().size(); ++level) {
      const std::vector<std::uint64_t> parts =
          bytes_of_each(nets_.levels()[level].vertex.size(),
                        [&](PointIndex point, Pieces& pieces) { nets_.add_part(level, point, pieces); });
      for (Vertex vertex = 0; vertex < bytes.size(); ++vertex) {
        const PointIndex point = nets_.stand_ins(vertex)[level].point;
        if (point >= parts.size()) throw DamagedLabels("the labels are damaged: a stand-in is no net point");
        bytes[vertex] += parts[point];
      }
    }
    const std::uint64_t total = std::accumulate(bytes.begin(), bytes.end(), std::uint64_t{0});
    return LabelSizes{static_cast<double>(total) / static_cast<double>(bytes.size()), std::ranges::max(bytes)};
  }

  std::vector<std::pair<std::string, std::string>> facts() const override {
    std::vector<std::pair<std::string, std::string>> facts{{"doubling dimension", doubling_dimension_},
                                                           {"levels", std::to_string(nets_.levels().size())}};
    for (std::size_t level = 0; level < nets_.levels().size(); ++level) {
      const Level& own = nets_.levels()[level];
      facts.emplace_back(
          fmt::format("level {}", level),
          fmt::format("{} points that cover within {}, {} edges, {} distances up to {}", own.vertex.size(),
                      own.scale.cover, own.edge_count / 2, own.ball_points.size(), own.scale.ball));
    }
    if (tables_ && nets_.vertex_count() > 0) {
      const double mean_ports = static_cast<double>(tables_->port_count()) / nets_.vertex_count();
      facts.emplace_back("mean routing table",
                         fmt::format("{:.1f} ports, {:.0f} bytes", mean_ports, mean_ports * sizeof(Port)));
    }
    return facts;
  }

  /// Level 0 is every vertex, and is left out.
  std::vector<Landmarks> landmarks(unsigned levels) const override {
    std::vector<Landmarks> nets;
    const std::size_t top = nets_.levels().size() - 1;
    for (unsigned depth = 0; depth < levels && depth < top; ++depth) {
      const std::span<const Vertex> points = nets_.levels()[top - depth].vertex.all();
      nets.push_back({depth, {points.begin(), points.end()}});
    }
    return nets;
  }

 private:
  void add_own_rows(Vertex vertex, Pieces& pieces) const {
    nets_.add_own_rows(vertex, pieces);
    if (tables_) tables_->add_table(vertex, pieces);
  }

  NetArrays nets_;
  std::string doubling_dimension_;
  std::optional<RoutingTables> tables_;
};

class NetScheme final : public WholeGraphScheme {
 public:
  SchemeTraits traits() const override {
    return {
        .name = "nets", .approximate = true, .two_way_only = true, .has_routing_tables = true, .closes_wholly = true};
  }

  BuildEstimate estimate(const Network& network, const BuildOptions& options, int ranks) const override {
    return estimate_arrays(network, options, ranks);
  }

  /// Nothing short of the nets themselves tells the size, so the build announces it.
  std::uint64_t ample_label_bytes(const Network& /*network*/, const BuildOptions& /*options*/) const override {
    return 0;
  }

  void build(Network network, const BuildOptions& options, Workshop& workshop, ArraySink& sink) const override {
    build_arrays(std::move(network), options, workshop, sink);
  }

  std::unique_ptr<Labels> open(const ArraySet& arrays) const override { return std::make_unique<NetLabels>(arrays); }
};

}  // namespace

const Scheme& scheme() {
  static const NetScheme instance;
  return instance;
}

}  // namespace byway::nets
