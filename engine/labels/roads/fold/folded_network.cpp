#include "engine/labels/roads/fold/folded_network.h"

#include "engine/core/error.h"
#include "engine/labels/roads/fold/placement.h"
#include "engine/labels/roads/fold/turn_states.h"
#include "engine/parallel/memory_use.h"
#include "engine/parallel/sums.h"

namespace byway::roads {
namespace {

/// Collective: the fewest bytes that hold the offsets of all but one node in a hundred.
std::uint32_t offset_width(std::span<const Placement> places, const Team& team) {
  const std::uint64_t nodes = team.sum(places.size());
  for (const std::uint32_t width : {2, 4}) {
    const auto is_too_long = [&](Distance offset) { return offset != kUnreachable && offset >= no_offset(width) - 1; };
    const std::uint64_t too_long = sum_over_indexes(places.size(), [&](std::size_t i) {
      return std::ranges::any_of(places[i].to_end, is_too_long) || std::ranges::any_of(places[i].from_end, is_too_long);
    });
    if (team.sum(too_long) <= nodes / 100) return width;
  }
  return 8;
}

void write_offsets(std::span<const Placement> places, Vertex first, const Team& team, ArraySink& sink) {
  constexpr std::size_t kNodesAtOnce = 1 << 16;
  const bool is_two_way =
      team.max(std::ranges::any_of(places, [](const Placement& place) { return place.to_end != place.from_end; })) == 0;
  const std::uint64_t columns = is_two_way ? 2 : 4;
  const std::uint32_t width = offset_width(places, team);
  sink.declare(kOffsetArray, {.rows = team.sum(places.size()) * columns, .element_bytes = width});
  std::vector<std::uint64_t> offsets;
  for (std::size_t begin = 0; begin < places.size(); begin += kNodesAtOnce) {
    offsets.clear();
    for (const Placement& place : places.subspan(begin, std::min(kNodesAtOnce, places.size() - begin))) {
      for (std::size_t column = 0; column < columns; ++column) {
        const Distance offset = (column < 2 ? place.to_end : place.from_end)[column % 2];
        offsets.push_back(offset == kUnreachable ? no_offset(width) : std::min(offset, no_offset(width) - 1));
      }
    }
    sink.write_narrowed(kOffsetArray, width, (first + begin) * columns, offsets);
  }
}

/// Collective. Returns where this rank's rows start.
template <class Row>
std::uint32_t join_rows(const char* name, const std::vector<Row>& rows, const Team& team, ArraySink& sink) {
  const PrefixSum place = sum_before(team, rows.size());
  sink.declare(name, ArrayShape::of<Row>(narrow<std::uint32_t>(place.total)));
  sink.write(name, place.before, rows);
  return static_cast<std::uint32_t>(place.before);
}

void write_roads(const Contraction& contraction, const TurnStates& states, ArraySink& sink) {
  const Team& team = contraction.team();
  const Vertex first = contraction.first();
  const GrowingArray<Placement> placed = place_nodes(contraction);
  write_offsets(placed, first, team, sink);

  std::vector<Step> steps(placed.size());
  std::vector<std::uint32_t> places(placed.size());
  std::vector<Road> ends;
  std::vector<Gate> gates;
  for (Vertex node = 0; node < placed.size(); ++node) {
    steps[node] = placed[node].step;
    if (placed[node].root == first + node) {
      places[node] = static_cast<std::uint32_t>(ends.size());
      ends.push_back(placed[node].road);
    } else if (placed[node].root == kNoVertex && states.is_split(node)) {
      steps[node] = kSplitJunction;
      places[node] = narrow<std::uint32_t>(gates.size());
      states.append_gates(node, gates);
    } else if (placed[node].root == kNoVertex) {
      places[node] = states.first_state(node).value;
    }
  }
  const std::uint32_t first_road = join_rows(kRoadArray, ends, team, sink);
  const std::uint32_t first_gate = join_rows(kGateArray, gates, team, sink);
  std::vector<Vertex> rootless;
  for (Vertex node = 0; node < placed.size(); ++node) {
    if (steps[node] == kSplitJunction) places[node] += first_gate;
    if (steps[node] < kOffChain) continue;
    if (placed[node].root == first + node) {
      places[node] += first_road;
    } else {
      rootless.push_back(node);
    }
  }
  ask_owners(
      team, rootless.size(), [&](std::size_t i) { return placed[rootless[i]].root; }, contraction.owners(),
      [&](Vertex root) { return places[root - first]; },
      [&](std::size_t i, std::uint32_t road) { places[rootless[i]] = road; });
  join_rows(kStepArray, steps, team, sink);
  join_rows(kPlaceArray, places, team, sink);
}

}  // namespace

NetworkSlice fold_network(const NetworkSlice& network, const std::function<void()>& release, const Team& team,
                          ArraySink& sink) {
  const Vertex node_count = network.vertex_count;
  const std::vector<TurnRule> rules = network.held.rules.turns;
  Contraction contraction(network, team);
  release();
  release_free_memory();
  contraction.run();
  const TurnStates states(contraction, rules);
  write_roads(contraction, states, sink);
  release_free_memory();
  NetworkSlice junctions = states.graph(node_count);
  sink.set("format_version", kFormatVersion);
  sink.set("junction_states", junctions.vertex_count);
  return junctions;
}

void JunctionSink::declare(const std::string& name, ArrayShape shape) {
  if (name != kOmittedArray) sink_.declare(renamed(name), shape);
}

void JunctionSink::write_bytes(const std::string& name, std::uint64_t first_row, std::span<const std::byte> rows) {
  if (name != kOmittedArray) sink_.write_bytes(renamed(name), first_row, rows);
}

std::string JunctionSink::renamed(const std::string& name) {
  for (const auto& [own, stored] : kJunctionArrays) {
    if (name == own) return std::string(stored);
  }
  return name;
}

}  // namespace byway::roads
