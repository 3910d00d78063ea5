#include "engine/schemes/cells/query/decoder.h"

#include <mutex>
#include <optional>

#include "engine/schemes/cells/query/detour.h"
#include "engine/schemes/cells/query/unpack.h"

namespace byway::cells {
namespace {

/// Up to this many shared closures are cheaper to test in each query than to search round in a repair.
constexpr std::size_t kMostClosuresToTest = 100;

class CellsScenario final : public Scenario {
 public:
  CellsScenario(const View& view, Closures shared) : intact_(view), closures_(std::move(shared)) {
    if (!can_test_closures()) repair();
  }

  std::unique_ptr<Decoder> decoder() const override;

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
  Repair intact_;
  Closures closures_;
  mutable std::mutex repairing_;
  mutable std::optional<Repair> repair_;
};

class CellsDecoder final : public Decoder {
 public:
  explicit CellsDecoder(const CellsScenario& scenario) : view_(scenario.intact().view()), scenario_(scenario) {
    if (scenario.can_test_closures()) detours_.emplace(scenario.intact());
  }

  Distance distance(const Query& query) override {
    Distance result = 0;
    distances({&query, 1}, {&result, 1});
    return result;
  }

  void distances(std::span<const Query> queries, std::span<Distance> results) override {
    if (!detours_) {
      std::ranges::transform(queries, results.begin(), [&](const Query& query) { return search_to_target(query); });
      return;
    }
    if (const Closures& shared = scenario_.closures(); !shared.empty()) {
      for (std::size_t i = 0; i < queries.size(); ++i) (merged_[i] = queries[i]).closures.add(shared);
      queries = std::span(merged_).first(queries.size());
    }
    detours_->distances(queries, results);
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

  // A table needs one search for each source and each target: that gives their hub rows under the closures.
  void set_targets(std::span<const Spot> targets) override {
    Decoder::set_targets(targets);
    target_rows_.clear();
    target_row_starts_.clear();
    for (const Spot& target : targets) {
      target_row_starts_.push_back(target_rows_.size());
      append_row(kBackward, target.vertex, target_rows_);
    }
    target_rows_.resize(target_rows_.size() + kernels::kPadLanes);
  }

  void distances_from(const Spot& source, std::span<Distance> results) override {
    source_row_.clear();
    append_row(kForward, source.vertex, source_row_);
    source_row_.resize(source_row_.size() + kernels::kPadLanes);
    const auto scan = kernels::active<kernels::HubScanKernels>().plain;
    for (std::size_t i = 0; i < targets_.size(); ++i) {
      results[i] = scan(source_row_.data(), target_rows_.data() + target_row_starts_[i],
                        view_.common_hubs(source.vertex, targets_[i].vertex));
    }
  }

 private:
  /// What routes, tables and queries without a `DetourFinder` need.
  struct Repaired {
    explicit Repaired(const Repair& repair) : search(repair), unpacker(repair) {}

    Search search;
    Unpacker unpacker;
  };

  Repaired& repaired() { return repaired_ ? *repaired_ : repaired_.emplace(scenario_.repair()); }

  bool is_closed(const Query& query, Vertex v) const {
    return query.closures.closes(v) || scenario_.closures().closes(v);
  }

  Distance search_to_target(const Query& query) {
    if (is_closed(query, query.source) || is_closed(query, query.target)) return kUnreachable;
    Search& search = repaired().search;
    search.start_complete(kForward, query.source, query.target, query.closures);
    return *search.advance();
  }

  void append_row(Direction direction, Vertex v, std::vector<Distance>& rows) {
    const Closures none;
    Search& search = repaired().search;
    search.start_complete(direction, v, kNoVertex, none);
    search.advance();
    search.trace().append_hub_distances(v, rows);
  }

  const View& view_;
  const CellsScenario& scenario_;
  std::optional<DetourFinder> detours_;
  std::optional<Repaired> repaired_;
  std::array<Query, kQueriesTogether> merged_;
  std::vector<Distance> source_row_;
  std::vector<Distance> target_rows_;
  std::vector<std::size_t> target_row_starts_;
};

std::unique_ptr<Decoder> CellsScenario::decoder() const { return std::make_unique<CellsDecoder>(*this); }

}  // namespace

std::unique_ptr<Scenario> make_scenario(const View& view, Closures shared) {
  return std::make_unique<CellsScenario>(view, std::move(shared));
}

}  // namespace byway::cells
