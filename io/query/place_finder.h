// Finds the vertex for a place in a row: by its id, its point or its shape.
#pragma once

#include "engine/core/error.h"
#include "io/query/endpoint_tables.h"
#include "io/query/unknown_ids.h"
#include "io/tables/column_roles.h"

namespace byway::io {

/// "@lat,lon", from the cells of a latitude and a longitude. Throws `BadInput`.
std::string point_word(const Cell& latitude, const Cell& longitude);

/// The look-ups throw `BadInput` or `QueryError`.
class PlaceFinder {
 public:
  struct Place {
    std::optional<Spot> spot;  ///< Nothing if its id is unknown, and skipped.
    std::string word;          ///< As a query line would have it.
  };

  PlaceFinder(const Catalog& catalog, const Endpoints& endpoints, const PlaceOptions& options)
      : unknown(options.skip_unknown), catalog_(catalog), endpoints_(endpoints), uses_ids_(options.use_ids) {}

  /// The columns that are to be read, which it marks as used.
  PlaceColumns choose(PlaceColumns columns, TableHeader& header) const;

  Place find(std::string_view word);
  Place find(const PlaceColumns& columns, Table& table);

  UnknownIds unknown;

 private:
  Place find_position(const PlaceColumns& columns, Table& table) const;

  const Catalog& catalog_;
  const Endpoints& endpoints_;
  bool uses_ids_;
};

}  // namespace byway::io
