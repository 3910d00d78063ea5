// Rank 0 reads a run of scenarios, deals them out by their size and by how fast each rank has been, and collects the
// results. It alone keeps the checkpoint: one record for each round, under the number of its first scenario. So a
// resumed run follows the chain of records, whatever layout made them.
#include "engine/studies/study_run.h"

#include <numeric>
#include <queue>

#include "engine/core/error.h"
#include "engine/core/stopwatch.h"
#include "engine/parallel/interrupt.h"
#include "engine/studies/threads.h"

namespace byway::studies {
namespace {

constexpr double kSecondsInRound = 1;

/// With fewer scenarios for each thread, much of a round is spent waiting for the last. Only the next limit beats it.
constexpr double kScenariosToBalance = 8;
constexpr double kMostSecondsInRound = 60;

// These bound the memory. They are for each thread, which still gets at least one scenario.
constexpr double kMostScenariosInRound = 128;
constexpr std::size_t kMostClosuresInRound = std::size_t{1} << 19;
constexpr std::uint64_t kMostChangesInRound = std::uint64_t{1} << 20;

std::size_t closure_count(const ClosedSet& closed) {
  return closed.vertices.size() + closed.arcs.size() + closed.slowed.size();
}

template <class T>
void append_all(std::vector<T>& items, std::span<const T> more) {
  items.insert(items.end(), more.begin(), more.end());
}

template <class T>
std::vector<T> take_front(std::span<const T>& items, std::size_t count) {
  const std::span<const T> front = std::exchange(items, items.subspan(count)).first(count);
  return {front.begin(), front.end()};
}

Parcel pack_scenarios(std::vector<ClosedSet>& round, std::span<const std::size_t> chosen) {
  std::vector<std::uint64_t> sizes;
  ClosedSet joined;
  for (const std::size_t i : chosen) {
    sizes.insert(sizes.end(), {round[i].vertices.size(), round[i].arcs.size(), round[i].slowed.size()});
    joined.add(std::exchange(round[i], {}));
  }
  Parcel parcel;
  parcel.put("sizes", std::move(sizes)).put("vertices", std::move(joined.vertices));
  return parcel.put("arcs", std::move(joined.arcs)).put("slowed", std::move(joined.slowed));
}

std::vector<ClosedSet> unpack_scenarios(const Parcel& parcel) {
  const auto sizes = parcel.get<std::uint64_t>("sizes");
  auto vertices = parcel.get<Vertex>("vertices");
  auto arcs = parcel.get<StoredArc>("arcs");
  auto slowed = parcel.get<SlowedArc>("slowed");
  std::vector<ClosedSet> scenarios;
  for (std::size_t i = 0; i < sizes.size(); i += 3) {
    scenarios.push_back(
        {take_front(vertices, sizes[i]), take_front(arcs, sizes[i + 1]), take_front(slowed, sizes[i + 2])});
  }
  return scenarios;
}

Parcel pack_assessments(std::vector<Assessment> assessments) {
  std::vector<Loss> losses;
  std::vector<ChangedPair> changes;
  std::vector<std::uint64_t> counts;
  for (Assessment& assessment : assessments) {
    losses.push_back(assessment.loss);
    counts.push_back(assessment.changes.size());
    append_all<ChangedPair>(changes, std::exchange(assessment.changes, {}));
  }
  return Parcel().put("losses", to_bytes(losses)).put("counts", std::move(counts)).put("changes", std::move(changes));
}

std::vector<Assessment> unpack_assessments(const Parcel& parcel) {
  const auto counts = parcel.get<std::uint64_t>("counts");
  auto changes = parcel.get<ChangedPair>("changes");
  std::vector<Assessment> assessments;
  for (const Loss& loss : from_bytes<Loss>(parcel.bytes("losses")))
    assessments.push_back({loss, take_front(changes, counts[assessments.size()])});
  return assessments;
}

/// A rank's part of a round. A scenario that fails is reported, and not thrown, as only rank 0 knows its name.
Parcel assess_share(const Study& study, std::vector<ClosedSet> scenarios, bool lists_changes, int threads) {
  std::vector<Assessment> assessments(scenarios.size());
  std::vector<double> seconds(scenarios.size());
  std::vector<std::string> faults(scenarios.size());
  for_each_on_threads(scenarios.size(), threads, [&](std::size_t i, int /*thread*/) {
    const Stopwatch watch;
    try {
      assessments[i] = study.assess(std::move(scenarios[i]), lists_changes);
    } catch (const QueryError& fault) {
      faults[i] = fault.what();
    }
    seconds[i] = watch.seconds();
  });
  Parcel parcel = pack_assessments(std::move(assessments));
  for (std::size_t i = 0; i < faults.size(); ++i) {
    if (!faults[i].empty()) parcel.put(fmt::format("fault {}", i), to_bytes(faults[i]));
  }
  return parcel.put("seconds", std::move(seconds));
}

/// Rank 0's side of the rounds.
class Dealer {
 public:
  Dealer(const Study& study, const ScenarioRun& run, const std::vector<int>& threads)
      : run_(run),
        pair_count_(study.trips().count()),
        fixed_cost_(static_cast<double>(study.trips().sources.size() + study.trips().targets.size())) {
    for (const int count : threads) ranks_.push_back({.threads = count});
    thread_count_ = std::reduce(threads.begin(), threads.end());
  }

