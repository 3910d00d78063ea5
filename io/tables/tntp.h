// The frame that TNTP files share: lines of "<KEY> value" up to "<END OF METADATA>", comments that start with "~", and
// rows that end in ";".
#pragma once

#include <map>

#include "io/tables/table_layout.h"

namespace byway::io {

struct TntpMetadata {
  std::map<std::string, std::string> values;  ///< By `column_key`, such as "numberoflinks".
  std::size_t lines = 0;                      ///< With the one that ends them.

  /// Nothing unless `sample` starts with them.
  static std::optional<TntpMetadata> of(std::string_view sample);

  /// Empty if there is none.
  std::string_view value(std::string_view key) const;

  /// The nodes below it are zones, which carry no through trips. Nothing if there are none.
  std::optional<std::int64_t> first_thru_node() const;
};

/// That of a TNTP network, if `sample` starts like one.
std::optional<TableLayout> tntp_layout(std::string_view sample);

}  // namespace byway::io
