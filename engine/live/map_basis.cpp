#include "engine/live/map_basis.h"

#include <algorithm>

#include "engine/core/error.h"

namespace byway::live {

MapBasis::MapBasis(std::shared_ptr<const LabelSet> labels) : labels_(std::move(labels)) {
  const Catalog& catalog = labels_->catalog();
  for (Vertex tail = 0; tail < catalog.vertex_count(); ++tail) {
    const StoredArcs out = catalog.arcs_from(tail);
    if (out.first != graph_.arc_count()) throw DamagedLabels("the labels are damaged: their arcs are out of order");
    for (ArcIndex i = 0; i < out.heads.size(); ++i) {
      lane_of_arc_.push_back(i > 0 && out.heads[i] == out.heads[i - 1] ? lane_of_arc_.back() + 1 : 0);
      graph_.head.push_back(catalog.head(out.first + i));
      graph_.weight.push_back(out.weights[i]);
    }
    graph_.first_out.push_back(static_cast<ArcIndex>(graph_.head.size()));
  }
}

MapBasis MapBasis::successor(bool keeps_lighter) const {
  Vertex vertex_count = graph_.vertex_count();
  std::vector<InputArc> arcs;  // Each has its lane for an edge.
  arcs.reserve(graph_.arc_count() + changed_.size());
  std::vector<bool> is_changed(graph_.arc_count());
  for (const auto& [link, lanes] : changed_) {
    for (const ArcIndex a : arcs_of(link)) is_changed[a] = true;
    vertex_count = std::max({vertex_count, link.tail + 1, link.head + 1});
    const Lanes own = lanes_of(link);
    for (std::uint32_t lane = 0; lane < lanes.size(); ++lane) {
      const bool stays =
          lanes[lane] == kUnreachable || (keeps_lighter && lane < own.size() && is_closure(own[lane], lanes[lane]));
      arcs.push_back({link.tail, link.head, stays ? own[lane] : lanes[lane], lane});
    }
  }
  for (Vertex tail = 0; tail < graph_.vertex_count(); ++tail) {
    for (const ArcIndex a : graph_.arcs_from(tail)) {
      if (!is_changed[a]) arcs.push_back({tail, graph_.head[a], graph_.weight[a], lane_of_arc_[a]});
    }
  }

  MapBasis next;
  std::vector<ArcIndex> origins;
  next.graph_ = Graph::from_arcs(vertex_count, arcs, origins);
  next.lane_of_arc_.reserve(origins.size());
  for (const ArcIndex origin : origins) next.lane_of_arc_.push_back(arcs[origin].edge);
  for (const auto& [link, lanes] : changed_) next.note(link, lanes);
  return next;
}

void MapBasis::adopt(std::shared_ptr<const LabelSet> labels) {
  labels_ = std::move(labels);
  const Catalog& catalog = labels_->catalog();
  vertex_numbers_.resize(graph_.vertex_count());
  for (Vertex v = 0; v < graph_.vertex_count(); ++v) vertex_numbers_[v] = catalog.vertex_of_index(IdIndex(v));
  arc_numbers_.resize(graph_.arc_count());
  for (ArcIndex a = 0; a < graph_.arc_count(); ++a) arc_numbers_[catalog.edge_of(a)] = a;
}

void MapBasis::note(Link link, Lanes lanes) {
  const Lanes own = lanes_of(link);
  // Without any lane the two ends may have ceased to be neighbours, which no closure can say.
  bool is_covered = lanes.size() <= own.size() && lanes.empty() == own.empty();
  for (std::size_t lane = 0; is_covered && lane < lanes.size(); ++lane) is_covered = is_closure(own[lane], lanes[lane]);
  if (is_covered) {
    uncovered_.erase(link);
  } else {
    uncovered_.insert(link);
  }
  if (lanes == own) {
    changed_.erase(link);
  } else {
    changed_[link] = std::move(lanes);
  }
}

Closures MapBasis::closures() const {
  Closures closures;
  for (const auto& [link, lanes] : changed_) append_closures(link, lanes, closures);
  closures.normalize();
  return closures;
}

std::optional<Query> MapBasis::query(const Spot& source, const Spot& target, const Roads& roads,
                                     const Closed& closed) const {
  if (std::max(source.vertex, target.vertex) >= graph_.vertex_count()) return std::nullopt;
  Query query;
  query.set_ends(translate(source, roads), translate(target, roads));
  for (const Vertex v : closed.vertices) {
    if (v < graph_.vertex_count()) query.closures.vertices.push_back(number_of(v));
  }
  for (const Link link : closed.links()) append_closures(link, roads.lanes(link, closed), query.closures);
  query.closures.normalize();
  return query;
}

std::ranges::iota_view<ArcIndex, ArcIndex> MapBasis::arcs_of(Link link) const {
  if (link.tail >= graph_.vertex_count()) return {};
  const auto heads = graph_.head.begin();
  const auto [begin, end] =
      std::equal_range(heads + graph_.first_out[link.tail], heads + graph_.first_out[link.tail + 1], link.head);
  return {static_cast<ArcIndex>(begin - heads), static_cast<ArcIndex>(end - heads)};
}

Lanes MapBasis::lanes_of(Link link) const {
  const auto arcs = arcs_of(link);
  Lanes lanes(arcs.size());
  for (const ArcIndex a : arcs) lanes[lane_of_arc_[a]] = graph_.weight[a];
  return lanes;
}

bool MapBasis::is_closure(Distance own, Distance present) const {
  // All rises together must stay within what a decoder can add up.
  return present == kUnreachable || (present >= own && present - own < kSlowDownLimit / graph_.arc_count());
}

void MapBasis::append_closures(Link link, const Lanes& lanes, Closures& closures) const {
  const auto arcs = arcs_of(link);
  ClosedLink lightest{number_of(link.tail), number_of(link.head), graph_.weight[arcs.front()], kUnreachable};
  const bool is_loop = link.tail == link.head;
  for (const ArcIndex a : arcs) {
    const Distance weight = lane_of_arc_[a] < lanes.size() ? lanes[lane_of_arc_[a]] : kUnreachable;
    lightest.remaining = std::min(lightest.remaining, weight);
    if ((is_loop || arcs.size() > 1) && weight != graph_.weight[a])
      closures.parallel_arcs.push_back({number_of_arc(a), weight});
  }
  if (!is_loop && lightest.remaining > lightest.weight) closures.links.push_back(lightest);
}

Spot MapBasis::translate(const Spot& spot, const Roads& roads) const {
  if (!spot.beyond.is_set()) return number_of(spot.vertex);
  const auto arc_for = [&](Link link, ArcIndex stored) {
    if (stored == kNoArc) return kNoArc;
    const std::uint32_t lane = roads.lane_of(link, stored);
    ArcIndex arc = arcs_of(link).front();
    while (lane_of_arc_[arc] != lane) ++arc;
    return number_of_arc(arc);
  };
  const Beyond& beyond = spot.beyond;
  return {number_of(spot.vertex),
          {number_of(beyond.next), arc_for({spot.vertex, beyond.next}, beyond.onward),
           arc_for({beyond.next, spot.vertex}, beyond.back), beyond.share}};
}

}  // namespace byway::live
