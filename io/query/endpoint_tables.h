// Files that list places, or pairs of places.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "engine/studies/critical.h"
#include "io/query/endpoints.h"
#include "io/tables/table_reader.h"

namespace byway::io {

/// What the columns of a pair may be called.
ColumnNames origin_names();
ColumnNames destination_names();
ColumnNames demand_names();

/// The destination's names, led by the one that goes with the table's origin: in "o,d,t" it is not "t".
ColumnNames destination_names_beside(const TableReader& table);

/// Whether `sample` has a header with one of the `known` names, above which no line starts with an id or a closure.
bool has_named_header(std::string_view sample, const ColumnNames& known, const Catalog& catalog);

struct PlaceFile {
  std::vector<Vertex> vertices;
  std::vector<std::string> names;  ///< As the file calls them.
  std::vector<std::string> notes;  ///< What was skipped or repaired.
};

/// One place a row, and at least one. `preferred` names the column to take if there are several.
PlaceFile read_places(const std::filesystem::path& path, const ColumnNames& preferred, const Catalog& catalog,
                      const Endpoints& endpoints);

struct TripFile {
  std::vector<studies::Trip> trips;
  int demand_decimals = 0;  ///< A demand d stands for d / 10^demand_decimals.
  std::vector<std::string> notes;
};

/// An origin, a destination and perhaps a demand in each row, and at least one row.
TripFile read_trips(const std::filesystem::path& path, const Catalog& catalog);

}  // namespace byway::io
