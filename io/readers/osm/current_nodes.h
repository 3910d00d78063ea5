// The points of the nodes that the roads use, once newer versions and deletions have had their say.
#pragma once

#include "io/readers/ids/numeric_ids.h"
#include "io/readers/osm/osm_batch.h"

namespace byway::io {

/// Each rank looks after a run of the wanted ids. The order in which nodes come does not matter. All is collective.
class CurrentNodes {
 public:
  CurrentNodes(const Team& team, std::span<const std::int64_t> wanted);

  /// Any rank may bring any nodes. Those that are not wanted are dropped.
  void add(GrowingArray<OsmNode> nodes);

  /// This rank's run of the wanted nodes that have a point. The counts are over all ranks.
  struct Located {
    Names names;
    std::vector<Point> points;
    std::vector<Vertex> blocking;  ///< Any of the barriers that stop a car, numbered as in the whole.
    std::array<std::uint64_t, static_cast<std::size_t>(CarNode::kBlockingBarrier) + 1> of_kind;  ///< By `CarNode`.
    std::uint64_t conditional;
    std::uint64_t deleted;
    std::uint64_t in_two_places;

    std::uint64_t count(CarNode kind) const { return of_kind[static_cast<std::size_t>(kind)]; }
  };
  Located finish() &&;

 private:
  /// A node of its own beats a point on a way.
  enum class Source : std::uint8_t { kNone, kWay, kNode };

  struct State {
    Point point;
    std::uint32_t version;
    Source source;
    CarNode car;
    bool is_deleted : 1;
    bool is_conditional : 1;
    bool is_in_two_places : 1;

    void update(const OsmNode& node);
  };

  const Team& team_;
  Names wanted_;
  NumberFinder finder_;
  std::vector<State> states_;
};

}  // namespace byway::io
