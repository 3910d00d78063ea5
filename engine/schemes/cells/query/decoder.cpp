#include "engine/schemes/cells/query/decoder.h"

#include <mutex>
#include <optional>

#include "engine/labels/table_decoder.h"
#include "engine/schemes/cells/query/detour.h"
#include "engine/schemes/cells/query/lane_sweep.h"
#include "engine/schemes/cells/query/open_roads.h"
#include "engine/schemes/cells/query/place_order.h"
#include "engine/schemes/cells/query/sweep.h"
#include "engine/schemes/cells/query/target_rows.h"
#include "engine/schemes/cells/query/unpack.h"
#include "engine/schemes/cells/query/wide_trip.h"

namespace byway::cells {
namespace {

/// Up to this many shared closures are cheaper to test in each query than to search round in a repair.
constexpr std::size_t kMostClosuresToTest = 100;

/// A table with few targets finds their rows at once. With more, it first sweeps for as many sources as cost about as
/// much as the rows would. With very many it always sweeps, as the rows would take too much memory.
constexpr std::size_t kFewTargets = 1024;
constexpr std::size_t kMostTargetRows = 32'768;
constexpr std::size_t kRowsForOneSweep = 128;
constexpr std::size_t kRowsForOneCompactSweep = 1024;

/// A sweep in lanes goes through whole cells, so it pays only for several sources and for this share of the vertices.
constexpr std::size_t kFewestLanes = 4;
constexpr Vertex kLaneSweepDivisor = 16;
static_assert(kRowsTogether <= kernels::kSourceLanes);

class CellsScenario final : public Scenario {
 public:
  CellsScenario(const View& view, AscentCache& ascents, Closures shared)
      : ascents_(ascents), intact_(view), closures_(std::move(shared)) {
    if (!can_test_closures()) repair();
  }

  std::unique_ptr<Decoder> decoder() const override;

  AscentCache& ascents() const { return ascents_; }
  const Closures& closures() const { return closures_; }
  const Repair& intact() const { return intact_; }

  bool can_test_closures() const {
    return intact_.view().has_rows && closures_.vertices.size() + closures_.links.size() <= kMostClosuresToTest;
  }

  /// Made when first needed, since distances round a few closures do without it.
  const Repair& repair() const {
    const std::scoped_lock lock(repairing_);
    if (!repair_) repair_.emplace(intact_.view(), closures_);
    return *repair_;
  }

 private:
  AscentCache& ascents_;
  Repair intact_;
  Closures closures_;
  mutable std::mutex repairing_;
  mutable std::optional<Repair> repair_;
};

/// The parts that work on a repair are made when first needed, so that a decoder for one scenario of many costs little.
class CellsDecoder final : public TableDecoder {
 public:
  explicit CellsDecoder(const CellsScenario& scenario)
      : view_(scenario.intact().view()), scenario_(scenario), tests_closures_(scenario.can_test_closures()) {
    if (tests_closures_) detours_.emplace(scenario.intact());
  }

  Distance distance(const Query& query) override {
    Distance result = 0;
    distances({&query, 1}, {&result, 1});
    return result;
  }

  void distances(std::span<const Query> queries, std::span<Distance> results) override {
    if (!tests_closures_) {
      std::ranges::transform(queries, results.begin(), [&](const Query& query) { return search_to_target(query); });
      return;
    }
    scan_open_roads(view_, queries, results);
    if (is_all_open(queries)) return;
    for (std::size_t i = 0; i < queries.size(); ++i)
      trips_[i] = {{queries[i].source, queries[i].target}, &closures_to_test(queries[i].closures, i), results[i]};
    detours_->lengthen(std::span(trips_).first(queries.size()));
    for (std::size_t i = 0; i < queries.size(); ++i) results[i] = trips_[i].distance;
  }

