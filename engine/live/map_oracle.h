// Follows updates on folded labels, whose turn states no update can edit in place. What closes or slows a road goes to
// them as a closure. Anything else takes new labels; until those are built, queries search the network.
#pragma once

#include "engine/graph/driving.h"
#include "engine/live/map_basis.h"
#include "engine/live/rebuild.h"

namespace byway::live {

/// For one thread. It waits only for a build that it has cancelled.
class MapOracle {
 public:
  /// Keeps a reference to `roads`.
  MapOracle(std::shared_ptr<const LabelSet> labels, const Roads& roads, Recipe recipe, RebuildOptions options);
  ~MapOracle();

  /// After `roads` has taken an update of these links.
  void update(std::span<const Link> links);

  /// The spots are the label file's, or else vertices.
  Distance distance(const Spot& source, const Spot& target, const Closed& closed);

  const OracleCounts& counts() const { return counts_; }
  std::vector<std::string> take_remarks() { return std::exchange(remarks_, {}); }

 private:
  struct Successor;

  /// The serving labels, under the updates since they were built.
  struct Session {
    Closures closures;
    std::unique_ptr<Scenario> scenario;
    std::unique_ptr<Decoder> decoder;
    unsigned queries = 0;
  };

  void start_successor();
  void swap_if_built();
  Distance ask_labels(Query query);
  Distance search(Query query);

  std::shared_ptr<const LabelSet> first_;
  const Roads& roads_;
  Recipe recipe_;
  RebuildOptions options_;
  std::optional<DrivingRules> rules_;  ///< In the live numbers; read when first needed.

  MapBasis serving_;
  std::unique_ptr<Decoder> decoder_;
  std::optional<Session> session_;
  std::unique_ptr<Successor> successor_;
  std::uint64_t updates_ = 0;  ///< Since the latest build began.

  OracleCounts counts_;
  bool has_failed_ = false;
  std::vector<std::string> remarks_;
};

}  // namespace byway::live
