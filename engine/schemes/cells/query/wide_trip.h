// A query between several sources and several targets, as a few trips. Terminals on one root path make one end of a
// trip, so the usual query, from the ends of one road to those of another, is a single trip. If there are more, they
// are tried in the order of their lengths with nothing closed, until that rules out the rest.
#pragma once

#include <optional>
#include <vector>

#include "engine/labels/labels.h"
#include "engine/schemes/cells/query/trip.h"

namespace byway::cells {

class WideTrip {
 public:
  explicit WideTrip(const View& view) : view_(view) {}

  /// `closures` stands for the query's own, and must outlive the trips. No terminal that `shared` closes is used.
  void reset(const WideQuery& query, const Closures& closures, const Closures& shared);

  /// A trip that may be shorter than those so far, with its distance without closures if the labels have hub rows.
  std::optional<Trip> next();

  /// The true distance of the trip that `next` gave.
  void record(Distance distance) { shortest_ = std::min(shortest_, distance + legs_[taken_ - 1].offset); }

  Distance shortest() const { return shortest_; }

 private:
  /// Terminals on one root path.
  struct Chain {
    std::size_t first_terminal;
    std::size_t size;
    std::size_t fused_at;
    Distance offset;  ///< The least of theirs, which they are now counted from.
  };

  struct Leg {
    Distance bound;  ///< With the offset.
    Distance offset;
    std::array<std::size_t, 2> chains;
  };

  void add_chains(Direction direction);
  void take_chain();
  bool fuse(Direction direction, Chain& chain);
  TripEnd end_of(std::size_t chain) const;

  const View& view_;
  const Closures* closures_ = nullptr;
  std::vector<Terminal> waiting_;
  std::vector<HubTerminal> terminals_;
  std::vector<Chain> chains_;
  std::vector<std::uint64_t> fused_;
  std::size_t fused_size_ = 0;
  std::vector<Leg> legs_;
  std::size_t taken_ = 0;
  Distance shortest_ = kUnreachable;
};

}  // namespace byway::cells
