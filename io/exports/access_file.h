// The results of `access` as rows: the places, and the roads reached. docs/studies.md has the columns.
#pragma once

#include "engine/parallel/progress.h"
#include "engine/studies/isochrones.h"
#include "io/exports/study_file.h"

namespace byway::io {

/// What the user knows the places and facilities by. Its spans must outlive it.
struct AccessColumns {
  const Catalog& catalog;
  std::span<const std::string> facility_names;
  std::span<const std::string> place_names;  ///< Empty for every vertex.

  /// Each of these is empty, or has an entry for each place.
  std::span<const std::optional<Position>> points;  ///< Where a place lies, if not on its road.
  std::span<const std::uint64_t> population;

  int population_decimals = 0;
  std::optional<Distance> within;
  bool has_position_columns = true;  ///< For a format without shapes.

  FeatureLayout place_layout() const;
  FeatureLayout road_layout() const;

  /// These do not commit. Vertices come in the order of their ids.
  void write_places(FeatureWriter& out, const studies::Access& access, Progress* progress = nullptr) const;
  void write_roads(FeatureWriter& out, std::span<const studies::ReachedRoad> roads, Progress* progress = nullptr) const;

  Figures figures(const studies::AccessSummary& summary) const;
};

/// A limit in the input's unit, rounded down to the stored one. Throws `UsageError`.
Distance parse_within(std::string_view text, const Catalog& catalog);

}  // namespace byway::io
