// Keeps the rows of an edge table that have a given value, such as a mode of travel.
#pragma once

#include "io/tables/table.h"

namespace byway::io {

struct RowFilter {
  enum class Kind : std::uint8_t {
    kValues,  ///< One value, or a list such as OSMnx's "['primary', 'secondary']".
    kUses,    ///< GMNS's allowed_uses, in which "all" and an empty cell admit everyone.
    kModes,   ///< AequilibraE's modes, a letter for each.
  };

  /// From "COLUMN=VALUE,VALUE,...". Throws `BadInput`, or `UsageError`.
  static RowFilter parse(const std::string& flag, const TableHeader& header);

  /// What a car may drive, if a column of the table says who may use each row.
  static std::optional<RowFilter> for_cars(const TableHeader& header);

  bool admits(const Table& table) const;

  std::size_t column;
  Kind kind;
  std::vector<std::string> values;  ///< In lower case. None stands for cars, and "*" for anything.
};

}  // namespace byway::io