  /// Each rank's scenarios for the next round; nothing at the end.
  std::vector<Parcel> deal() {
    while (next_ < run_.count && run_.checkpoint != nullptr) {
      poll_interrupt();
      const std::optional<Parcel> kept = run_.checkpoint->find(key_of(next_));
      if (!kept) break;
      report.scenarios_reused += deliver(unpack_assessments(*kept));
    }
    if (next_ >= run_.count) return {};
    std::vector<ClosedSet> round = read_round();
    share_out(round);
    std::vector<Parcel> parcels;
    parcels.reserve(ranks_.size());
    for (const Rank& rank : ranks_) parcels.push_back(pack_scenarios(round, rank.share));
    return parcels;
  }

  void collect(std::vector<Parcel> results) {
    std::vector<Assessment> round(costs_.size());
    std::optional<std::pair<std::size_t, std::string>> first_fault;
    double busy = 0;
    for (std::size_t r = 0; r < ranks_.size(); ++r) {
      Rank& rank = ranks_[r];
      const Parcel result = std::exchange(results[r], {});
      std::vector<Assessment> theirs = unpack_assessments(result);
      // Earlier rounds count less and less.
      rank.cost_done /= 2;
      rank.seconds /= 2;
      for (std::size_t i = 0; i < theirs.size(); ++i) {
        const std::size_t scenario = rank.share[i];
        round[scenario] = std::move(theirs[i]);
        const double seconds = result.get<double>("seconds")[i];
        rank.cost_done += costs_[scenario];
        rank.seconds += seconds;
        busy += seconds;
        const auto fault = result.get<char>(fmt::format("fault {}", i));
        if (!fault.empty() && (!first_fault || scenario < first_fault->first))
          first_fault = {scenario, {fault.begin(), fault.end()}};
      }
    }
    if (first_fault) {
      const std::size_t scenario = next_ + first_fault->first;
      throw QueryError("scenario {}: {}", run_.name_of ? run_.name_of(scenario) : std::to_string(scenario),
                       first_fault->second);
    }
    resize_rounds(busy / static_cast<double>(round.size()));
    if (run_.checkpoint != nullptr) run_.checkpoint->save(key_of(next_), pack_assessments(round));
    deliver(round);
  }

  RunReport report;

 private:
  struct Rank {
    int threads = 1;
    double cost_done = 0;
    double seconds = 0;              ///< That its threads took for that, added up.
    std::vector<std::size_t> share;  ///< Of this round, costliest first.
  };

  static std::string key_of(std::size_t scenario) { return fmt::format("scenarios/{}", scenario); }

