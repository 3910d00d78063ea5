#include "engine/schemes/planar/router.h"

#include "engine/labels/routing/forwarding.h"

namespace byway::planar {
namespace {

/// An index into a vertex's neighbours.
using Port = std::uint32_t;
constexpr Port kNoPort = std::numeric_limits<Port>::max();

/// A step of a plan, as the header holds it.
struct Leg {
  Step step;
  std::uint32_t address = 0;  ///< Of a connection's member, in the portal's tree.
  Port from_port = kNoPort;   ///< An apex has no table for the region, so the header tells it how to start.
  Port to_port = kNoPort;     ///< The same for the way back.

  Leg reversed() const { return {step.reversed(), address, to_port, from_port}; }
};

struct Header {
  std::vector<Leg> legs;
  std::size_t current = 0;
  Closures known;
  bool blocked = false;  ///< By a closure that has just been added to `known`.
};

[[noreturn]] void report_dead_end() { throw DamagedLabels("the labels are damaged: a routing table lacks an entry"); }

/// The first of a slot's rows whose portal is not below `portal`.
std::uint64_t find_portal(const VariableWidthArray& portals, RowRange rows, Portal portal) {
  const VariableWidthArray::Slice slice = portals.slice(rows.begin, rows.count);
  std::uint64_t index = 0;
  while (index < rows.count && slice[index] < portal) ++index;
  return rows.begin + index;
}

std::uint64_t row_of_portal(const VariableWidthArray& portals, RowRange rows, Portal portal) {
  const std::uint64_t row = find_portal(portals, rows, portal);
  if (row == rows.begin + rows.count || portals[row] != portal) report_dead_end();
  return row;
}

/// Where the vertex that has `slot` sends a packet on a leg through a portal's tree.
Port tree_port(const RoutingArrays& tables, Slot slot, const Leg& leg) {
  const Portal portal = leg.step.portal;
  const auto relay = row_of_portal(tables.relay_portal, rows_of(tables.relay_first, slot), portal);
  if (leg.step.kind == StepKind::kToPortal) return static_cast<Port>(tables.relay_inward[relay]);

  std::uint64_t port = tables.relay_outward[relay];
  const RowRange forks = rows_of(tables.fork_first, slot);
  for (auto fork = find_portal(tables.fork_portal, forks, portal); fork < forks.begin + forks.count; ++fork) {
    if (tables.fork_portal[fork] != portal || tables.fork_address[fork] > leg.address) break;
    port = tables.fork_port[fork];
  }
  return static_cast<Port>(port);
}

/// What one vertex knows: its ports, its rows in its own regions, and which of its own roads and neighbours are closed.
class Table {
 public:
  Table(const LabelReader& labels, const RoutingArrays& tables, Vertex vertex, const Closures& closures)
      : tables_(tables),
        closures_(closures),
        vertex_(vertex),
        place_(labels.place_of(vertex)),
        memberships_(labels.memberships(place_)),
        ports_(rows_of(tables.port_first, place_)) {}

  Place place() const { return place_; }

  Hop hop(Port port) const {
    if (port >= ports_.count) report_dead_end();
    return {tables_.vertex_at[tables_.port_head[ports_.begin + port]], tables_.port_weight[ports_.begin + port]};
  }

  Port port_to(Place neighbour) const {
    const std::span<const Place> heads = tables_.port_head.slice(ports_.begin, ports_.count);
    const auto found = std::ranges::lower_bound(heads, neighbour);
    if (found == heads.end() || *found != neighbour) report_dead_end();
    return static_cast<Port>(found - heads.begin());
  }

  Port port_in_tree(const Leg& leg) const {
    const auto found = std::ranges::find(memberships_, leg.step.member.region, &Membership::region);
    if (found == memberships_.end()) report_dead_end();
    return tree_port(tables_, found->slot, leg);
  }

  /// Empty if the hop is open.
  Closures obstacle(const Hop& hop) const {
    if (closures_.closes(hop.next)) return {{hop.next}, {}};
    const ClosedLink* link = closures_.find_link(vertex_, hop.next);
    if (link == nullptr || link->remaining == hop.weight) return {};
    Closures road{{}, {*link, {link->head, link->tail, link->weight, link->remaining}}};
    road.normalize();
    return road;
  }

