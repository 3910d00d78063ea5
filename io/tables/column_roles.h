// What a column means. Every reader of a table asks here, so that a name means the same in each kind of file.
//
// - With a header, a column is found by its name and never by its position.
// - An index or a row number, such as pandas's or a GIS's "fid", has no role.
// - A point or a shape says more than a bare "id", which is as often the user's own number as a vertex.
#pragma once

#include <cstdint>

#include "io/tables/table_header.h"

namespace byway::io {

enum class Role : std::uint8_t {
  kVertex,     ///< Surely the id of a vertex.
  kEdge,       ///< Surely the id of an input record.
  kWay,        ///< Surely the id of an OpenStreetMap way.
  kOsmId,      ///< The id of a node or of a way.
  kBareId,     ///< The id of anything.
  kRecordId,   ///< In an edge table, the row's own id.
  kKey,        ///< Tells parallel edges apart, in NetworkX and OSMnx.
  kRowNumber,  ///< Counts the rows.
  kWeight,
  kCost,  ///< pgRouting's, which also says whether the direction exists.
  kReverseCost,
  kOneway,     ///< Yes or no, or a direction.
  kDirection,  ///< Perhaps the direction of travel, and perhaps that of the compass.
  kUses,       ///< GMNS's list of who may use a link.
  kClosure,    ///< Closures as on a query line.
  kDemand,
  kName,
  kShape,
  kOrigin,  ///< Of a trip; with every ending that `find_trip` knows but those of a point.
  kDestination,
};

const ColumnNames& names_of(Role role);

/// The names of each role in turn.
ColumnNames names_of(std::initializer_list<Role> roles);

inline Column find_role(const TableHeader& header, Role role) { return header.find(names_of(role)); }

/// The column of a GIS layer's shapes, or of shapes written as text.
Column find_shape(const TableHeader& header);

struct LinkColumns {
  std::size_t source;
  std::size_t target;
};

/// The two ends of an edge, from names that belong together. Either end may be known already.
std::optional<LinkColumns> find_link(const TableHeader& header, Column source = {}, Column target = {});

/// The names of the sources, and of the targets.
std::vector<ColumnNames> link_names();

/// The column of the same quantity for the way back: "reverse_cost" for "cost", and "time_ba" for "time_ab".
Column find_way_back(const TableHeader& header, std::size_t forward);

struct PointColumns {
  std::size_t x;
  std::size_t y;
  bool in_degrees;  ///< Whether the names say so.
};

/// `stem` starts the names, as "origin" does in "origin_lat". Half a pair of degrees is an error.
std::optional<PointColumns> find_point(const TableHeader& header, const std::string& stem = "");

/// The names of x, and of y.
std::vector<ColumnNames> point_names();

/// Where a table has a place: in a point, in a shape, or else under an id.
struct PlaceColumns {
  Column id;  ///< Beside a point or a shape, it is the vertex only if that lies there.
  std::optional<PointColumns> point;
  Column shape;

  void mark_used(TableHeader& header) const;
};

/// `preferred` names the column to take if there are several.
std::optional<PlaceColumns> find_place(const TableHeader& header, const ColumnNames& preferred = {});

struct TripColumns {
  PlaceColumns origin;
  PlaceColumns destination;
};

std::optional<TripColumns> find_trip(const TableHeader& header);

/// The names of the origins, and of the destinations, with those of their points.
std::vector<ColumnNames> trip_names();

/// For a query's column of closures, such as "closed_2" or "avoid_way": what goes before an id in it, such as "way:".
std::optional<std::string> closure_prefix(std::string_view name);

/// Whether the name is known to be that of something other than closures, such as a demand or an index.
bool is_no_closure(const TableHeader& header, std::size_t column);

}  // namespace byway::io
