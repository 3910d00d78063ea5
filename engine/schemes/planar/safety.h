// Tells, from the faults' own edge sets, that the path behind a connection avoids them (section 5).
#pragma once

#include <span>
#include <unordered_map>
#include <vector>

#include "engine/schemes/planar/obstacles.h"

namespace byway::planar {

/// A fault is a closed vertex or an end of a closed road. No path passes through an apex, and every edge of a region
/// has an inner end, so only the faults in a region's inner part threaten its connections.
class Safety {
 public:
  struct TailThreats {
    struct Threat {
      std::size_t fault;
      TailDistance distance;
    };
    std::vector<Threat> each;
    TailDistance nearest;
  };

  /// An obstacle with an end in the region's inner part. An end that is not inner has no relays.
  struct Crossing {
    std::array<Place, 2> ends;
    std::array<std::optional<Relays>, 2> relays;
  };

  struct Threats {
    std::array<TailThreats, 2> on_tails;
    std::vector<Crossing> crossings;  ///< Empty if the labels have no spans.
  };

  /// `faults` are the ends of the obstacles.
  Safety(const LabelReader& labels, std::span<const Obstacle> obstacles, std::span<const Place> faults);

  /// Null if the region's inner part has no fault.
  const Threats* threats_in(RegionIndex region) const;

  /// Whether the spans show that a connection or a bridge, from the member with this `address`, meets no obstacle.
  static bool is_clear(const Threats& threats, const Step& step, std::uint64_t address);

  /// The same by distances, which is the test that the guarantee rests on. For a connection of `length` to the point of
  /// a tail at `depth`. `origin` is its other end if L(origin) may be read, and `kNoPlace` if not.
  bool is_safe(const TailThreats& threats, Place origin, Distance depth, Distance length);

 private:
  struct Fault {
    Place place;
    Place last_origin = kNoPlace;
    Distance from_last_origin = 0;
  };

  void add_crossings(const Obstacle& obstacle);
  Distance distance_between(Place origin, Fault& fault) const;

  const LabelReader& labels_;
  std::vector<Fault> faults_;
  std::unordered_map<RegionIndex, Threats> threats_;
};

}  // namespace byway::planar
