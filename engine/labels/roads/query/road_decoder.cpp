// Single trips. Tables and nearest facilities are in road_tables.cpp.
#include "engine/labels/roads/query/road_decoder.h"

namespace byway::roads {

LocalTrip RoadDecoder::widen(const Query& query, WideQuery& wide) {
  own_.set(query.closures, wide.closures);
  const Anchors source(query.from(), Role::kSource, own_);
  const Anchors target(query.to(), Role::kTarget, own_);
  wide.sources.clear();
  wide.targets.clear();
  ends_.append_terminals(source, Role::kSource, own_, wide.sources);
  ends_.append_terminals(target, Role::kTarget, own_, wide.targets);
  return ends_.local_trip(source, target, own_);
}

Distance RoadDecoder::distance(const Query& query) {
  Distance result = 0;
  distances({&query, 1}, {&result, 1});
  return result;
}

void RoadDecoder::distances(std::span<const Query> queries, std::span<Distance> results) {
  named_.clear();
  for (const Query& query : queries) {
    named_.insert(named_.end(), {query.source, query.target});
    if (!query.closures.vertices.empty()) named_.push_back(query.closures.vertices.front());
  }
  if (queries.size() > 1) view_.prefetch_states(named_);
  std::array<Distance, kQueriesTogether> local{};
  for (std::size_t i = 0; i < queries.size(); ++i) local[i] = widen(queries[i], wide_[i]).distance;
  states_->distances_between(std::span(wide_).first(queries.size()), results);
  for (std::size_t i = 0; i < queries.size(); ++i) results[i] = std::min(results[i], local[i]);
}

Route RoadDecoder::route(const Query& query) {
  const LocalTrip local = widen(query, wide_.front());
  Distance by_junctions = 0;
  states_->distances_between(std::span(wide_).first(1), {&by_junctions, 1});
  if (by_junctions < local.distance) return route_by_junctions(query, by_junctions);
  Route route{local.distance};
  if (local.first == kNoVertex) return route;
  ends_.search().start_at(local.first, own_);
  ends_.search().append_way_to(local.last, route.vertices);
  return route;
}

Route RoadDecoder::route_by_junctions(const Query& query, Distance distance) {
  struct Way {
    Terminal terminal;
    Vertex node;
    int end;
  };
  const auto list_ways = [&](const Spot& spot, Role role) {
    std::vector<Way> ways;
    ends_.for_each_terminal(Anchors(spot, role, own_), role, own_,
                            [&](Terminal terminal, const Anchor& anchor, int end) {
                              ways.push_back({terminal, anchor.node, end});
                            });
    return ways;
  };
  const std::vector<Way> ways_out = list_ways(query.from(), Role::kSource);
  const std::vector<Way> ways_in = list_ways(query.to(), Role::kTarget);
  Query between{.closures = wide_.front().closures};
  const auto find_pair = [&] {
    for (const Way& out : ways_out) {
      for (const Way& in : ways_in) {
        between.set_ends(out.terminal.vertex, in.terminal.vertex);
        if (add(states_->distance(between), out.terminal.offset + in.terminal.offset) == distance)
          return std::pair(out, in);
      }
    }
    RoadView::report_damage();
  };
  const auto [out, in] = find_pair();

  Route route{distance};
  RoadSearch& search = ends_.search();
  if (out.end >= 0) {
    search.start_at(out.node, own_);
    search.append_way_to(view_.road_of(out.node).hop[out.end], route.vertices);
  }
  route.vertices.push_back(out.end >= 0 ? view_.road_of(out.node).junction[out.end] : out.node);
  const std::vector<Vertex> states = states_->route(between).vertices;
  for (std::size_t i = 1; i < states.size(); ++i) append_passage(states[i - 1], states[i], route.vertices);
  if (in.end >= 0) {
    search.enter(view_.road_of(in.node), in.end, own_);
    search.append_way_to(in.node, route.vertices);
  }
  return route;
}

void RoadDecoder::append_passage(Vertex from_state, Vertex to_state, std::vector<Vertex>& route) {
  const Vertex junction = route.back();
  const StateArcs arcs = view_.arcs_from(from_state);
  std::pair<Distance, Vertex> lightest{kUnreachable, kNoVertex};
  for (std::size_t i = 0; i < arcs.heads.size(); ++i) {
    if (arcs.heads[i] == to_state)
      lightest = std::min(lightest, {own_.passage_weight(junction, arcs.hops[i], arcs.weights[i]), arcs.hops[i]});
  }
  const Vertex hop = lightest.second;
  if (view_.is_junction(hop)) return route.push_back(hop);

  // The chain's steps count up or down by one, so it needs no search.
  const Road& road = view_.road_of(hop);
  const int far_end = road.junction[0] == junction && road.hop[0] == hop ? 1 : 0;
  for (route.push_back(hop); route.back() != road.hop[far_end];) {
    const int step = view_.step(route.back()) + (far_end == 1 ? 1 : -1);
    const std::span<const Vertex> heads = view_.catalog().arcs_from(route.back()).heads;
    const auto next = std::ranges::find(heads, step, [&](Vertex head) { return view_.step(head); });
    if (step < kFirstOnChain || next == heads.end()) RoadView::report_damage();
    route.push_back(*next);
  }
  route.push_back(road.junction[far_end]);
}

}  // namespace byway::roads
