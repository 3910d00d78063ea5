// The ids that one rank, or one thread, has met in a file, one for each mention.
#pragma once

#include "engine/parallel/growing_array.h"
#include "engine/parallel/team.h"
#include "io/readers/id_index.h"

namespace byway::io {

/// A mention takes 8 bytes. They hold the id itself for as long as all are numbers.
class IdList {
 public:
  std::size_t size() const { return keys_.size(); }
  std::string at(std::size_t i) const;

  /// Nothing if that id is a text.
  std::optional<std::int64_t> number_at(std::size_t i) const;

  void add(std::string_view id);

  /// Moves the ids of `later` to the end.
  void take(IdList& later);

  /// Collective: this rank's run of the distinct ids of all ranks, which are sorted as `Names` says.
  Names distinct(const Team& team);

  /// Collective: for each mention, the index of its id among all of which this rank holds `run`, or `kNoSuchId`.
  GrowingArray<std::int64_t> find_in(const Team& team, const Names& run) &&;

 private:
  bool holds_texts() const { return texts_.size() > 0; }
  void turn_to_texts();
  std::vector<std::string_view> distinct_here();

  GrowingArray<std::int64_t> keys_;  ///< The numbers, or indexes into `texts_`.
  IdIndex texts_;
};

}  // namespace byway::io
