#include "io/readers/osm/turn_paths.h"

#include "engine/core/sort.h"

namespace byway::io {
namespace {

using TurnPath = std::vector<Vertex>;

/// The vertices next to `junction` on the way, from which a car arrives there or to which it leaves. A way is meant to
/// end at the junction; one that passes through has two sides, unless it is one-way.
std::vector<Vertex> sides_at(const MemberWay& way, Vertex junction, bool arrives) {
  const std::vector<Vertex>& vertices = way.vertices;
  const bool ends_there = vertices.front() == junction || vertices.back() == junction;
  std::vector<Vertex> sides;
  for (std::size_t i = 0; i < vertices.size(); ++i) {
    if (vertices[i] != junction || (ends_there && i > 0 && i + 1 < vertices.size())) continue;
    if (i > 0 && (arrives ? way.goes_forward : way.goes_backward)) sides.push_back(vertices[i - 1]);
    if (i + 1 < vertices.size() && (arrives ? way.goes_backward : way.goes_forward)) sides.push_back(vertices[i + 1]);
  }
  sort_distinct(sides);
  return sides;
}

/// From `start` along all of `ways`, which need not be listed in order. Empty if they form no such chain.
TurnPath chain_from(Vertex start, std::vector<const MemberWay*> ways) {
  TurnPath path{start};
  while (!ways.empty()) {
    const auto next = std::ranges::find_if(ways, [&](const MemberWay* way) {
      return way->vertices.front() == path.back() || way->vertices.back() == path.back();
    });
    if (next == ways.end()) return {};
    const std::vector<Vertex>& vertices = (*next)->vertices;
    const bool forward = (*next)->goes_forward && vertices.front() == path.back();
    const bool backward = (*next)->goes_backward && vertices.back() == path.back();
    if (forward == backward) return {};
    if (forward) path.insert(path.end(), vertices.begin() + 1, vertices.end());
    if (backward) path.insert(path.end(), vertices.rbegin() + 1, vertices.rend());
    ways.erase(next);
  }
  return path;
}

/// The ways in which a car could pass the members between "from" and "to". Nothing if the network lacks one.
std::optional<std::vector<TurnPath>> middles_of(const Restriction& rule, const Members& members) {
  if (!rule.via_nodes.empty()) {
    const auto found = members.nodes.find(rule.via_nodes.front());
    if (found == members.nodes.end()) return std::nullopt;
    return std::vector<TurnPath>(1, TurnPath(1, found->second));
  }
  std::vector<const MemberWay*> ways;
  std::vector<Vertex> ends;
  for (const std::int64_t id : rule.via_ways) {
    const auto found = members.ways.find(id);
    if (found == members.ways.end() || std::ranges::count(found->second.vertices, kNoVertex) > 0) return std::nullopt;
    ways.push_back(&found->second);
    ends.insert(ends.end(), {found->second.vertices.front(), found->second.vertices.back()});
  }
  sort_distinct(ends);
  std::vector<TurnPath> middles;
  for (const Vertex start : ends) {
    if (TurnPath path = chain_from(start, ways); !path.empty()) middles.push_back(std::move(path));
  }
  return middles;
}

std::vector<TurnPath> paths_between(const MemberWay& from, const std::vector<TurnPath>& middles, const MemberWay& to) {
  std::vector<TurnPath> paths;
  for (const TurnPath& middle : middles) {
    for (const Vertex before : sides_at(from, middle.front(), true)) {
      for (const Vertex after : sides_at(to, middle.back(), false)) {
        TurnPath& path = paths.emplace_back(1, before);
        path.insert(path.end(), middle.begin(), middle.end());
        path.push_back(after);
      }
    }
  }
  return paths;
}

}  // namespace

TurnCounts::Kind trace_restriction(const Restriction& rule, const Members& members, std::vector<TurnRule>& turns) {
  const std::optional<std::vector<TurnPath>> middles = middles_of(rule, members);
  if (!middles) return TurnCounts::kOffTheNetwork;
  const std::size_t known = turns.size();
  bool is_broken = false;
  for (const std::int64_t from_id : rule.from) {
    for (const std::int64_t to_id : rule.to) {
      if (!members.ways.contains(from_id) || !members.ways.contains(to_id)) continue;
      std::vector<TurnPath> paths = paths_between(members.ways.at(from_id), *middles, members.ways.at(to_id));
      // "Only straight on" from a way into itself cannot mean that every car must turn back.
      if (rule.turn == CarTurn::kOnly)
        std::erase_if(paths, [](const TurnPath& path) {
          return path.size() == 3 && path.front() == path.back() && path.front() != kNoVertex;
        });
      is_broken |= paths.size() != 1;
      if (paths.size() != 1 || std::ranges::count(paths.front(), kNoVertex) > 0) continue;
      turns.push_back({std::move(paths.front()), rule.turn == CarTurn::kOnly || rule.turn == CarTurn::kOnlyBack});
    }
  }
  return turns.size() > known ? TurnCounts::kObeyed : is_broken ? TurnCounts::kBroken : TurnCounts::kOffTheNetwork;
}

}  // namespace byway::io
