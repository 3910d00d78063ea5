// The ways that a car may drive, once newer versions and deletions have had their say.
#pragma once

#include <array>

#include "engine/parallel/growing_array.h"
#include "engine/parallel/team.h"
#include "io/readers/osm/osm_batch.h"
#include "io/readers/text_index.h"

namespace byway::io {

/// Over all ranks. Only `kOlder` counts the ways that a newer version replaces.
struct WayCounts {
  enum Kind : std::uint8_t {
    kOtherClass,
    kNoAccess,
    kChangesDirection,
    kFerry,
    kRepeated,
    kOlder,
    kDeleted,
    kUnknownOneway,
    kUnknownMaxspeed,
    kConditionalAccess,
    kConditionalSpeed,
    kKinds,
  };
  std::array<std::uint64_t, kKinds> of{};
};

/// A drivable way and its nodes stay on the rank that read it. Only a stub of each way travels, to meet the others
/// with its id.
class CurrentWays {
 public:
  struct Road {
    std::int64_t id;
    std::uint64_t first_node;
    CarWay car;
    std::uint32_t node_count;
    std::uint32_t street;  ///< Its name among `streets`.
    std::uint8_t kind;
  };

  explicit CurrentWays(const Team& team) : team_(team) {}

  void add(const OsmBatch& batch);

  /// Collective, after the last batch: leaves one road for each id that has one. Throws `BadFile` on all ranks alike.
  WayCounts settle();

  GrowingArray<Road> roads;
  GrowingArray<std::int64_t> nodes;
  TextIndex streets;

 private:
  struct Stub {
    std::int64_t id;
    std::uint32_t version;
    std::uint32_t content;  ///< A hash of a drivable way's nodes and speeds; 0 for any other way.
    std::uint32_t variant;  ///< A hash of the rest that is kept of it, to choose between copies that differ only there.
    std::uint32_t road;     ///< Its place among the `roads` of the rank that read it.
    int rank : 24;
    CarWay::Use use : 3;
    bool is_deleted : 1;
    bool has_tags : 1;
    bool is_ferry : 1;
    bool unknown_oneway : 1;
    bool unknown_maxspeed : 1;
    bool has_conditional_access : 1;
    bool has_conditional_speed : 1;
  };

  static bool judge(std::span<const Stub> versions, WayCounts& counts, GrowingArray<Stub>& dropped);
  void drop(std::span<const Stub> dropped);

  const Team& team_;
  GrowingArray<Stub> stubs_;
};

}  // namespace byway::io
