#include "engine/schemes/planar/build.h"

#include <tbb/task_arena.h>

#include <bit>
#include <cmath>

#include "engine/core/error.h"
#include "engine/labels/stage_arrays.h"
#include "engine/schemes/planar/by_member.h"
#include "engine/schemes/planar/routing_trees.h"

namespace byway::planar {
namespace {

using namespace array_names;

/// A unit takes successive regions until it has this many slots.
constexpr std::uint64_t kSlotsPerUnit = 20'000;

/// The bytes for each value of the arrays whose width depends on the graph.
struct Widths {
  std::uint32_t portal;
  std::uint32_t length;
  std::uint32_t address;
  std::uint32_t port;
};

/// One unit's part of a `VariableWidthArray`.
struct Column {
  const char* name;
  std::uint32_t width;
  Bytes bytes{};

  void push(std::uint64_t value) {
    static_assert(std::endian::native == std::endian::little);
    const auto low_bytes = std::as_bytes(std::span(&value, 1)).first(width);
    for (const std::byte byte : low_bytes) bytes.push_back(byte);
  }
};

/// One unit's part of an index: the number of rows of each slot.
struct Counts {
  const char* name;
  std::vector<std::uint32_t> counts{};

  void push(std::size_t count) { counts.push_back(narrow<std::uint32_t>(count)); }
};

/// The arrays that hold rows by slot.
struct SlotArrays {
  bool routing;
  Widths widths;
  Counts connections{kConnectionFirst};
  Column connection_portal{kConnectionPortal, widths.portal};
  Column connection_length{kConnectionLength, widths.length};
  Column connection_address{kConnectionAddress, widths.address};
  Counts relays{kRelayFirst};
  Column relay_portal{kRelayPortal, widths.portal};
  Column relay_inward{kRelayInward, widths.port};
  Column relay_outward{kRelayOutward, widths.port};
  Counts forks{kForkFirst};
  Column fork_portal{kForkPortal, widths.portal};
  Column fork_address{kForkAddress, widths.address};
  Column fork_port{kForkPort, widths.port};

  std::vector<Counts*> indexes() {
    if (!routing) return {&connections};
    return {&connections, &relays, &forks};
  }

  std::vector<Column*> columns() {
    if (!routing) return {&connection_portal, &connection_length};
    return {&connection_portal, &connection_length, &connection_address, &relay_portal, &relay_inward,
            &relay_outward,     &fork_portal,       &fork_address,       &fork_port};
  }

  Parcel pack() && {
    Parcel parcel;
    for (Counts* index : indexes()) parcel.put(index->name, std::move(index->counts));
    for (Column* column : columns()) parcel.put(column->name, std::move(column->bytes));
    return parcel;
  }

  void write(const Stage& stage, ArraySink& sink) {
    for (const Counts* index : indexes()) write_running_totals(stage, index->name, sink, index->name);
    for (const Column* column : columns())
      write_joined(stage, column->name, sink, column->name, {.element_bytes = column->width});
  }
};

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

class Builder {
 public:
  Builder(const Graph& simple, const Embedding& embedding, const BuildOptions& options)
      : decomposition_(decompose(simple, embedding)),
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

