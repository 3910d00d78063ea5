// Closes the links of a trip's route in turn, with a query for each.
#pragma once

#include <unordered_map>

#include "engine/studies/ranking/links.h"

namespace byway::studies {

struct Tally {
  std::unordered_map<Link, Effect> effects;  ///< Of the links that have any.
  std::uint64_t unreachable_pairs = 0;

  void add(Link link, const Effect& effect) {
    if (effect.pairs_affected > 0) effects[link].add(effect);
  }
  void add(const Tally& other);

  /// Collective.
  Tally summed_over(const Team& team) const;
};

/// One thread's. It asks nothing but the decoder, so it obeys whatever rules the labels hold.
class RouteCloser {
 public:
  explicit RouteCloser(const Setting& setting) : setting_(setting), decoder_(setting.scenario->decoder()) {}

  void assess(const Trip& trip);

  /// Tallies what closing the link costs a trip of length `before`.
  void close_alone(const Trip& trip, Distance before, Link link);

  /// With these links closed on top of the shared closures.
  Distance distance_without(const Spot& origin, const Spot& destination, std::span<const Link> links);

  Decoder& decoder() { return *decoder_; }

  Tally tally;

 private:
  /// A link that the route uses, and the one whose query answers for it.
  struct Use {
    Link link;
    std::uint32_t chain;
  };

  void list_uses(const Trip& trip, std::span<const Vertex> path);

  const Setting& setting_;
  std::unique_ptr<Decoder> decoder_;
  ClosedSet closed_;
  Query query_;
  std::vector<Use> uses_;
  std::vector<std::optional<Distance>> chain_distances_;
};

}  // namespace byway::studies
