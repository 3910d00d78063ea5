#include "engine/graph/driving.h"

#include <array>
#include <map>
#include <queue>

#include "engine/core/sort.h"

namespace byway {
namespace {

/// One direction of a spot's segment.
struct Lane {
  ArcIndex arc;
  Vertex tail;
  Vertex head;
  bool is_onward;
};

std::vector<Lane> lanes_of(const Spot& spot) {
  std::vector<Lane> lanes;
  if (spot.beyond.onward != kNoArc) lanes.push_back({spot.beyond.onward, spot.vertex, spot.beyond.next, true});
  if (spot.beyond.back != kNoArc) lanes.push_back({spot.beyond.back, spot.beyond.next, spot.vertex, false});
  return lanes;
}

/// How much of a lane of `weight` lies before the spot.
Distance before(const Spot& spot, const Lane& lane, Distance weight) {
  return lane.is_onward ? spot.beyond.near_part(weight) : weight - spot.beyond.near_part(weight);
}

std::uint64_t share_before(const Spot& spot, const Lane& lane) {
  return lane.is_onward ? spot.beyond.share : (std::uint64_t{1} << Beyond::kShareBits) - spot.beyond.share;
}

}  // namespace

Driving::Driving(const Network& network)
    : graph_(network.graph),
      rules_(network.rules),
      nodes_(graph_.vertex_count(), Node::kFree),
      starts_rule_(graph_.vertex_count()) {
  sort_distinct(rules_.turns);
  sort_distinct(rules_.destination_roads);
  std::vector<std::pair<Vertex, Vertex>> neighbours;
  for (Vertex v = 0; v < graph_.vertex_count() && !rules_.turns.empty(); ++v) {
    for (const ArcIndex a : graph_.arcs_from(v)) {
      if (graph_.head[a] != v) neighbours.insert(neighbours.end(), {{v, graph_.head[a]}, {graph_.head[a], v}});
    }
  }
  sort_distinct(neighbours);
  std::vector<std::uint32_t> degree(graph_.vertex_count());
  for (const auto& pair : neighbours) ++degree[pair.first];
  for (Vertex v = 0; v < graph_.vertex_count(); ++v) nodes_[v] = degree[v] == 2 ? Node::kMidRoad : Node::kFree;
  for (const Vertex v : rules_.barriers) nodes_[v] = Node::kBarrier;
  for (const Vertex v : rules_.zones) nodes_[v] = Node::kZone;
  for (const TurnRule& rule : rules_.turns) starts_rule_[rule.path.front()] = true;
}

bool Driving::may_turn(const Past& past, Vertex next) const {
  if (past.previous == kNoVertex) return true;
  const Node node = nodes_[past.at];
  if (node == Node::kZone || node == (next == past.previous ? Node::kMidRoad : Node::kBarrier)) return false;
  for (const auto& mine : past.followed) {
    const TurnRule& rule = rules_.turns[mine.first];
    const std::uint32_t place = mine.second;
    if (!rule.is_only && place + 2 == rule.path.size() && rule.path.back() == next) return false;
    const auto leads_there = [&](const auto& other) {
      return other.second == place && rules_.turns[other.first].is_only &&
             rules_.turns[other.first].path[place + 1] == next;
    };
    if (rule.is_only && std::ranges::none_of(past.followed, leads_there)) return false;
  }
  return true;
}

std::optional<Driving::Past> Driving::step(const Past& past, Vertex next) const {
  if (next == past.at) return past;
  if (!may_turn(past, next)) return std::nullopt;
  Past after{next, past.at, Stretch::kPublic};
  if (std::ranges::binary_search(rules_.destination_roads,
                                 VertexPair{std::min(past.at, next), std::max(past.at, next)})) {
    after.stretch = past.stretch == Stretch::kFirst ? Stretch::kFirst : Stretch::kLast;
  } else if (past.stretch == Stretch::kLast) {
    return std::nullopt;
  }
  const auto follow = [&](std::uint32_t rule, std::uint32_t place) {
    const std::vector<Vertex>& path = rules_.turns[rule].path;
    if (path[place] == next && place + 1 < path.size()) after.followed.emplace_back(rule, place);
  };
  if (starts_rule_[past.at]) {
    const auto starting =
        std::ranges::equal_range(rules_.turns, past.at, {}, [](const TurnRule& rule) { return rule.path.front(); });
    for (auto rule = starting.begin(); rule != starting.end(); ++rule)
      follow(static_cast<std::uint32_t>(rule - rules_.turns.begin()), 1);
  }
  for (const auto& [rule, place] : past.followed) follow(rule, place + 1);
  return after;
}

Distance Driving::weight_now(Vertex tail, ArcIndex arc, const Closures& closures) const {
  const auto changed = std::ranges::find(closures.parallel_arcs, arc, &ChangedArc::arc);
  if (changed != closures.parallel_arcs.end()) return changed->weight;
  return std::max(graph_.weight[arc], closures.weight_of(tail, graph_.head[arc], 0));
}

template <class Settle>
void Driving::search(const Spot& source, const Closures& closures, const Settle& settle) const {
  // An arc and a stretch tell most states apart. Those that follow a rule over several arcs are kept in a map.
  std::vector<Distance> by_arc(std::size_t{3} * graph_.arc_count(), kUnreachable);
  std::map<Past, Distance> by_past;
  struct Entry {
    Distance distance;
    const Distance* best;
    Past past;

    bool operator<(const Entry& other) const { return distance > other.distance; }
  };
  std::priority_queue<Entry> queue;
  const auto reach = [&](std::optional<Past> past, ArcIndex arc, Distance distance) {
    if (!past || closures.closes(past->at)) return;
    Distance& best = arc != kNoArc && past->followed.empty()
                         ? by_arc[std::size_t{3} * arc + static_cast<int>(past->stretch)]
                         : by_past.try_emplace(*past, kUnreachable).first->second;
    if (distance < best) queue.push({best = distance, &best, std::move(*past)});
  };

  if (!source.beyond.is_set()) reach(Past{source.vertex}, kNoArc, 0);
  for (const Lane& lane : lanes_of(source)) {
    const Distance weight = weight_now(lane.tail, lane.arc, closures);
    if (weight != kUnreachable) reach(step({lane.tail}, lane.head), kNoArc, weight - before(source, lane, weight));
  }
  while (!queue.empty()) {
    const Entry entry = queue.top();
    queue.pop();
    if (entry.distance > *entry.best) continue;
    if (!settle(entry.past, entry.distance)) return;
    for (const ArcIndex a : graph_.arcs_from(entry.past.at)) {
      if (graph_.head[a] != entry.past.at)
        reach(step(entry.past, graph_.head[a]), a, add(entry.distance, weight_now(entry.past.at, a, closures)));
    }
  }
}

Distance Driving::distance(const Spot& source, const Spot& target, const Closures& closures) const {
  Distance best = kUnreachable;
  std::vector<std::pair<Lane, Distance>> ways_in;
  for (const Lane& lane : lanes_of(target)) {
    const Distance weight = weight_now(lane.tail, lane.arc, closures);
    if (weight == kUnreachable) continue;
    const Distance reached = before(target, lane, weight);
    ways_in.emplace_back(lane, reached);
    for (const Lane& start : lanes_of(source)) {
      if (start.arc == lane.arc && share_before(source, start) <= share_before(target, lane))
        best = std::min(best, reached - std::min(reached, before(source, start, weight)));
    }
  }
  search(source, closures, [&](const Past& past, Distance distance) {
    if (!target.beyond.is_set() && past.at == target.vertex) best = std::min(best, distance);
    for (const auto& [lane, rest] : ways_in) {
      if (past.at == lane.tail && step(past, lane.head)) best = std::min(best, distance + rest);
    }
    return distance < best;
  });
  return best;
}

std::vector<Distance> Driving::distances_from(const Spot& source, const Closures& closures) const {
  std::vector<Distance> distances(graph_.vertex_count(), kUnreachable);
  search(source, closures, [&](const Past& past, Distance distance) {
    distances[past.at] = std::min(distances[past.at], distance);
    return true;
  });
  return distances;
}

Distance Driving::length_of(std::span<const Vertex> walk, const Closures& closures) const {
  if (walk.empty() || std::ranges::any_of(walk, [&](Vertex v) { return closures.closes(v); })) return kUnreachable;
  std::optional<Past> past = Past{walk.front()};
  Distance length = 0;
  for (const Vertex next : walk.subspan(1)) {
    length = add(length, closures.weight_of(past->at, next, graph_.lightest(past->at, next)));
    past = step(*past, next);
    if (!past) return kUnreachable;
  }
  return length;
}

}  // namespace byway
