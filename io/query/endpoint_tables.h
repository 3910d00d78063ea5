// Files that list places, or pairs of places.
#pragma once

#include <array>
#include <filesystem>
#include <string>
#include <vector>

#include "engine/studies/critical.h"
#include "io/query/endpoints.h"

namespace byway::io {

class Table;

struct PlaceOptions {
  bool skip_unknown = false;
  bool use_ids = false;  ///< Even beside coordinates.

  studies::SnapOptions snap;           ///< For pairs. A file of places goes by the `Endpoints` that it is given.
  const ClosedSet* avoided = nullptr;  ///< Normalized. If set, points go to the nearest road that it leaves open.
  bool skip_off_map = false;
  const char* off_map_flag = nullptr;  ///< The command's name for that, to be suggested.

  bool reads_population = false;
  std::string population_column;  ///< Found by its name if empty. May be "none".
};

/// What a file of places is for. It settles the column and the layer where there are several.
enum class End : std::uint8_t { kSources, kTargets, kFacilities, kPlaces };

/// Each list but the notes has an entry for each place.
struct PlaceFile {
  std::vector<Spot> spots;
  std::vector<std::string> names;               ///< As the file calls them.
  std::vector<std::optional<Position>> points;  ///< These two are as in `Location`.
  std::vector<double> snapped;
  std::vector<std::uint64_t> population;  ///< Empty unless it was asked for, and the file has it.
  int population_decimals = 0;            ///< A population p stands for p / 10^population_decimals.
  std::vector<std::string> notes;         ///< What was skipped or repaired.

  /// The user's points, or else the vertices. Empty if the labels have no coordinates.
  std::vector<Position> positions(const Catalog& catalog) const;
};

/// One place a row, and at least one.
PlaceFile read_places(const std::filesystem::path& path, const std::string& layer, End end, const Catalog& catalog,
                      const Endpoints& endpoints, const PlaceOptions& options = {});
PlaceFile read_places(Table& table, End end, const Catalog& catalog, const Endpoints& endpoints,
                      const PlaceOptions& options = {});

struct TripFile {
  std::vector<studies::Trip> trips;
  int demand_decimals = 0;  ///< A demand d stands for d / 10^demand_decimals.
  std::vector<std::string> notes;
  std::vector<std::array<std::optional<Position>, 2>> points;  ///< For each trip's ends, as in `Location`.
};

/// An origin, a destination and perhaps a demand in each row, and at least one row; or a TNTP trip table.
TripFile read_trips(const std::filesystem::path& path, const Catalog& catalog, const PlaceOptions& options = {},
                    const std::string& demand_column = "");
TripFile read_trips(Table& table, const Catalog& catalog, const PlaceOptions& options = {},
                    const std::string& demand_column = "");

}  // namespace byway::io
