// Many-to-many distances, a batch of rows at a time.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "engine/labels/table_decoder.h"

namespace byway::studies {

/// Its memory grows with the targets, and not with the sources.
class DistanceTable {
 public:
  /// There is at least one target.
  DistanceTable(const Scenario& scenario, std::span<const Spot> targets, int threads);

  /// `fill` is at its fastest with at least this many sources, which are still few enough to fit in memory.
  std::size_t best_batch() const;

  /// `rows` receives one row for each source, with one distance for each target.
  void fill(std::span<const Spot> sources, std::vector<Distance>& rows);

 private:
  /// A run of columns, and a decoder that knows their targets.
  struct Lane {
    std::size_t first_column;
    std::size_t columns;
    std::unique_ptr<Decoder> decoder;
    TableDecoder* table_decoder;  ///< The same, if it is one.
  };

  std::size_t width_;
  std::size_t bands_;        ///< The runs that the columns are cut into.
  std::vector<Lane> lanes_;  ///< One for each thread. Lane i serves band i % `bands_`.
};

}  // namespace byway::studies
