// A TNTP trip table as a row for each pair. It has a line "Origin 1", and then entries "2 : 100.0;", several to a line.
#pragma once

#include "io/tables/table.h"
#include "io/tables/tntp.h"
#include "io/text/line_reader.h"

namespace byway::io {

class TntpTrips final : public Table {
 public:
  static constexpr std::size_t kOrigin = 0;
  static constexpr std::size_t kDestination = 1;
  static constexpr std::size_t kDemand = 2;

  /// No lines have been taken.
  TntpTrips(LineReader& lines, const TntpMetadata& metadata);

  bool next() override;

 private:
  LineReader& lines_;
  std::string origin_;
  std::string_view rest_;  ///< Of the current line.
};

}  // namespace byway::io
