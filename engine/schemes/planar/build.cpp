#include "engine/schemes/planar/build.h"

#include <tbb/task_arena.h>

#include <bit>
#include <cmath>

#include "engine/core/error.h"
#include "engine/schemes/planar/by_member.h"
#include "engine/schemes/planar/routing_trees.h"
#include "engine/schemes/planar/slot_arrays.h"
#include "engine/schemes/planar/work_plan.h"

namespace byway::planar {
namespace {

using namespace array_names;

/// What some layers of one region hold, by member.
struct RegionRows {
  ByMember<Connection> connections;
  ByMember<Relay> relays;
  ByMember<Fork> forks;
};

std::string band_field(std::uint32_t band) { return fmt::format("band{}", band); }

/// The graph with places for vertices. An arc's index among those of its tail is its port.
Graph renumber_by_place(const Graph& graph, const std::vector<Place>& place_of) {
  std::vector<Arc> arcs;
  arcs.reserve(graph.arc_count());
  for (Vertex tail = 0; tail < graph.vertex_count(); ++tail) {
    for (const ArcIndex arc : graph.arcs_from(tail)) {
      arcs.push_back({place_of[tail], place_of[graph.head[arc]], graph.weight[arc]});
    }
  }
  return Graph::from_arcs(graph.vertex_count(), arcs);
}

/// Neither the embedding nor the shortest-path tree can be divided, so two ranks make them side by side.
Decomposition embed_and_decompose(const Graph& simple, const Names& names, Workshop& workshop) {
  const Team& team = workshop.team();
  const int last_rank = team.size() - 1;
  Embedding embedding = team.rank() == 0 ? embed(simple, names) : Embedding();
  ShortestPathForest forest = team.rank() == last_rank ? ShortestPathForest(simple) : ShortestPathForest();
  team.broadcast(embedding.reverse);
  team.broadcast(embedding.next_around);
  team.broadcast(embedding.face);
  embedding.face_count = static_cast<std::uint32_t>(team.max(embedding.face_count));
  forest.broadcast(team, last_rank);

  workshop.progress().begin_phase("separators");
  return decompose(simple, embedding, forest, team);
}

class Builder {
 public:
  Builder(const Graph& simple, Decomposition decomposition, const BuildOptions& options)
      : decomposition_(std::move(decomposition)),
        graph_(renumber_by_place(simple, decomposition_.place_of)),
        tolerances_(Tolerances::for_epsilon(options.epsilon)),
        routing_(options.routing) {}

  void write_decomposition(const Team& team, ArraySink& sink) const {
    std::uint32_t deepest = 0;
    for (const Region& region : decomposition_.regions) deepest = std::max(deepest, region.level);
    sink.set("separator_levels", deepest + 1);
    sink.put(team, kTolerances, std::array{tolerances_});
    sink.put(team, kPlaceOf, decomposition_.place_of);
    sink.put(team, kVertexAt, decomposition_.vertex_at);
    sink.put(team, kPositions, decomposition_.positions);
    sink.put(team, kRegions, decomposition_.regions);
    sink.put(team, kApices, decomposition_.apices);
    sink.put(team, kLinks, decomposition_.links);
    write_memberships(team, sink);
    if (!routing_) return;
    sink.put(team, kPortFirst, graph_.first_out);
    sink.put(team, kPortHead, graph_.head);
    sink.put(team, kPortWeight, graph_.weight);
  }

  /// The layers of the large regions and the units of small ones are dealt out together, so that no rank waits until
  /// the bands are joined.
  void write_connections(Workshop& workshop, ArraySink& sink) const {
    const WorkPlan plan(decomposition_);
    const SlotArrays empty(routing_, widths());
    const std::size_t layer_count = plan.layer_costs.size();
    std::vector<double> costs = plan.layer_costs;
    std::vector<std::size_t> small_units;
    std::vector<std::size_t> bands;
    for (std::size_t unit = 0; unit < plan.units.size(); ++unit) {
      const bool is_small = plan.units[unit].large == WorkPlan::kSmall;
      (is_small ? small_units : bands).push_back(unit);
      costs.push_back(is_small ? plan.unit_costs[unit] : 0);
    }
    std::vector<int> owners = balance(costs, workshop.team().size());
    const auto first_unit = owners.begin() + static_cast<std::ptrdiff_t>(layer_count);
    Stage layers = workshop.plan("planar-layers", {owners.begin(), first_unit});
    owners.erase(owners.begin(), first_unit);
    for (std::size_t turn = 0; turn < bands.size(); ++turn)
      owners[bands[turn]] = static_cast<int>(turn % workshop.team().size());
    Stage stage = workshop.plan("planar-slots", std::move(owners));

    workshop.progress().begin_phase("covers");
    std::vector<std::size_t> all_layers(layer_count);
    std::iota(all_layers.begin(), all_layers.end(), std::size_t{0});
    workshop.run(layers, all_layers, plan.layer_costs, [&](std::size_t layer) {
      return layer_in_bands(plan.large_regions[layer / kLayers], static_cast<int>(layer % kLayers), empty);
    });
    workshop.run(stage, small_units, plan.unit_costs, [&](std::size_t unit) {
      SlotArrays arrays = empty;
      Sweeper sweeper;
      for (RegionIndex region = plan.units[unit].begin; region < plan.units[unit].end; ++region) {
        const Members& members = decomposition_.members[region];
        append(connect(region, 0, kLayers, sweeper), members, 0, members.count(), arrays);
      }
      return std::move(arrays).pack();
    });

    workshop.progress().begin_phase("write");
    if (!bands.empty()) join_bands(plan, bands, layers, empty, workshop, stage);
    empty.write(stage, sink);
  }

