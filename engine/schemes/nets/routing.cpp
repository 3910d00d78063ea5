#include "engine/schemes/nets/routing.h"

#include <tbb/parallel_sort.h>

#include <numeric>

#include "engine/labels/routing/forwarding.h"
#include "engine/labels/row_range.h"

namespace byway::nets {
namespace {

struct Table {
  Vertex owner;
  std::span<const Port> ports;  ///< By target.
};

struct Header {
  std::span<const Vertex> waypoints;  ///< Those still ahead.
};

std::optional<Hop> forward(const Table& table, Header& header) {
  if (!header.waypoints.empty() && header.waypoints.front() == table.owner) {
    header.waypoints = header.waypoints.subspan(1);
  }
  if (header.waypoints.empty()) return std::nullopt;
  const auto port = std::ranges::lower_bound(table.ports, header.waypoints.front(), {}, &Port::target);
  if (port == table.ports.end() || port->target != header.waypoints.front()) {
    throw DamagedLabels("the labels are damaged: a routing table lacks the port to a packet's next waypoint");
  }
  return Hop{port->next, 1};
}

/// Searches may differ in their ports for one owner and target. Each is a hop nearer, so any one of them will do.
void sort_and_drop_repeats(std::vector<OwnedPort>& ports) {
  tbb::parallel_sort(ports);
  const auto purpose = [](const OwnedPort& port) { return std::pair(port.owner, port.target); };
  ports.erase(std::ranges::unique(ports, {}, purpose).begin(), ports.end());
}

/// Leaves each rank with the sorted ports of its share of the vertices.
void send_to_owners(std::vector<OwnedPort>& ports, Vertex vertex_count, const Team& team) {
  sort_and_drop_repeats(ports);
  if (team.size() == 1) return;
  std::vector<std::span<const std::byte>> outgoing;
  auto begin = ports.begin();
  for (int rank = 0; rank < team.size(); ++rank) {
    const auto end = std::ranges::lower_bound(ports, team.share_of(vertex_count, rank).end, {}, &OwnedPort::owner);
    outgoing.push_back(std::as_bytes(std::span(begin, end)));
    begin = end;
  }
  const std::vector<Bytes> incoming = team.exchange(outgoing);
  ports.clear();
  for (const Bytes& message : incoming) std::ranges::copy(from_bytes<OwnedPort>(message), std::back_inserter(ports));
  sort_and_drop_repeats(ports);
}

}  // namespace

void write_routing_tables(std::vector<OwnedPort> ports, Vertex vertex_count, const Team& team, ArraySink& sink) {
  send_to_owners(ports, vertex_count, team);
  const auto counts = team.all_gather(std::vector<std::uint64_t>{ports.size()});
  const std::uint64_t before = std::accumulate(counts.begin(), counts.begin() + team.rank(), std::uint64_t{0});

  const Share owners = team.share_of(vertex_count);
  std::vector<std::uint64_t> table_ends(owners.size());
  std::vector<Port> rows;
  rows.reserve(ports.size());
  for (const OwnedPort& port : ports) {
    ++table_ends[port.owner - owners.begin];
    rows.push_back({port.target, port.next});
  }
  std::inclusive_scan(table_ends.begin(), table_ends.end(), table_ends.begin(), std::plus<>(), before);

  sink.declare(kFirstPort, ArrayShape::of<std::uint64_t>(std::uint64_t{vertex_count} + 1));
  if (team.rank() == 0) sink.write(kFirstPort, 0, std::vector<std::uint64_t>{0});
  sink.write(kFirstPort, owners.begin + 1, table_ends);
  sink.declare(kPorts, ArrayShape::of<Port>(team.sum(rows.size())));
  sink.write(kPorts, before, rows);
}

RoutingTables::RoutingTables(const ArraySet& arrays)
    : first_port_(arrays.get<std::uint64_t>(kFirstPort)), ports_(arrays.get<Port>(kPorts)) {}

Route RoutingTables::deliver(Vertex source, std::span<const Vertex> waypoints, Distance length) const {
  const auto table_of = [this](Vertex vertex) {
    const RowRange rows = rows_of(first_port_, vertex);
    return Table{vertex, ports_.slice(rows.begin, rows.count)};
  };
  Header header{waypoints};
  return forward_packet<Table, Header>(source, header, table_of, forward, length);
}

void RoutingTables::add_table(Vertex vertex, Pieces& pieces) const {
  const RowRange rows = rows_of(first_port_, vertex);
  pieces.add(first_port_, vertex, 2);
  pieces.add(ports_, rows.begin, rows.count);
}

}  // namespace byway::nets
