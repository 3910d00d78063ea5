#include "engine/schemes/source/routing.h"

#include <numeric>

#include "engine/labels/row_range.h"

namespace byway::source {
namespace {

constexpr const char* kLeg = "labels/routing/leg";
constexpr const char* kLegWeight = "labels/routing/leg_weight";
constexpr const char* kFirstTurn = "labels/routing/first_turn";
constexpr const char* kTurn = "labels/routing/turn";
constexpr const char* kTurnWeight = "labels/routing/turn_weight";

struct Table {
  PortTable tree;
  std::span<const Turn> turns;  ///< The next non-tree arcs of the legs that come here by one; ascending by detour.
  VariableWidthArray::Slice turn_weights;
};

struct Header {
  struct PendingLeg {
    std::uint32_t detour;
    Vertex end;
    Vertex next_tail;
    Hop next_arc;
  };

  Vertex target;                 ///< A preorder number.
  Closures failure;              ///< A heavier parallel arc of a failed link may be open.
  std::vector<PendingLeg> legs;  ///< The current one is last.
  bool left_tree = false;        ///< Whether the last hop was by a non-tree arc.
};

void choose_next_arc(const Table& table, Header::PendingLeg& leg) {
  const auto after = std::ranges::upper_bound(table.turns, leg.detour, {}, &Turn::detour);
  if (after == table.turns.begin()) throw DamagedLabels("the labels are damaged: a routing table lacks a detour");
  const std::size_t row = after - table.turns.begin() - 1;
  leg.next_tail = table.turns[row].tail;
  leg.next_arc = {table.turns[row].head, table.turn_weights[row]};
}

/// Algorithm 7.1.
std::optional<Hop> forward(const Table& table, Header& header) {
  const Vertex here = table.tree.subtree.first;
  if (std::exchange(header.left_tree, false)) {
    if (here == header.legs.back().end) {
      header.legs.pop_back();
    } else {
      choose_next_arc(table, header.legs.back());
    }
  }
  const Vertex waypoint = header.legs.empty() ? header.target : header.legs.back().next_tail;
  if (here != waypoint) {
    const Hop hop = table.tree.towards(waypoint);
    return Hop{hop.next, header.failure.weight_of(table.tree.vertex, hop.next, hop.weight)};
  }
  if (header.legs.empty()) return std::nullopt;
  header.left_tree = true;
  return header.legs.back().next_arc;
}

std::vector<std::uint32_t> number_by_prefixes(const Detours& detours) {
  std::vector<DetourId> ids(detours.size());
  std::iota(ids.begin(), ids.end(), DetourId{0});
  std::vector<DetourId> prefixes(detours.size());
  for (const DetourId id : ids) prefixes[id] = detours[id].prefix;
  return Forest::from_parents(ids, prefixes, std::vector<Distance>(detours.size())).number;
}

}  // namespace

void write_routing(const SourceTree& tree, const Detours& detours, const std::vector<Suffix>& suffixes,
                   const Team& team, ArraySink& sink) {
  write_ports(tree, PortDirections::kDown, team, sink);
  const std::vector<std::uint32_t> numbers = number_by_prefixes(detours);
  const auto turn_of = [&](DetourId id) { return Turn{numbers[id], detours[id].tail, tree.vertex[detours[id].head]}; };
  const auto weight_of = [&](DetourId id) { return tree.true_weight(detours[id].tail, detours[id].head); };
  const auto start_of = [&](DetourId id) {
    return detours[id].prefix == kNoDetour ? kNoVertex : detours[detours[id].prefix].head;
  };

  std::vector<Leg> legs;
  std::vector<Distance> weights;
  std::vector<bool> in_a_table(detours.size());
  for (const Suffix& suffix : suffixes) {
    const Turn first = turn_of(suffix.first);
    legs.push_back({numbers[suffix.detour], first.tail, first.head, start_of(suffix.first), detours[suffix.detour].head,
                    suffix.earlier});
    weights.push_back(weight_of(suffix.first));
    for (DetourId id = suffix.detour; id != suffix.first; id = detours[id].prefix) in_a_table[id] = true;
  }
  sink.put(team, kLeg, legs);
  sink.put_narrowed(team, kLegWeight, weights);

  std::vector<DetourId> by_number(detours.size(), kNoDetour);
  std::vector<std::uint64_t> first_turn(std::size_t{tree.size()} + 1);
  for (DetourId id = 0; id < detours.size(); ++id) {
    if (!in_a_table[id]) continue;
    by_number[numbers[id]] = id;
    ++first_turn[start_of(id)];
  }
  std::erase(by_number, kNoDetour);
  std::inclusive_scan(first_turn.begin(), first_turn.end(), first_turn.begin());
  std::vector<Turn> turns(by_number.size());
  weights.resize(turns.size());
  for (const DetourId id : std::views::reverse(by_number)) {
    const std::uint64_t row = --first_turn[start_of(id)];
    turns[row] = turn_of(id);
    weights[row] = weight_of(id);
  }
  sink.put_narrowed(team, kFirstTurn, first_turn);
  sink.put(team, kTurn, turns);
  sink.put_narrowed(team, kTurnWeight, weights);
}

Router::Router(const ArraySet& arrays, const Ports& ports)
    : ports_(ports),
      positions_(arrays.get<Position>(kPosition)),
      legs_(arrays.get<Leg>(kLeg)),
      leg_weights_(arrays.stored(kLegWeight)),
      first_turn_(arrays.stored(kFirstTurn)),
      turns_(arrays.get<Turn>(kTurn)),
      turn_weights_(arrays.stored(kTurnWeight)) {}

const Leg& Router::leg_at(std::uint32_t row) const {
  if (legs_[row].earlier <= row) throw DamagedLabels("the labels are damaged: the legs of a detour form a cycle");
  return legs_[row];
}

void Router::add_table(Vertex vertex, Pieces& pieces) const {
  ports_.add_table(vertex, pieces);
  const Vertex number = positions_[vertex].subtree.first;
  const RowRange rows = rows_of(first_turn_, number);
  pieces.add(first_turn_, number, 2);
  pieces.add(turns_, rows.begin, rows.count);
  pieces.add(turn_weights_, rows.begin, rows.count);
}

void Router::add_legs(std::uint32_t detour, Pieces& pieces) const {
  for (std::uint32_t row = detour; row != kNoDetour; row = leg_at(row).earlier) {
    pieces.add(legs_, row, 1);
    pieces.add(leg_weights_, row, 1);
  }
}

Route Router::send(const Query& query, const Plan& plan) const {
  // Section 7.3: the tree path serves up to the first leg that starts outside the part that is cut off.
  Header header{positions_[query.target].subtree.first, query.closures};
  for (std::uint32_t row = plan.detour; row != kNoDetour;) {
    const Leg& leg = leg_at(row);
    header.legs.push_back({leg.detour, leg.end, leg.first_tail, {leg.first_head, leg_weights_[row]}});
    row = plan.cut_off.contains(leg.start) ? leg.earlier : kNoDetour;
  }
  const auto table_of = [&](Vertex vertex) {
    const Subtree subtree = positions_[vertex].subtree;
    const RowRange rows = rows_of(first_turn_, subtree.first);
    return Table{ports_.table(vertex, subtree), turns_.slice(rows.begin, rows.count),
                 turn_weights_.slice(rows.begin, rows.count)};
  };
  return forward_packet<Table, Header>(query.source, header, table_of, forward,
                                       (header.legs.size() + 2) * positions_.size());
}

}  // namespace byway::source