 private:
  Widths widths() const {
    std::uint32_t portals = 0;
    for (const Region& region : decomposition_.regions) {
      portals = std::max(portals, region.first_apex_portal() + region.apex_count);
    }
    std::uint32_t degree = 0;
    for (Place place = 0; place < graph_.vertex_count(); ++place) {
      degree = std::max(degree, graph_.first_out[place + 1] - graph_.first_out[place]);
    }
    const auto width_for = VariableWidthArray::width_for;
    return {width_for(portals), width_for(graph_.path_bound()), width_for(graph_.vertex_count()), width_for(degree)};
  }

  /// Each rank lists those of its share of the places.
  void write_memberships(const Team& team, ArraySink& sink) const {
    const Share share = team.share_of(graph_.vertex_count());
    const auto for_each_membership = [&](const auto& use) {
      for (auto region = static_cast<RegionIndex>(decomposition_.members.size()); region-- > 0;) {
        const Members& members = decomposition_.members[region];
        const auto end = std::min<std::uint64_t>(members.first_place + members.cluster_size, share.end);
        for (auto place = std::max<std::uint64_t>(members.first_place, share.begin); place < end; ++place)
          use(place - share.begin, {region, members.first_slot + static_cast<Slot>(place - members.first_place)});
        Slot slot = members.first_slot + members.cluster_size;
        for (const Place place : members.frame) {
          if (place >= share.begin && place < share.end) use(place - share.begin, {region, slot});
          ++slot;
        }
      }
    };
    std::vector<std::uint32_t> first(share.size() + 1);
    for_each_membership([&](std::uint64_t row, Membership /*membership*/) { ++first[row]; });
    std::inclusive_scan(first.begin(), first.end(), first.begin());
    std::vector<Membership> memberships(first.back());
    for_each_membership([&](std::uint64_t row, Membership membership) { memberships[--first[row]] = membership; });

    const std::vector<std::uint32_t> counts = team.all_gather(std::vector{first.back()});
    const std::uint32_t before = std::accumulate(counts.begin(), counts.begin() + team.rank(), 0U);
    for (std::uint32_t& start : first) start += before;
    if (team.rank() + 1 < team.size()) first.pop_back();
    sink.declare(kMembershipFirst, ArrayShape::of<std::uint32_t>(std::uint64_t{graph_.vertex_count()} + 1));
    sink.write(kMembershipFirst, share.begin, first);
    sink.declare(kMemberships, ArrayShape::of<Membership>(std::accumulate(counts.begin(), counts.end(), 0U)));
    sink.write(kMemberships, before, memberships);
  }

  RegionRows connect(RegionIndex index, int first_layer, int end_layer, Sweeper& sweeper) const {
    const Region& region = decomposition_.regions[index];
    const Members& members = decomposition_.members[index];
    const RegionGraph region_graph(graph_, members);
    const auto positions = std::span(decomposition_.positions).subspan(region.first_place);
    RoutingTrees trees(region_graph, region.first_apex_portal());
    std::vector<Connection> connections;
    for (int layer = first_layer; layer < end_layer; ++layer) {
      SweptConnections swept = layer == kBridgeLayer ? bridge_apices(region_graph, region.first_apex_portal(), sweeper)
                                                     : cover_tail(region_graph, positions, region.tail_begin(layer),
                                                                  region.tail_end(layer), tolerances_, sweeper);
      trees.add(swept);
      connections.insert(connections.end(), swept.connections.begin(), swept.connections.end());
    }
    return {{connections, members.count()}, {trees.relays(), members.count()}, {trees.forks(), members.count()}};
  }

