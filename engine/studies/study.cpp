#include "engine/studies/study.h"

#include <array>
#include <numeric>

#include "engine/core/error.h"
#include "engine/core/hash.h"
#include "engine/core/sort.h"
#include "engine/parallel/interrupt.h"
#include "engine/studies/threads.h"

namespace byway::studies {

class Study::Tally {
 public:
  Tally(const Study& study, const ClosedSet& closed, bool lists_changes)
      : study_(study), closed_(closed), lists_changes_(lists_changes) {}

  /// For a pair whose distance has changed.
  void add(std::uint64_t pair, Distance after) {
    const Trips& trips = study_.trips_;
    const Distance before = study_.before_[pair];
    if (after < before) throw DamagedLabels("the labels are damaged: a closure makes a trip shorter");
    const std::uint64_t demand = trips.is_table() ? 1 : trips.pairs[pair].demand;
    Loss& loss = result.loss;
    ++loss.pairs_affected;
    if (lists_changes_) result.changes.push_back({pair, before, after});
    if (after != kUnreachable) {
      loss.largest_detour = std::max(loss.largest_detour, after - before);
      if (__builtin_add_overflow(loss.added_cost, Total{after - before} * demand, &loss.added_cost))
        throw QueryError("the added cost exceeds 128 bits; scale the demand down");
      return;
    }
    ++loss.pairs_cut_off;
    loss.demand_cut_off += demand;
    if (has_closed_end(pair)) {
      ++loss.pairs_flooded;
      loss.demand_flooded += demand;
    }
  }

  Assessment result;

 private:
  bool has_closed_end(std::uint64_t pair) {
    const Trips& trips = study_.trips_;
    const auto closes = [&](const Spot& spot) { return is_closed(study_.labels_.catalog(), spot, closed_); };
    if (!trips.is_table()) return closes(trips.pairs[pair].origin) || closes(trips.pairs[pair].destination);
    if (closed_sources_.empty()) {
      std::ranges::transform(trips.sources, std::back_inserter(closed_sources_), closes);
      std::ranges::transform(trips.targets, std::back_inserter(closed_targets_), closes);
    }
    return closed_sources_[pair / trips.targets.size()] || closed_targets_[pair % trips.targets.size()];
  }

