// The dialects of edge tables: which columns a row is read from, as its header, its first rows and the flags decide.
#pragma once

#include "io/readers/passage.h"
#include "io/readers/read_network.h"
#include "io/readers/row_details.h"
#include "io/readers/row_filter.h"
#include "io/tables/column_roles.h"

namespace byway::io {

struct EdgeColumns {
  /// One direction of a row.
  struct Direction {
    Column weight;  ///< Without it, the arc weighs 1, or its shape's length if that is to be measured.
    Column gate;    ///< A negative number here means that there is no arc, as in pgRouting.
  };

  /// How far the column `passage` is believed.
  enum class Trust : std::uint8_t {
    kRoads,    ///< Each row is a road, and the column says which ways it goes.
    kIfLone,   ///< Unless the rows come in opposite pairs already, as OSMnx writes them.
    kIfClear,  ///< If its values can only be directions of travel.
  };

  std::optional<LinkColumns> ends;       ///< Without them, the ends of the shapes are the vertices.
  std::optional<LinkColumns> true_ends;  ///< OSMnx's "from" and "to", which keep the direction when `ends` do not.
  Column id;
  bool id_may_be_way = false;  ///< pyrosm repeats a way's id on each of its segments.

  Direction forward;
  std::optional<Direction> backward;
  std::optional<LinkColumns> marked_costs;  ///< Of the two directions, where a cost of 1000000 may close one.
  bool is_osm2po = false;

  Column passage;
  Trust trust = Trust::kIfLone;
  std::optional<PassageWords> passage_words;
  Column junction;  ///< A roundabout is one-way without saying so.

  std::vector<RowFilter> filters;
  std::optional<RowFilter> cars;  ///< Holds only if some row passes it.

  Column shape;  ///< Set only if the lines are needed; see `read_line_table`.
  bool measures_shape = false;
  bool ends_are_unordered = false;  ///< If the rows are roads, then only their lines tell which way they go.

  std::optional<DetailColumns> details;  ///< Only of a map that is read as driven.
};

/// The names by which `TableReader` recognizes the header.
std::vector<ColumnNames> endpoint_names(const ReadOptions& options);

/// Before the first row. Throws `BadInput` if a column is missing or the choice is unclear.
EdgeColumns choose_columns(Table& table, const ReadOptions& options);

/// The choice, for the build's summary.
std::string describe(const EdgeColumns& columns, const TableHeader& header);

}  // namespace byway::io
