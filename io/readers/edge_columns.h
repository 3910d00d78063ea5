// Which columns of an edge table mean what.
#pragma once

#include "io/readers/read_network.h"
#include "io/tables/table_reader.h"

namespace byway::io {

struct EdgeColumns {
  using Column = std::optional<std::size_t>;

  /// One direction of a row.
  struct Direction {
    Column weight;  ///< Without it, the arc weighs 1.
    Column gate;    ///< A negative number here means that there is no arc, as in pgRouting.
  };

  std::size_t source;
  std::size_t target;
  Column id;
  Direction forward;
  std::optional<Direction> backward;
  Column oneway;  ///< Only where nothing else says whether a row also goes back.
};

enum class Passage : std::uint8_t { kForward, kBackward, kBoth, kUnclear };

/// What a cell of the oneway column says. "T" and "F" are unclear, as they also stand for "to" and "from".
Passage parse_oneway(std::string_view cell);

/// The names by which `TableReader` recognizes the header.
std::vector<ColumnNames> endpoint_names(const ReadOptions& options);

/// Throws `Error` if a column is missing or the choice is unclear.
EdgeColumns choose_columns(const TableReader& table, const ReadOptions& options);

/// The choice, for the build's summary.
std::string describe(const EdgeColumns& columns, const TableReader& table);

}  // namespace byway::io
