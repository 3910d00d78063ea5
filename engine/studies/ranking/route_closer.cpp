#include "engine/studies/ranking/route_closer.h"

#include "engine/core/error.h"
#include "engine/parallel/interrupt.h"

namespace byway::studies {

void Tally::add(const Tally& other) {
  for (const auto& [link, effect] : other.effects) add(link, effect);
  unreachable_pairs += other.unreachable_pairs;
}

Tally Tally::summed_over(const Team& team) const {
  struct Entry {
    Link link;
    Effect effect;
  };
  Tally sum{.unreachable_pairs = team.sum(unreachable_pairs)};
  for (int rank = 0; rank < team.size(); ++rank) {
    std::vector<Entry> entries;
    if (rank == team.rank()) {
      for (const auto& [link, effect] : effects) entries.push_back({link, effect});
    }
    team.broadcast(entries, rank);
    for (const Entry& entry : entries) sum.add(entry.link, entry.effect);
  }
  return sum;
}

void RouteCloser::assess(const Trip& trip) {
  query_.set_ends(trip.origin, trip.destination);
  query_.closures.clear();
  const Route route = decoder_->route(query_);
  if (route.distance == kUnreachable) {
    ++tally.unreachable_pairs;
    return;
  }
  list_uses(trip, route.vertices);
  chain_distances_.assign(uses_.size(), std::nullopt);
  // A route that turns round uses a link twice.
  std::ranges::sort(uses_, {}, &Use::link);
  uses_.erase(std::ranges::unique(uses_, {}, &Use::link).begin(), uses_.end());
  for (const Use& use : uses_) {
    std::optional<Distance>& after = chain_distances_[use.chain];
    if (!after) after = distance_without(trip.origin, trip.destination, {&use.link, 1});
    Effect effect;
    effect.add(route.distance, *after, trip.demand);
    tally.add(use.link, effect);
  }
}

void RouteCloser::list_uses(const Trip& trip, std::span<const Vertex> path) {
  const Links& links = setting_.links;
  const auto start_chain = [&](Link link) { uses_.push_back({link, static_cast<std::uint32_t>(uses_.size())}); };
  const auto is_beside_end = [&](Vertex v) {
    return v == trip.origin.vertex || v == trip.origin.beyond.next || v == trip.destination.vertex ||
           v == trip.destination.beyond.next;
  };
  uses_.clear();
  for (std::size_t i = 1; i < path.size(); ++i) {
    const std::optional<StoredArc> arc = lightest_open_arc(setting_.catalog, path[i - 1], path[i], setting_.shared);
    if (!arc) throw DamagedLabels("the labels are damaged: a route takes a road that does not exist");
    const Link link = links.of(arc->index);
    if (i > 1 && links.continues_chain(path[i - 2], path[i - 1], path[i]) && !is_beside_end(path[i - 1]) &&
        links.is_whole_road(link) && links.is_whole_road(uses_.back().link)) {
      uses_.push_back({link, uses_.back().chain});
    } else {
      start_chain(link);
    }
  }
  std::ranges::for_each(links.at_points(trip), start_chain);
}

void RouteCloser::close_alone(const Trip& trip, Distance before, Link link) {
  Effect effect;
  effect.add(before, distance_without(trip.origin, trip.destination, {&link, 1}), trip.demand);
  tally.add(link, effect);
}

Distance RouteCloser::distance_without(const Spot& origin, const Spot& destination, std::span<const Link> links) {
  poll_interrupt();
  closed_.clear();
  for (const Link link : links) std::ranges::copy(setting_.links.arcs(link), std::back_inserter(closed_.arcs));
  query_.set_ends(origin, destination);
  setting_.labels.resolve(closed_, setting_.shared, query_.closures);
  return decoder_->distance(query_);
}

}  // namespace byway::studies
