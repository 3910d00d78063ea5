// A caller's places, in any of their forms, as spots.
#pragma once

#include "jobs/library/setting.h"

namespace byway::library {

/// With their names, for a study. There is at least one.
io::PlaceFile read_named_places(const Setting& setting, const Places& places, io::End end,
                                const io::PlaceOptions& options);

/// Skips none, so that results keep their positions. Ids and points are looked up only when asked for, by any thread.
class PlaceList {
 public:
  /// Keeps references to its arguments.
  PlaceList(const Setting& setting, const Places& places, io::End end);

  std::size_t size() const { return size_; }

  /// Of a list of one place, all are that one.
  void find(std::size_t first, std::span<Spot> spots) const;

  std::vector<Spot> all(int threads) const;

 private:
  const Setting& setting_;
  const Places& places_;
  std::size_t size_ = 0;
  std::vector<Spot> known_;  ///< Of a table, a file or a single place.
};

/// Nothing for a table or a file.
std::optional<std::size_t> count_listed(const Places& places);

}  // namespace byway::library
