// Tells, from the faults' own edge sets, that the path behind a connection avoids them (section 5).
#pragma once

#include <span>
#include <unordered_map>
#include <vector>

#include "engine/schemes/planar/label_reader.h"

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
  using Threats = std::array<TailThreats, 2>;

  Safety(const LabelReader& labels, std::span<const Place> faults);

  /// Null if the region's inner part has no fault. Otherwise none of its bridges is safe.
  const Threats* threats_in(RegionIndex region) const;

  /// For a connection of `length` to the point of a tail at `depth`. `origin` is its other end if L(origin) may be
  /// read, and `kNoPlace` if not.
  bool is_safe(const TailThreats& threats, Place origin, Distance depth, Distance length);

 private:
  struct Fault {
    Place place;
    Place last_origin = kNoPlace;
    Distance from_last_origin = 0;
  };

  Distance distance_between(Place origin, Fault& fault) const;

  const LabelReader& labels_;
  std::vector<Fault> faults_;
  std::unordered_map<RegionIndex, Threats> threats_;
};

}  // namespace byway::planar