  const Study& study_;
  const ClosedSet& closed_;
  bool lists_changes_;
  std::vector<bool> closed_sources_;
  std::vector<bool> closed_targets_;
};

void require_exact_labels(const LabelSet& labels, std::string_view purpose) {
  require_whole_file(labels.catalog(), purpose);
  const SchemeTraits& traits = labels.traits();
  if (traits.approximate || traits.connectivity_only || traits.single_source) {
    throw Error("{} needs exact distances, which the {} scheme does not give; use --scheme cells", purpose,
                traits.name);
  }
}

template <class Use>
void Study::measure(const Scenario& scenario, bool as_table, std::size_t part, std::size_t parts,
                    const Use& use) const {
  const std::size_t count = as_table ? trips_.sources.size() : trips_.pairs.size();
  const std::size_t begin = count * part / parts;
  const std::size_t end = count * (part + 1) / parts;
  if (begin == end) return;
  const std::unique_ptr<Decoder> decoder = scenario.decoder();
  if (!as_table) {
    std::array<Query, kQueriesTogether> queries;
    std::array<Distance, kQueriesTogether> results{};
    for (std::size_t first = begin; first < end; first += kQueriesTogether) {
      poll_interrupt();
      const std::size_t size = std::min(kQueriesTogether, end - first);
      for (std::size_t i = 0; i < size; ++i)
        queries[i].set_ends(trips_.pairs[first + i].origin, trips_.pairs[first + i].destination);
      decoder->distances(std::span(queries).first(size), std::span(results).first(size));
      for (std::size_t i = 0; i < size; ++i) use(first + i, results[i]);
    }
    return;
  }
  decoder->set_targets(trips_.targets);
  std::vector<Distance> row(trips_.targets.size());
  for (std::size_t source = begin; source < end; ++source) {
    poll_interrupt();
    decoder->distances_from(trips_.sources[source], row);
    if (trips_.is_table()) {
      for (std::size_t column = 0; column < row.size(); ++column) use(source * row.size() + column, row[column]);
    } else {
      for (std::size_t i = first_cell_[source]; i < first_cell_[source + 1]; ++i)
        use(cells_[i].pair, row[cells_[i].column]);
    }
  }
}

Study::Study(const LabelSet& labels, ClosedSet shared, Trips trips, int threads)
    : labels_(labels), shared_(std::move(shared)), trips_(std::move(trips)) {
  require_exact_labels(labels, "a study");
  if (trips_.count() == 0) throw Error("a study needs at least one pair");
  if (!trips_.is_table()) group_pairs();
  if (std::ranges::any_of(trips_.points, [](const auto& point) { return point.has_value(); }))
    snapper_ = std::make_unique<Snapper>(labels.catalog(), trips_.snap);
  before_.resize(trips_.count());
  const std::unique_ptr<Scenario> usual = labels.prepare(shared_);
  for_each_on_threads(threads, threads, [&](std::size_t part, int /*thread*/) {
    measure(*usual, prefers_table(shared_), part, threads,
            [&](std::uint64_t pair, Distance distance) { before_[pair] = distance; });
  });
}

void Study::group_pairs() {
  trips_.sources.clear();
  trips_.targets.clear();
  for (const Trip& trip : trips_.pairs) {
    trips_.sources.push_back(trip.origin);
    trips_.targets.push_back(trip.destination);
  }
  sort_distinct(trips_.sources);
  sort_distinct(trips_.targets);
  const auto index_in = [](const std::vector<Spot>& spots, const Spot& spot) -> std::size_t {
    return std::ranges::lower_bound(spots, spot) - spots.begin();
  };
  first_cell_.assign(trips_.sources.size() + 2, 0);
  for (const Trip& trip : trips_.pairs) ++first_cell_[index_in(trips_.sources, trip.origin) + 2];
  std::partial_sum(first_cell_.begin(), first_cell_.end(), first_cell_.begin());
  cells_.resize(trips_.pairs.size());
  for (std::uint64_t pair = 0; const Trip& trip : trips_.pairs)
    cells_[first_cell_[index_in(trips_.sources, trip.origin) + 1]++] = {pair++,
                                                                        index_in(trips_.targets, trip.destination)};
}

/// Nothing if no end moves.
std::optional<Trips> Study::moved_off(const ClosedSet& closed) const {
  const auto end_of = [](auto& trips, std::size_t end) -> auto& {
    if (!trips.is_table()) return end % 2 == 0 ? trips.pairs[end / 2].origin : trips.pairs[end / 2].destination;
    return end < trips.sources.size() ? trips.sources[end] : trips.targets[end - trips.sources.size()];
  };
  std::optional<Trips> moved;
  for (std::size_t end = 0; snapper_ && end < trips_.points.size(); ++end) {
    const std::optional<Position>& point = trips_.points[end];
    if (!point || !is_closed(labels_.catalog(), end_of(trips_, end), closed)) continue;
    const std::optional<Snap> found = snapper_->nearest(*point, closed);
    if (!found || is_closed(labels_.catalog(), found->spot, closed)) continue;
    if (!moved) moved = {trips_.pairs, trips_.sources, trips_.targets};
    end_of(*moved, end) = found->spot;
  }
  return moved;
}

/// Both ways give the same distances. The costs are rough, in cells of a table.
bool Study::prefers_table(const ClosedSet& closed) const {
  constexpr double kPlaceOfTable = 200;
  constexpr double kLeastPair = 20;
  constexpr double kClosureOfPair = 4;
  constexpr double kMostPair = 1000;
  if (trips_.is_table()) return true;
  const auto size = [](const auto& items) { return static_cast<double>(items.size()); };
  const double closures = size(closed.vertices) + size(closed.arcs) + size(closed.slowed);
  const double rows = size(trips_.sources);
  const double columns = size(trips_.targets);
  return kPlaceOfTable * (rows + columns) + rows * columns <
         size(trips_.pairs) * std::min(kLeastPair + kClosureOfPair * closures, kMostPair);
}

std::uint64_t Study::unreachable_pairs() const { return std::ranges::count(before_, kUnreachable); }

std::uint64_t Study::fingerprint() const {
  static_assert(std::has_unique_object_representations_v<Trip> && std::has_unique_object_representations_v<SlowedArc>);
  std::vector<Position> points;
  points.reserve(trips_.points.size() + 1);
  for (const std::optional<Position>& point : trips_.points) points.push_back(point.value_or(Position{Box::kFar, 0}));
  if (snapper_) points.push_back({snapper_->radius(), trips_.snap.takes_scraps ? 1.0 : 0.0});
  return hash_of(std::array{hash_of(points), hash_of(trips_.pairs), hash_of(trips_.sources), hash_of(trips_.targets),
                            hash_of(shared_.vertices), hash_of(shared_.arcs), hash_of(shared_.slowed)});
}

Assessment Study::assess(ClosedSet closed, bool lists_changes) const {
  if (closed.empty()) return {};
  closed.add(shared_);
  const std::unique_ptr<Scenario> scenario = labels_.prepare(closed);
  if (std::optional<Trips> moved = moved_off(closed))
    return Study(labels_, shared_, std::move(*moved), 1).compare(*scenario, closed, lists_changes);
  return compare(*scenario, closed, lists_changes);
}

Assessment Study::compare(const Scenario& scenario, const ClosedSet& closed, bool lists_changes) const {
  Tally tally(*this, closed, lists_changes);
  measure(scenario, prefers_table(closed), 0, 1, [&](std::uint64_t pair, Distance after) {
    if (after != before_[pair]) tally.add(pair, after);
  });
  if (!trips_.is_table()) std::ranges::sort(tally.result.changes, {}, &ChangedPair::pair);
  return std::move(tally.result);
}

void ExpectedLoss::add(const Loss& loss, double its_probability) {
  probability += its_probability;
  pairs_affected += its_probability * static_cast<double>(loss.pairs_affected);
  added_cost += its_probability * static_cast<double>(loss.added_cost);
  pairs_cut_off += its_probability * static_cast<double>(loss.pairs_cut_off);
  demand_cut_off += its_probability * static_cast<double>(loss.demand_cut_off);
}

}  // namespace byway::studies