 private:
  const RoutingArrays& tables_;
  const Closures& closures_;
  Vertex vertex_;
  Place place_;
  std::span<const Membership> memberships_;
  RowRange ports_;
};

Hop next_hop(const Table& table, const Leg& leg) {
  const Step& step = leg.step;
  if (step.kind == StepKind::kLink) return {table.hop(table.port_to(step.to)).next, step.length};
  if (step.kind == StepKind::kAlongTail) {
    return table.hop(table.port_to(step.to > table.place() ? table.place() + 1 : table.place() - 1));
  }
  return table.hop(table.place() == step.from && leg.from_port != kNoPort ? leg.from_port : table.port_in_tree(leg));
}

std::optional<Hop> forward(const Table& table, Header& header) {
  while (header.current < header.legs.size() && header.legs[header.current].step.to == table.place()) ++header.current;
  if (header.current == header.legs.size()) return std::nullopt;
  const Hop hop = next_hop(table, header.legs[header.current]);
  const Closures obstacle = table.obstacle(hop);
  if (obstacle.empty()) return hop;
  header.known.add(obstacle);
  header.blocked = true;
  return std::nullopt;
}

/// One packet on its way.
class Journey {
 public:
  Journey(const LabelReader& labels, const RoutingArrays& tables, const Query& query)
      : labels_(labels), tables_(tables), closures_(query.closures), route_{0, {query.source}} {}

  Route& route() { return route_; }
  const Closures& known() const { return header_.known; }

  /// The legs walked since the packet last set out from its source, and their length.
  const std::vector<Leg>& trail() const { return trail_; }
  Distance trail_length() const { return trail_length_; }

  /// Returns false if a closure stops the packet first.
  bool follow(const Plan& plan) {
    std::vector<Leg> legs;
    for (const Step& step : plan.steps) {
      if (step.from != step.to) legs.push_back(leg_for(step));
    }
    return travel(std::move(legs));
  }

  /// Back to the source, over roads that the packet has found open.
  void retreat() {
    std::vector<Leg> legs;
    for (auto leg = trail_.rbegin(); leg != trail_.rend(); ++leg) legs.push_back(leg->reversed());
    travel(std::move(legs));
    trail_.clear();
    trail_length_ = 0;
  }

 private:
  /// Reads the address, and the ports of apices, that belong to the connection's entry in the label.
  Leg leg_for(const Step& step) const {
    if (step.kind == StepKind::kLink || step.kind == StepKind::kAlongTail) return {step};
    if (step.kind == StepKind::kFromPortal) return leg_for(step.reversed()).reversed();

    const Connections connections = labels_.connections(step.member.slot);
    std::uint64_t index = 0;
    while (index < connections.rows.count && connections.portal[index] != step.portal) ++index;
    Leg leg{step, static_cast<std::uint32_t>(tables_.connection_address[connections.rows.begin + index])};
    const Region& region = labels_.region(step.member.region);
    if (step.member.slot >= region.first_apex_slot) leg.from_port = tree_port(tables_, step.member.slot, leg);
    if (step.portal >= region.first_apex_portal()) {
      const Slot slot = region.first_apex_slot + step.portal - region.first_apex_portal();
      leg.to_port = tree_port(tables_, slot, leg.reversed());
    }
    return leg;
  }

  bool travel(std::vector<Leg> legs) {
    const std::uint64_t hop_limit = legs.size() * std::uint64_t{labels_.place_count()};
    header_ = {std::move(legs), 0, std::move(header_.known)};
    const auto table_of = [&](Vertex vertex) { return Table(labels_, tables_, vertex, closures_); };
    const Route walk = forward_packet<Table, Header>(route_.vertices.back(), header_, table_of, forward, hop_limit);
    route_.vertices.insert(route_.vertices.end(), walk.vertices.begin() + 1, walk.vertices.end());
    route_.distance = add(route_.distance, walk.distance);
    if (route_.distance == kUnreachable) throw QueryError("the packet's walk is too long to count in 63 bits");

    trail_length_ = add(trail_length_, walk.distance);
    trail_.insert(trail_.end(), header_.legs.begin(),
                  header_.legs.begin() + static_cast<std::ptrdiff_t>(header_.current));
    if (!header_.blocked) return true;
    Leg broken_off = header_.legs[header_.current];
    broken_off.step.to = labels_.place_of(route_.vertices.back());
    broken_off.to_port = kNoPort;
    if (broken_off.step.from != broken_off.step.to) trail_.push_back(broken_off);
    return false;
  }

