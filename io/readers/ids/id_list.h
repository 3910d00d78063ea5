// The ids that one rank, or one thread, has met in a file, one for each mention.
#pragma once

#include "engine/graph/names.h"
#include "engine/parallel/take_parts.h"
#include "engine/parallel/team.h"
#include "io/readers/text_index.h"

namespace byway::io {

/// A mention takes 8 bytes. They hold the id itself for as long as all are numbers.
class IdList {
 public:
  std::size_t size() const { return keys_.size(); }

  /// Nothing if that id is a text.
  std::optional<std::int64_t> number_at(std::size_t i) const;

  void add(std::string_view id);

  /// For a list that gets no texts.
  void add_number(std::int64_t id) { keys_.push_back(id); }

  /// Moves the ids of `part.*list` to the end, for each of `parts`.
  template <class Part>
  void take(std::span<Part> parts, IdList Part::*list) {
    if (holds_texts() || std::ranges::any_of(parts, [&](const Part& part) { return (part.*list).holds_texts(); })) {
      for (Part& part : parts) take_as_texts(part.*list);
    } else {
      take_parts(keys_, parts, [&](Part& part) -> auto& { return (part.*list).keys_; });
    }
  }

  /// Keeps the mentions i for which `is_kept(i)`.
  void keep_if(const std::function<bool(std::size_t)>& is_kept);

  /// Collective: this rank's run of the distinct ids of all ranks, which are sorted as `Names` says.
  Names distinct(const Team& team);

  /// Collective: for each mention, the index of its id among all of which this rank holds `run`, or `kNoSuchId`.
  GrowingArray<std::int64_t> find_in(const Team& team, const Names& run) &&;

 private:
  bool holds_texts() const { return texts_.size() > 0; }
  void turn_to_texts();
  void take_as_texts(IdList& later);
  std::vector<std::string_view> distinct_here();

  GrowingArray<std::int64_t> keys_;  ///< The numbers, or indexes into `texts_`.
  TextIndex texts_;
};

}  // namespace byway::io
