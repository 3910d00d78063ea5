// Files that list places, or pairs of places.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "engine/studies/critical.h"
#include "io/query/endpoints.h"

namespace byway::io {

struct PlaceOptions {
  bool skip_unknown = false;
  bool use_ids = false;  ///< Even beside coordinates.
};

/// Which end of the trips a file of places is for. It settles the column and the layer where there are several.
enum class End : bool { kSources, kTargets };

struct PlaceFile {
  std::vector<Spot> spots;
  std::vector<std::string> names;  ///< As the file calls them.
  std::vector<std::string> notes;  ///< What was skipped or repaired.
};

/// One place a row, and at least one.
PlaceFile read_places(const std::filesystem::path& path, const std::string& layer, End end, const Catalog& catalog,
                      const Endpoints& endpoints, const PlaceOptions& options = {});

struct TripFile {
  std::vector<studies::Trip> trips;
  int demand_decimals = 0;  ///< A demand d stands for d / 10^demand_decimals.
  std::vector<std::string> notes;
};

/// An origin, a destination and perhaps a demand in each row, and at least one row; or a TNTP trip table.
TripFile read_trips(const std::filesystem::path& path, const Catalog& catalog, const PlaceOptions& options = {},
                    const std::string& demand_column = "");

}  // namespace byway::io
