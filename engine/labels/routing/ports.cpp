#include "engine/labels/routing/ports.h"

#include <numeric>

#include "engine/labels/row_range.h"

namespace byway {
namespace {

constexpr const char* kFirstPort = "labels/routing/first_port";
constexpr const char* kPort = "labels/routing/port";
constexpr const char* kPortWeight = "labels/routing/port_weight";

}  // namespace

Hop PortTable::towards(Vertex number) const {
  const auto after =
      std::ranges::upper_bound(ports, subtree.contains(number) ? number : subtree.first, {}, &Port::number);
  if (after == ports.begin()) throw DamagedLabels("the labels are damaged: a packet has no port to leave by");
  const std::size_t port = after - ports.begin() - 1;
  return {ports[port].neighbour, weights[port]};
}

void write_ports(const Forest& forest, PortDirections directions, const Team& team, ArraySink& sink) {
  // Backwards through the preorder, which fills each table from its end.
  const auto for_each_port = [&](const auto& visit) {
    for (Vertex child = forest.size(); child-- > 0;) {
      const Vertex parent = forest.parent[child];
      if (parent == kNoVertex) continue;
      const Distance weight = forest.distance[child] - forest.distance[parent];
      if (directions == PortDirections::kUpAndDown) visit(forest.vertex[child], parent, weight);
      visit(forest.vertex[parent], child, weight);
    }
  };
  std::vector<std::uint64_t> first_port(forest.number.size() + 1);
  for_each_port([&](Vertex owner, Vertex /*number*/, Distance /*weight*/) { ++first_port[owner]; });
  std::inclusive_scan(first_port.begin(), first_port.end(), first_port.begin());
  std::vector<Port> ports(first_port.back());
  std::vector<Distance> weights(ports.size());
  for_each_port([&](Vertex owner, Vertex number, Distance weight) {
    const std::uint64_t row = --first_port[owner];
    ports[row] = {number, forest.vertex[number]};
    weights[row] = weight;
  });
  sink.put_narrowed(team, kFirstPort, first_port);
  sink.put(team, kPort, ports);
  sink.put_narrowed(team, kPortWeight, weights);
}

std::optional<Ports> Ports::open(const ArraySet& arrays) {
  if (arrays.integer("routing") == 0) return std::nullopt;
  Ports ports;
  ports.first_port_ = VariableWidthArray(arrays.stored(kFirstPort));
  ports.ports_ = arrays.get<Port>(kPort);
  ports.weights_ = VariableWidthArray(arrays.stored(kPortWeight));
  return ports;
}

PortTable Ports::table(Vertex vertex, Subtree subtree) const {
  const RowRange rows = rows_of(first_port_, vertex);
  return {vertex, subtree, ports_.slice(rows.begin, rows.count), weights_.slice(rows.begin, rows.count)};
}

void Ports::add_table(Vertex vertex, Pieces& pieces) const {
  const RowRange rows = rows_of(first_port_, vertex);
  pieces.add(first_port_, vertex, 2);
  pieces.add(ports_, rows.begin, rows.count);
  pieces.add(weights_, rows.begin, rows.count);
}

std::uint64_t routing_bytes(const ArraySet& arrays) {
  std::uint64_t bytes = 0;
  for (const auto& [name, array] : arrays.arrays()) {
    if (name.starts_with("labels/routing/")) bytes += array.shape.bytes();
  }
  return bytes;
}

}  // namespace byway