  Parcel layer_in_bands(RegionIndex region, int layer, const SlotArrays& empty) const {
    const Members& members = decomposition_.members[region];
    const auto start = [&](std::uint64_t band) { return static_cast<Member>(members.count() * band / kBands); };
    Sweeper sweeper;
    const RegionRows rows = connect(region, layer, layer + 1, sweeper);
    Parcel bands;
    for (std::uint32_t band = 0; band < kBands; ++band) {
      SlotArrays arrays = empty;
      append(rows, members, start(band), start(band + 1), arrays);
      bands.put(band_field(band), std::move(arrays).pack().serialize());
    }
    return bands;
  }

  static void join_bands(const WorkPlan& plan, const std::vector<std::size_t>& bands, const Stage& layers,
                         const SlotArrays& empty, Workshop& workshop, Stage& stage) {
    std::array<std::vector<std::size_t>, kBands> wanted;
    for (const std::size_t unit : bands) {
      if (!stage.is_mine(unit)) continue;
      for (int layer = 0; layer < kLayers; ++layer)
        wanted[plan.units[unit].band].push_back(plan.units[unit].large * kLayers + layer);
    }
    std::array<Stage::Fetched, kBands> fetched;
    for (std::uint32_t band = 0; band < kBands; ++band) fetched[band] = layers.fetch(band_field(band), wanted[band]);
    workshop.run(stage, bands, plan.unit_costs, [&](std::size_t unit) {
      std::array<Parcel, kLayers> parts;
      for (int layer = 0; layer < kLayers; ++layer)
        parts[layer] = Parcel::parse(fetched[plan.units[unit].band](plan.units[unit].large * kLayers + layer));
      SlotArrays arrays = empty;
      arrays.interleave(parts);
      return std::move(arrays).pack();
    });
  }

  void append(const RegionRows& rows, const Members& members, Member begin, Member end, SlotArrays& arrays) const {
    for (Member member = begin; member < end; ++member) {
      const Place place = members.place_of(member);
      const auto heads = std::span(graph_.head).subspan(graph_.first_out[place], graph_.arcs_from(place).size());
      const auto port_to = [&](Member neighbour) -> std::uint64_t {
        if (neighbour == kNoMember || !routing_) return 0;
        return std::ranges::lower_bound(heads, members.place_of(neighbour)) - heads.begin();
      };
      arrays.connections().begin_slot(rows.connections[member].size());
      for (const Connection& connection : rows.connections[member])
        arrays.connections().push({connection.portal, connection.length, connection.address});
      arrays.relays().begin_slot(rows.relays[member].size());
      for (const Relay& relay : rows.relays[member]) {
        arrays.relays().push(
            {relay.portal, std::bit_cast<std::uint32_t>(relay.span), port_to(relay.inward), port_to(relay.outward)});
      }
      if (!routing_) continue;
      arrays.forks().begin_slot(rows.forks[member].size());
      for (const Fork& fork : rows.forks[member]) arrays.forks().push({fork.portal, fork.address, port_to(fork.child)});
    }
  }

  Decomposition decomposition_;
  Graph graph_;
  Tolerances tolerances_;
  bool routing_;
};

}  // namespace

BuildEstimate estimate_build(const Network& network, const BuildOptions& options) {
  // Counts for each vertex, fitted to road networks of 3,000 to 260,000 vertices.
  const double vertices = network.graph.vertex_count();
  const double levels = std::log2(vertices + 1);
  const double epsilon = std::clamp(options.epsilon, 0.001, Tolerances::kLargestEpsilon);
  const double slots = 1.05 * levels;
  const double connections = slots * 0.107 * levels / std::pow(epsilon, 0.28);
  const double table_rows = 1.2 * connections + 0.8 * slots;

  const double length_bytes = VariableWidthArray::width_for(network.graph.path_bound());
  const double address_bytes = VariableWidthArray::width_for(network.graph.vertex_count());
  double label_bytes = 65 + 24 * slots + (2 + length_bytes + address_bytes) * connections + 5 * table_rows;
  if (options.routing) label_bytes += 37 + 8 * slots + 4.7 * table_rows;

  // The regions of one level cover the graph once, and the threads start on the top levels.
  const double busy_levels = std::min(levels, std::log2(tbb::this_task_arena::max_concurrency() + 1));
  const double memory_bytes = 400 + busy_levels * 400 * connections / slots;
  return {static_cast<std::uint64_t>(vertices * label_bytes), static_cast<std::uint64_t>(vertices * memory_bytes)};
}

void build(Network network, const BuildOptions& options, Workshop& workshop, ArraySink& sink) {
  workshop.progress().begin_phase("embed");
  const Graph simple = network.graph.simplified();
  const Names names = std::move(network.vertex_names);
  network = {};

  const Builder builder(simple, embed_and_decompose(simple, names, workshop), options);
  workshop.progress().begin_phase("write");
  builder.write_decomposition(workshop.team(), sink);
  builder.write_connections(workshop, sink);
}

}  // namespace byway::planar
