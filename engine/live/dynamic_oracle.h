// Theorem 5 of Abraham, Chechik and Gavoille: one copy of an oracle serves, while a second is built in the background
// from a snapshot of the graph, catches up with the changes since, and takes its place.
//
// The threads share no data: a background step is given what it works on, and hands it back through a future.
#pragma once

#include <atomic>
#include <functional>
#include <future>
#include <memory>
#include <string>
#include <vector>

#include "engine/labels/oracle.h"

namespace byway::live {

struct Rebuilt {
  std::unique_ptr<Oracle> oracle;  ///< Null if the build failed.
  std::string remark;              ///< What the user should know of this copy, or why there is none.
};

/// Runs in the background. It should throw soon after the flag is set.
using Builder = std::function<Rebuilt(const Graph& graph, const std::atomic<bool>& is_cancelled)>;

struct RebuildOptions {
  std::uint64_t after_updates = 0;  ///< 0 leaves it to the oracle.
  int threads = 1;
  std::uint32_t max_separator = 0;  ///< 0 leaves it to the labels.
};

struct OracleCounts {
  std::uint64_t swaps = 0;
  std::uint64_t graph_searches = 0;  ///< Queries that met an overrun oracle.
};

/// For one thread. No method waits for the background, and the destructor cancels it.
class DynamicOracle {
 public:
  /// `first` is an oracle for the simplified `graph`.
  DynamicOracle(Graph graph, std::unique_ptr<Oracle> first, Builder builder, RebuildOptions options);
  ~DynamicOracle();

  /// The changes of one update.
  void update(std::span<const Change> changes);
  Distance distance(const Query& query);

  const OracleCounts& counts() const { return counts_; }

  /// The remarks of rebuilds since the last call. One that repeats the previous rebuild's is left out.
  std::vector<std::string> take_remarks() { return std::exchange(remarks_, {}); }

 private:
  void advance(std::size_t own_share);
  bool is_rebuild_due() const;
  void start_rebuild();
  void collect_background();
  void catch_up(std::size_t own_share);

  Builder builder_;
  RebuildOptions options_;
  std::unique_ptr<Oracle> serving_;
  Graph snapshot_;           ///< Only the background touches it.
  std::vector<Change> log_;  ///< Since the latest snapshot.
  std::uint64_t logged_updates_ = 0;

  std::unique_ptr<Oracle> second_;
  std::size_t caught_up_ = 0;  ///< How much of the log the second copy has.
  int background_rounds_ = 0;
  bool has_failed_ = false;

  OracleCounts counts_;
  std::string last_remark_;
  std::vector<std::string> remarks_;

  std::atomic<bool> is_cancelled_ = false;
  enum class Step : std::uint8_t { kBuild, kCatchUp, kRetire } step_ = Step::kBuild;
  std::future<Rebuilt> background_;  ///< Last, so that it is joined first.
};

}  // namespace byway::live
