// The options that say how points are put on the network.
#pragma once

#include <cmath>

#include "io/query/endpoint_tables.h"
#include "jobs/cli/command.h"

namespace byway::jobs {

struct SnapFlags {
  /// A command's own options, and then these.
  std::vector<Option> with_options(std::vector<Option> own) {
    own.insert(own.end(),
               {{"--snap-radius", &options.radius, "How far a point may lie from a road, in metres (default: 1000)"},
                {"--snap-open", &to_open_road, "Put a point on the nearest road that is not closed"},
                {"--snap-scraps", &options.takes_scraps, "Put a point on the nearest road, even on a scrap of one"}});
    return own;
  }

  /// The same for a command that reads files of places or pairs.
  std::vector<Option> with_file_options(std::vector<Option> own) {
    own = with_options(std::move(own));
    own.push_back({kSkipFlag, &skips_off_map, "Name and skip the places that are too far from every road"});
    return own;
  }

  void check() const {
    if (options.radius && !(std::isfinite(*options.radius) && *options.radius > 0))
      throw UsageError("--snap-radius must be a number above 0");
  }

  /// `place` with these flags. `closed` is normalized, and outlives the result.
  io::PlaceOptions applied_to(io::PlaceOptions place, const ClosedSet& closed) const {
    check();
    place.snap = options;
    place.avoided = to_open_road ? &closed : nullptr;
    place.skip_off_map = skips_off_map;
    place.off_map_flag = kSkipFlag;
    return place;
  }

  static constexpr const char* kSkipFlag = "--skip-off-map";

  studies::SnapOptions options;
  bool to_open_road = false;
  bool skips_off_map = false;
};

}  // namespace byway::jobs