  const LabelReader& labels_;
  const RoutingArrays& tables_;
  const Closures& closures_;
  Route route_;
  Header header_;
  std::vector<Leg> trail_;
  Distance trail_length_ = 0;
};

}  // namespace

RoutingArrays::RoutingArrays(const ArraySet& arrays)
    : vertex_at(arrays.get<Vertex>(array_names::kVertexAt)),
      connection_address(arrays.stored(array_names::kConnectionAddress)),
      port_first(arrays.get<ArcIndex>(array_names::kPortFirst)),
      port_head(arrays.get<Place>(array_names::kPortHead)),
      port_weight(arrays.get<Distance>(array_names::kPortWeight)),
      relay_first(arrays.get<std::uint64_t>(array_names::kRelayFirst)),
      relay_portal(arrays.stored(array_names::kRelayPortal)),
      relay_inward(arrays.stored(array_names::kRelayInward)),
      relay_outward(arrays.stored(array_names::kRelayOutward)),
      fork_first(arrays.get<std::uint64_t>(array_names::kForkFirst)),
      fork_portal(arrays.stored(array_names::kForkPortal)),
      fork_address(arrays.stored(array_names::kForkAddress)),
      fork_port(arrays.stored(array_names::kForkPort)) {}

std::uint64_t RoutingArrays::table_bytes() const {
  const auto bytes = [](const auto&... each) { return (each.stored().shape.bytes() + ...); };
  return bytes(port_first, port_head, port_weight, relay_first, relay_portal, relay_inward, relay_outward, fork_first,
               fork_portal, fork_address, fork_port);
}

void RoutingArrays::add_label(const LabelReader& labels, Vertex vertex, const LabelExtent& extent,
                              Pieces& pieces) const {
  const auto add_rows = [&](const auto& first, std::uint64_t index, const auto&... columns) {
    pieces.add(first, index, 2);
    const RowRange rows = rows_of(first, index);
    (pieces.add(columns, rows.begin, rows.count), ...);
    return rows;
  };
  const auto add_table = [&](Slot slot) {
    add_rows(relay_first, slot, relay_portal, relay_inward, relay_outward);
    add_rows(fork_first, slot, fork_portal, fork_address, fork_port);
  };
  const auto add_addresses = [&](Slot slot) {
    const RowRange rows = labels.connections(slot).rows;
    pieces.add(connection_address, rows.begin, rows.count);
  };

  const Place place = labels.place_of(vertex);
  const RowRange ports = add_rows(port_first, place, port_head, port_weight);
  for (const Place neighbour : port_head.slice(ports.begin, ports.count)) pieces.add(vertex_at, neighbour, 1);
  for (const Membership& membership : labels.memberships(place)) add_table(membership.slot);
  for (const Slot slot : extent.slots) add_addresses(slot);
  for (const RegionIndex sheet : extent.sheets) {
    const Region& region = labels.region(sheet);
    for (std::uint32_t apex = 0; apex < region.apex_count; ++apex) {
      add_addresses(region.first_apex_slot + apex);
      add_table(region.first_apex_slot + apex);
    }
  }
}

Route route_packet(const LabelReader& labels, const RoutingArrays& tables, Planner& planner, const Query& query) {
  const Plan plan = planner.plan(query);
  if (plan.length == kUnreachable) return {};
  Journey journey(labels, tables, query);
  if (!journey.follow(plan)) throw DamagedLabels("the labels are damaged: a planned route meets a closure");
  return std::move(journey.route());
}

/// Always going on from where the packet stands could multiply the walk by 2 + epsilon at each closure. So it goes on
/// only while the walk so far and the way back to the source stay within two plans for each attempt.
Route discover_route(const LabelReader& labels, const RoutingArrays& tables, Planner& planner, const Query& query) {
  require_two_way(query.closures, "planar");
  if (query.closures.closes(query.source) || query.closures.closes(query.target)) return {};
  Journey journey(labels, tables, query);
  Distance allowance = 0;
  for (std::size_t attempts = 1;; ++attempts) {
    if (attempts > 1 + query.closures.vertices.size() + query.closures.links.size()) {
      throw DamagedLabels("the labels are damaged: a packet keeps meeting the same closure");
    }
    Plan plan = planner.plan({query.source, query.target, journey.known()});
    if (plan.length == kUnreachable) return {};
    allowance = add(allowance, add(plan.length, plan.length));
    if (!journey.trail().empty()) {
      Plan onward = planner.plan({journey.route().vertices.back(), query.target, journey.known()});
      const Distance at_worst =
          add(add(journey.route().distance, journey.trail_length()), add(onward.length, onward.length));
      if (at_worst <= allowance) {
        plan = std::move(onward);
      } else {
        journey.retreat();
      }
    }
    if (journey.follow(plan)) return std::move(journey.route());
  }
}

}  // namespace byway::planar
