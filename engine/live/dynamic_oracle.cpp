#include "engine/live/dynamic_oracle.h"

#include <fmt/format.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <chrono>

namespace byway::live {
namespace {

/// The background takes the backlog in batches while it is longer than this, but only so many times: it may be slower
/// than the stream. The serving thread then applies the rest at twice the pace of the stream, as in the paper.
constexpr std::size_t kShortBacklog = 32;
constexpr int kMostBackgroundRounds = 6;
constexpr std::size_t kLeastShare = 4;

Graph with_changes(const Graph& graph, std::vector<Change> changes) {
  const auto ends = [](const Arc& arc) { return std::pair(arc.tail, arc.head); };
  std::ranges::reverse(changes);
  std::ranges::stable_sort(changes, {}, ends);
  changes.erase(std::ranges::unique(changes, {}, ends).begin(), changes.end());

  Vertex vertex_count = graph.vertex_count();
  std::vector<Arc> arcs;
  arcs.reserve(graph.arc_count() + changes.size());
  for (const Change& change : changes) {
    vertex_count = std::max({vertex_count, change.tail + 1, change.head + 1});
    if (change.weight != kUnreachable) arcs.push_back(change);
  }
  for (Vertex tail = 0; tail < graph.vertex_count(); ++tail) {
    for (const ArcIndex a : graph.arcs_from(tail)) {
      if (!std::ranges::binary_search(changes, std::pair(tail, graph.head[a]), {}, ends))
        arcs.push_back({tail, graph.head[a], graph.weight[a]});
    }
  }
  return Graph::from_arcs(vertex_count, arcs);
}

}  // namespace

DynamicOracle::DynamicOracle(Graph graph, std::unique_ptr<Oracle> first, Builder builder, RebuildOptions options)
    : builder_(std::move(builder)), options_(options), serving_(std::move(first)), snapshot_(std::move(graph)) {}

DynamicOracle::~DynamicOracle() { is_cancelled_ = true; }

void DynamicOracle::update(std::span<const Change> changes) {
  serving_->apply(changes);
  log_.insert(log_.end(), changes.begin(), changes.end());
  logged_updates_ += changes.empty() ? 0 : 1;
  advance(2 * changes.size());
}

Distance DynamicOracle::distance(const Query& query) {
  advance(0);
  if (query.closures.closes(query.source) || query.closures.closes(query.target)) return kUnreachable;
  if (query.source == query.target) return 0;
  counts_.graph_searches += serving_->is_overrun() ? 1 : 0;
  return serving_->distance(query);
}

void DynamicOracle::advance(std::size_t own_share) {
  if (background_.valid()) {
    if (background_.wait_for(std::chrono::seconds(0)) != std::future_status::ready) return;
    collect_background();
  }
  if (second_) {
    catch_up(std::max(own_share, kLeastShare));
  } else if (is_rebuild_due()) {
    start_rebuild();
  }
}

bool DynamicOracle::is_rebuild_due() const {
  if (options_.after_updates > 0) return logged_updates_ >= options_.after_updates;
  return logged_updates_ >= serving_->lifetime() || (serving_->is_worn() && !has_failed_);
}

void DynamicOracle::start_rebuild() {
  logged_updates_ = 0;
  caught_up_ = 0;
  background_rounds_ = 0;
  step_ = Step::kBuild;
  background_ = std::async(std::launch::async, [this, changes = std::exchange(log_, {})]() mutable {
    return tbb::task_arena(options_.threads).execute([&]() -> Rebuilt {
      // Without this snapshot no later one would be right, so a failure here ends the job.
      snapshot_ = with_changes(snapshot_, std::move(changes));
      try {
        return builder_(snapshot_, is_cancelled_);
      } catch (const std::exception& failure) {
        return {nullptr, fmt::format("a rebuild failed; answers stay right, but may get slower: {}", failure.what())};
      }
    });
  });
}

void DynamicOracle::collect_background() {
  Rebuilt result = background_.get();
  second_ = std::move(result.oracle);
  if (step_ != Step::kBuild) return;
  has_failed_ = second_ == nullptr;
  if (!result.remark.empty() && result.remark != last_remark_) remarks_.push_back(result.remark);
  last_remark_ = std::move(result.remark);
}

void DynamicOracle::catch_up(std::size_t own_share) {
  const std::span<const Change> backlog = std::span(log_).subspan(caught_up_);
  if (backlog.size() > kShortBacklog && background_rounds_ < kMostBackgroundRounds) {
    ++background_rounds_;
    caught_up_ = log_.size();
    step_ = Step::kCatchUp;
    background_ = std::async(std::launch::async, [oracle = std::move(second_),
                                                  changes = std::vector(backlog.begin(), backlog.end())]() mutable {
      oracle->apply(changes);
      return Rebuilt{std::move(oracle)};
    });
    return;
  }
  const std::span<const Change> share = backlog.first(std::min(own_share, backlog.size()));
  second_->apply(share);
  caught_up_ += share.size();
  if (caught_up_ < log_.size()) return;

  // Freeing a copy takes time linear in the graph.
  ++counts_.swaps;
  step_ = Step::kRetire;
  background_ = std::async(std::launch::async, [retired = std::exchange(serving_, std::move(second_))]() mutable {
    retired.reset();
    return Rebuilt();
  });
}

}  // namespace byway::live