  std::size_t deliver(const std::vector<Assessment>& round) {
    for (const Assessment& assessment : round) run_.deliver(next_++, assessment.loss, assessment.changes);
    return round.size();
  }

  std::vector<ClosedSet> read_round() {
    auto per_thread = static_cast<std::uint64_t>(per_thread_);
    if (run_.lists_changes) per_thread = std::clamp<std::uint64_t>(kMostChangesInRound / pair_count_, 1, per_thread);
    const std::size_t most = std::min(per_thread * thread_count_, run_.count - next_);
    std::vector<ClosedSet> round;
    std::size_t closures = 0;
    while (round.size() < most && (round.size() < thread_count_ || closures < kMostClosuresInRound * thread_count_)) {
      poll_interrupt();
      const std::size_t scenario = next_ + round.size();
      // After a damaged record, the chain goes on at the next.
      if (!round.empty() && run_.checkpoint != nullptr && run_.checkpoint->inherited(key_of(scenario))) break;
      round.push_back(run_.closures_of(scenario));
      closures += closure_count(round.back());
    }
    return round;
  }

  /// Each scenario in turn, from the costliest, goes to the rank that is due to finish first.
  void share_out(const std::vector<ClosedSet>& round) {
    costs_.clear();
    for (const ClosedSet& closed : round)
      costs_.push_back(closed.empty() ? 1 : fixed_cost_ + static_cast<double>(closure_count(closed)));
    std::vector<std::size_t> order(round.size());
    std::iota(order.begin(), order.end(), std::size_t{0});
    std::ranges::stable_sort(order, std::greater(), [&](std::size_t i) { return costs_[i]; });

    const bool all_timed = std::ranges::all_of(ranks_, [](const Rank& rank) { return rank.seconds > 0; });
    using Due = std::pair<double, std::size_t>;
    std::priority_queue<Due, std::vector<Due>, std::greater<>> due;
    for (std::size_t r = 0; r < ranks_.size(); ++r) {
      ranks_[r].share.clear();
      due.emplace(0, r);
    }
    for (const std::size_t scenario : order) {
      const auto [time, r] = due.top();
      due.pop();
      Rank& rank = ranks_[r];
      rank.share.push_back(scenario);
      due.emplace(time + costs_[scenario] * (all_timed ? rank.seconds / rank.cost_done : 1) / rank.threads, r);
    }
  }

  void resize_rounds(double seconds_each) {
    constexpr double kMostGrowth = 4;
    const double each = std::max(seconds_each, 1e-9);
    const double aim = std::max(kSecondsInRound / each, std::min(kScenariosToBalance, kMostSecondsInRound / each));
    per_thread_ = std::clamp(aim, 1.0, std::min(kMostGrowth * per_thread_, kMostScenariosInRound));
  }

  const ScenarioRun& run_;
  std::uint64_t pair_count_;
  double fixed_cost_;  ///< Of any scenario, in closures.
  std::vector<Rank> ranks_;
  std::size_t thread_count_ = 0;
  double per_thread_ = 1;
  std::size_t next_ = 0;       ///< The first scenario that is not delivered.
  std::vector<double> costs_;  ///< Of this round's scenarios.
};

}  // namespace

RunReport run_scenarios(const Study& study, const ScenarioRun& run, const Team& team, int threads) {
  const bool leads = team.rank() == 0;
  Dealer dealer(study, run, team.all_gather(std::vector{threads}));
  while (true) {
    std::vector<Parcel> parcels;
    if (leads) parcels = dealer.deal();
    const Stopwatch watch;
    if (team.max(parcels.size()) == 0) return dealer.report;
    parcels.resize(team.size());
    std::vector<ClosedSet> mine = unpack_scenarios(exchange_parcels(team, parcels).front());
    parcels.assign(team.size(), {});
    parcels.front() = assess_share(study, std::move(mine), run.lists_changes, threads);
    parcels = exchange_parcels(team, parcels);
    dealer.report.seconds += watch.seconds();
    if (leads) dealer.collect(std::move(parcels));
  }
}

}  // namespace byway::studies
