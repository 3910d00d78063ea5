// What a scenario of closures costs a set of trips.
#pragma once

#include <span>
#include <vector>

#include "engine/studies/critical.h"
#include "engine/studies/snapping.h"

namespace byway::studies {

/// Listed pairs with their demand, or else every source with every target, and a demand of 1 each.
struct Trips {
  std::vector<Trip> pairs;
  std::vector<Spot> sources;
  std::vector<Spot> targets;

  /// Empty, or an entry for each end: each pair's origin and destination, or the sources and then the targets. An end
  /// with a point moves to the nearest open road in a scenario that closes it, and its usual distances move with it.
  std::vector<std::optional<Position>> points;
  SnapOptions snap;

  bool is_table() const { return pairs.empty(); }

  /// A table's pairs are numbered row by row.
  std::uint64_t count() const { return is_table() ? sources.size() * targets.size() : pairs.size(); }
  Trip at(std::uint64_t pair) const {
    return is_table() ? Trip{sources[pair / targets.size()], targets[pair % targets.size()], 1} : pairs[pair];
  }
};

struct Loss {
  Total added_cost = 0;  ///< Demand × added distance, over the pairs that are not cut off.
  Total demand_cut_off = 0;
  Total demand_flooded = 0;
  std::uint64_t pairs_affected = 0;  ///< Those that get longer or are cut off.
  std::uint64_t pairs_cut_off = 0;
  std::uint64_t pairs_flooded = 0;  ///< Those of the pairs cut off with an end that `is_closed` itself.
  Distance largest_detour = 0;      ///< The most that a pair gets longer by.

  bool operator==(const Loss&) const = default;
};

struct ChangedPair {
  std::uint64_t pair;
  Distance before;
  Distance after;

  bool operator==(const ChangedPair&) const = default;
};

struct Assessment {
  Loss loss;
  std::vector<ChangedPair> changes;  ///< In the order of the pairs, if they were asked for.
};

/// The trips and their usual distances. Immutable and thread-safe; the labels must outlive it.
class Study {
 public:
  /// `shared` is closed both before and in every scenario. Throws unless the labels give exact distances.
  Study(const LabelSet& labels, ClosedSet shared, Trips trips, int threads);

  const LabelSet& labels() const { return labels_; }
  const ClosedSet& shared() const { return shared_; }
  const Trips& trips() const { return trips_; }

  /// Those without a route to begin with. No scenario affects them.
  std::uint64_t unreachable_pairs() const;

  /// Of the trips and the shared closures.
  std::uint64_t fingerprint() const;

  /// On the calling thread. Throws `QueryError` if the scheme cannot honour the closures.
  Assessment assess(ClosedSet closed, bool lists_changes = false) const;

 private:
  class Tally;

  void group_pairs();
  std::optional<Trips> moved_off(const ClosedSet& closed) const;
  Assessment compare(const Scenario& scenario, const ClosedSet& closed, bool lists_changes) const;
  bool prefers_table(const ClosedSet& closed) const;

  /// Calls `use` with each pair and its distance, for the sources or the pairs of one of `parts` even parts.
  template <class Use>
  void measure(const Scenario& scenario, bool as_table, std::size_t part, std::size_t parts, const Use& use) const;

  const LabelSet& labels_;
  ClosedSet shared_;
  Trips trips_;
  std::vector<Distance> before_;
  std::unique_ptr<Snapper> snapper_;  ///< If the trips have points.

  // Listed pairs as cells of a table. `trips_` then has its sources and targets too.
  struct Cell {
    std::uint64_t pair;
    std::uint64_t column;
  };
  std::vector<Cell> cells_;  ///< Row by row.
  std::vector<std::size_t> first_cell_;
};

/// Throws unless the labels are whole and give exact distances. `purpose` is the subject of its sentence.
void require_exact_labels(const LabelSet& labels, std::string_view purpose);

/// The sums of probability × loss, in the stored units of distance and demand.
struct ExpectedLoss {
  double probability = 0;  ///< Of all the scenarios together.
  double pairs_affected = 0;
  double added_cost = 0;
  double pairs_cut_off = 0;
  double demand_cut_off = 0;

  void add(const Loss& loss, double its_probability);
};

}  // namespace byway::studies