  void write_connections(Workshop& workshop, ArraySink& sink) const {
    std::vector<RegionIndex> unit_first;
    std::vector<double> costs;
    for (RegionIndex region = 0; region < decomposition_.regions.size(); ++region) {
      if (costs.empty() || costs.back() >= kSlotsPerUnit) {
        unit_first.push_back(region);
        costs.push_back(0);
      }
      costs.back() += decomposition_.members[region].count();
    }
    unit_first.push_back(static_cast<RegionIndex>(decomposition_.regions.size()));

    SlotArrays empty{routing_, widths()};
    workshop.progress().begin_phase("covers");
    const Stage stage = workshop.share("planar-covers", costs, [&](std::size_t unit) {
      SlotArrays arrays = empty;
      Sweeper sweeper;
      for (RegionIndex region = unit_first[unit]; region < unit_first[unit + 1]; ++region) {
        connect(decomposition_.regions[region], decomposition_.members[region], sweeper, arrays);
      }
      return std::move(arrays).pack();
    });
    workshop.progress().begin_phase("write");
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

  void write_memberships(const Team& team, ArraySink& sink) const {
    std::vector<std::uint32_t> first(std::size_t{graph_.vertex_count()} + 1);
    for (const Members& members : decomposition_.members) {
      for (Member member = 0; member < members.inner_count(); ++member) ++first[members.place_of(member)];
    }
    std::inclusive_scan(first.begin(), first.end(), first.begin());
    std::vector<Membership> memberships(first.back());
    for (auto region = static_cast<RegionIndex>(decomposition_.members.size()); region-- > 0;) {
      const Members& members = decomposition_.members[region];
      for (Member member = 0; member < members.inner_count(); ++member) {
        memberships[--first[members.place_of(member)]] = {region, members.first_slot + member};
      }
    }
    sink.put(team, kMembershipFirst, first);
    sink.put(team, kMemberships, memberships);
  }

  void connect(const Region& region, const Members& members, Sweeper& sweeper, SlotArrays& arrays) const {
    const RegionGraph region_graph(graph_, members);
    const auto positions = std::span(decomposition_.positions).subspan(region.first_place);
    RoutingTrees trees(region_graph, region.first_apex_portal());
    std::vector<Connection> connections;
    const auto take = [&](SweptConnections swept) {
      if (routing_) trees.add(swept);
      connections.insert(connections.end(), swept.connections.begin(), swept.connections.end());
    };
    for (int tail = 0; tail < 2; ++tail) {
      take(cover_tail(region_graph, positions, region.tail_begin(tail), region.tail_end(tail), tolerances_, sweeper));
    }
    take(bridge_apices(region_graph, region.first_apex_portal(), sweeper));

    const ByMember<Connection> sorted(connections, members.count());
    for (Member member = 0; member < members.count(); ++member) {
      arrays.connections.push(sorted[member].size());
      for (const Connection& connection : sorted[member]) {
        arrays.connection_portal.push(connection.portal);
        arrays.connection_length.push(connection.length);
        if (routing_) arrays.connection_address.push(connection.address);
      }
    }
    if (routing_) append_tables(trees, members, arrays);
  }

  void append_tables(const RoutingTrees& trees, const Members& members, SlotArrays& arrays) const {
    const ByMember<Relay> relays(trees.relays(), members.count());
    const ByMember<Fork> forks(trees.forks(), members.count());
    for (Member member = 0; member < members.count(); ++member) {
      const Place place = members.place_of(member);
      const auto heads = std::span(graph_.head).subspan(graph_.first_out[place], graph_.arcs_from(place).size());
      const auto port_to = [&](Member neighbour) -> std::uint64_t {
        return neighbour == kNoMember ? 0
                                      : std::ranges::lower_bound(heads, members.place_of(neighbour)) - heads.begin();
      };
      arrays.relays.push(relays[member].size());
      for (const Relay& relay : relays[member]) {
        arrays.relay_portal.push(relay.portal);
        arrays.relay_inward.push(port_to(relay.inward));
        arrays.relay_outward.push(port_to(relay.outward));
      }
      arrays.forks.push(forks[member].size());
      for (const Fork& fork : forks[member]) {
        arrays.fork_portal.push(fork.portal);
        arrays.fork_address.push(fork.address);
        arrays.fork_port.push(port_to(fork.child));
      }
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
  double label_bytes = 65 + 16 * slots + (2 + length_bytes) * connections;
  if (options.routing) label_bytes += 37 + 16 * slots + address_bytes * connections + 6.4 * table_rows;

  // The regions of one level cover the graph once, and the threads start on the top levels.
  const double busy_levels = std::min(levels, std::log2(tbb::this_task_arena::max_concurrency() + 1));
  const double memory_bytes = 400 + busy_levels * 400 * connections / slots;
  return {static_cast<std::uint64_t>(vertices * label_bytes), static_cast<std::uint64_t>(vertices * memory_bytes)};
}

void build(Network network, const BuildOptions& options, Workshop& workshop, ArraySink& sink) {
  workshop.progress().begin_phase("embed");
  const Graph simple = network.graph.simplified();
  const Embedding embedding = embed(simple, network.vertex_names);
  network = {};

  workshop.progress().begin_phase("separators");
  const Builder builder(simple, embedding, options);
  workshop.progress().begin_phase("write");
  builder.write_decomposition(workshop.team(), sink);
  builder.write_connections(workshop, sink);
}

}  // namespace byway::planar