  void distances_between(std::span<const WideQuery> queries, std::span<Distance> results) override {
    if (tests_closures_ && is_all_open(queries)) return scan_open_roads_between(view_, queries, results);
    while (wide_trips_.size() < queries.size()) wide_trips_.emplace_back(view_);
    const std::span<WideTrip> wide_trips = std::span(wide_trips_).first(queries.size());
    if (view_.has_rows) prefetch_terminals(queries);
    for (std::size_t i = 0; i < queries.size(); ++i) {
      const Closures& own = queries[i].closures;
      wide_trips[i].reset(queries[i], tests_closures_ ? closures_to_test(own, i) : own, scenario_.closures());
    }
    while (take_next_trips(wide_trips)) {
    }
    std::ranges::transform(wide_trips, results.begin(), &WideTrip::shortest);
  }

  Route route(const Query& query) override {
    Route route{search_to_target(query)};
    if (route.distance == kUnreachable) return route;
    auto& [search, unpacker] = repaired();
    route.vertices.push_back(query.source);
    for (const OverlayStep& step : search.trace().path()) {
      if (step.clique == kNoIndex) {
        route.vertices.push_back(step.to);
      } else {
        RootPath path = search.overlay().path_to(step.clique);
        unpacker.append(path, step.to, route.vertices);
      }
    }
    remove_loops(route.vertices);
    return route;
  }

  void set_targets(std::span<const Spot> targets) override {
    columns_.set(targets, view_.vertex_count);
    const std::size_t count = columns_.vertices().size();
    column_distances_.resize(count);
    has_target_rows_ = false;
    sweeps_left_ = count <= kFewTargets ? 0 : count / (view_.has_rows ? kRowsForOneSweep : kRowsForOneCompactSweep);
    if (count > kMostTargetRows) sweeps_left_ = std::numeric_limits<std::size_t>::max();
  }

  void distances_from(const Spot& source, std::span<Distance> results) override {
    if (sweeps_left_ > 0) {
      --sweeps_left_;
      const Seed<Distance> seed{source.vertex, 0};
      made(table_sweep_).run({&seed, 1}, kForward, columns_.vertices(), column_distances_);
    } else {
      target_rows().distances_from(source.vertex, column_distances_);
    }
    columns_.restore(column_distances_, results);
  }

  void distances_from_each(std::span<const Spot> sources, std::span<Distance> results, std::size_t stride) override {
    const bool is_dense = columns_.vertices().size() >= view_.vertex_count / kLaneSweepDivisor;
    if (is_dense && sources.size() >= kFewestLanes && sweeps_left_ >= sources.size()) {
      const std::span<const kernels::SourceLanes> lanes = made(lane_sweep_).run(sources, columns_.vertices());
      if (!lanes.empty()) {
        sweeps_left_ -= sources.size();
        const auto deal = kernels::active<kernels::SourceLaneKernels>().deal;
        return deal(lanes.data(), columns_.ranks(), sources.size(), results.data(), stride);
      }
    }
    for (std::size_t i = 0; i < sources.size(); ++i) distances_from(sources[i], results.subspan(i * stride));
  }

  void sweep(std::span<const Facility> facilities, Heading heading, std::span<Nearest> results) override {
    sweep_to(facilities, heading, {}, results);
  }

  void find_nearest(std::span<const Facility> facilities, Heading heading, std::span<const Spot> places,
                    std::span<Nearest> results) override {
    PlaceOrder order;
    order.set(places, view_.vertex_count);
    std::vector<Nearest> by_vertex(order.vertices().size());
    sweep_to(facilities, heading, order.vertices(), by_vertex);
    order.restore(by_vertex, results);
  }

 private:
  /// What routes and queries without a `DetourFinder` need.
  struct Repaired {
    explicit Repaired(const Repair& repair) : search(repair), unpacker(repair) {}

    Search search;
    Unpacker unpacker;
  };

  template <class Part>
  Part& made(std::optional<Part>& part) {
    return part ? *part : part.emplace(scenario_.repair());
  }

  Repaired& repaired() { return made(repaired_); }

  TargetRows& target_rows() {
    if (!target_rows_) target_rows_.emplace(scenario_.intact(), scenario_.repair(), scenario_.ascents());
    if (!has_target_rows_) target_rows_->set(columns_.vertices());
    has_target_rows_ = true;
    return *target_rows_;
  }

  template <class AnyQuery>
  bool is_all_open(std::span<const AnyQuery> queries) const {
    return scenario_.closures().empty() &&
           std::ranges::all_of(queries, [](const AnyQuery& query) { return query.closures.empty(); });
  }

