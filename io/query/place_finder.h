// Finds the spot for a place in a row: by its id, its point or its shape.
#pragma once

#include "engine/core/error.h"
#include "io/query/endpoint_tables.h"
#include "io/query/unknown_ids.h"
#include "io/tables/column_roles.h"

namespace byway::io {

/// "@lat,lon", from the cells of a latitude and a longitude. Throws `BadInput`.
std::string point_word(const Cell& latitude, const Cell& longitude);

/// Demands or populations, as whole numbers that share their decimal places.
class Amounts {
 public:
  /// `noun` is for messages, such as "demand".
  explicit Amounts(const char* noun) : noun_(noun) {}

  /// Throws `BadInput` for a negative one.
  void check(const Decimal& amount) const;
  void add(const Decimal& amount);

  int decimals() const { return decimals_; }
  std::vector<std::uint64_t> scaled(const std::string& file, std::vector<std::string>& notes) const;

 private:
  const char* noun_;
  std::vector<Decimal> amounts_;
  int decimals_ = 0;
};

/// The look-ups throw `BadInput` or `QueryError`.
class PlaceFinder {
 public:
  struct Place {
    std::optional<Location> location;  ///< Nothing if it is skipped: its id is unknown, or it is off the map.
    std::string word;                  ///< As a query line would have it.
  };

  PlaceFinder(const Catalog& catalog, const Endpoints& endpoints, const PlaceOptions& options)
      : catalog_(catalog), endpoints_(endpoints), options_(options), unknown_(options.skip_unknown) {}

  /// The columns that are to be read, which it marks as used.
  PlaceColumns choose(PlaceColumns columns, TableHeader& header) const;

  Place find(std::string_view word);

  /// `name` is what the user calls the place, if anything.
  Place find(const PlaceColumns& columns, Table& table, std::string_view name = "");

  /// As `Table::for_each_row`, with the name of a flag in the message if it would have helped.
  void for_each_row(Table& table, const std::function<void()>& use) const;

  /// Throws for a file that has left no `items`.
  [[noreturn]] void report_empty(const std::string& file, std::string_view items) const;

  /// What has been skipped in `file`, and how far its points have moved.
  void add_notes(std::vector<std::string>& notes, const std::string& file) const;

 private:
  Place find_position(const PlaceColumns& columns, Table& table, std::string_view name);

  /// For a word that is a point; or for `in_plane`, if that is given.
  std::optional<Location> snap(const std::string& word, std::optional<Position> in_plane, std::string_view name);

  const Catalog& catalog_;
  const Endpoints& endpoints_;
  const PlaceOptions& options_;
  UnknownIds unknown_;
  std::uint64_t off_map_count_ = 0;
  std::string first_off_map_;
  std::uint64_t point_count_ = 0;
  double furthest_ = 0;
  std::string furthest_name_;
};

}  // namespace byway::io