  /// A query's own and the scenario's. `index` is its place in its group.
  const Closures& closures_to_test(const Closures& own, std::size_t index) {
    if (scenario_.closures().empty()) return own;
    if (own.empty()) return scenario_.closures();
    (merged_[index] = own).add(scenario_.closures());
    return merged_[index];
  }

  void prefetch_terminals(std::span<const WideQuery> queries) {
    const auto for_each_terminal = [&](const auto& visit) {
      for (const WideQuery& query : queries) {
        for (const Terminal& source : query.sources) visit(view_.rows[kForward], source.vertex);
        for (const Terminal& target : query.targets) visit(view_.rows[kBackward], target.vertex);
      }
    };
    for_each_terminal([](const RowArrays& rows, Vertex v) { rows.start.prefetch(v); });
    for_each_terminal([](const RowArrays& rows, Vertex v) { rows.prefetch(v, kEndpointHubs); });
    for (const WideQuery& query : queries) {
      for (const std::vector<Terminal>* terminals : {&query.sources, &query.targets}) {
        if (terminals->size() > 1) warmer_.add(std::ranges::max(*terminals, {}, &Terminal::vertex).vertex);
      }
    }
    warmer_.run();
  }

  /// Returns whether any had one left.
  bool take_next_trips(std::span<WideTrip> wide_trips) {
    std::array<WideTrip*, kQueriesTogether> owners{};
    std::size_t count = 0;
    for (WideTrip& wide_trip : wide_trips) {
      const std::optional<Trip> trip = wide_trip.next();
      if (!trip) continue;
      owners[count] = &wide_trip;
      trips_[count++] = *trip;
    }
    if (tests_closures_ && count > 0) detours_->lengthen(std::span(trips_).first(count));
    for (std::size_t i = 0; i < count; ++i) owners[i]->record(tests_closures_ ? trips_[i].distance : search(trips_[i]));
    return count > 0;
  }

  Distance search_to_target(const Query& query) {
    const auto is_closed = [&](Vertex v) { return query.closures.closes(v) || scenario_.closures().closes(v); };
    if (is_closed(query.source) || is_closed(query.target)) return kUnreachable;
    return search({{query.source, query.target}, &query.closures});
  }

  Distance search(const Trip& trip) {
    Search& search = repaired().search;
    search.start_complete(trip);
    return *search.advance();
  }

  void sweep_to(std::span<const Facility> facilities, Heading heading, std::span<const Vertex> places,
                std::span<Nearest> results) {
    std::vector<Seed<Nearest>> seeds;
    for (std::uint32_t f = 0; f < facilities.size(); ++f) {
      if (facilities[f].offset < kUnreachable) seeds.push_back({facilities[f].spot.vertex, {facilities[f].offset, f}});
    }
    std::ranges::sort(seeds, {}, &Seed<Nearest>::vertex);
    made(nearest_sweep_).run(seeds, heading == Heading::kFromFacility ? kForward : kBackward, places, results);
  }

  const View& view_;
  const CellsScenario& scenario_;
  bool tests_closures_;
  std::optional<DetourFinder> detours_;
  std::optional<Repaired> repaired_;
  std::array<Trip, kQueriesTogether> trips_;
  std::array<Closures, kQueriesTogether> merged_;
  std::vector<WideTrip> wide_trips_;
  PathWarmer warmer_{view_};

  PlaceOrder columns_;
  std::vector<Distance> column_distances_;
  std::size_t sweeps_left_ = 0;
  bool has_target_rows_ = false;
  std::optional<TargetRows> target_rows_;
  std::optional<Sweep<Distance>> table_sweep_;
  std::optional<LaneSweep> lane_sweep_;
  std::optional<Sweep<Nearest>> nearest_sweep_;
};

std::unique_ptr<Decoder> CellsScenario::decoder() const { return std::make_unique<CellsDecoder>(*this); }

}  // namespace

std::unique_ptr<Scenario> make_scenario(const View& view, AscentCache& ascents, Closures shared) {
  return std::make_unique<CellsScenario>(view, ascents, std::move(shared));
}

}  // namespace byway::cells
