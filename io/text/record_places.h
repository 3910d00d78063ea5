// Where in a text the records that one rank has parsed came from.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "engine/parallel/team.h"

namespace byway::io {

/// From this record on, each is on the line after the last.
struct LineMark {
  std::uint64_t record;
  std::uint64_t line;
};

/// What a parser reports of some consecutive lines. Both lines and records count from 0 within them.
struct Tally {
  std::uint64_t lines_before = 0;  ///< In the whole text. Known only to a parser with `whole_rows`.
  std::uint64_t lines = 0;
  std::uint64_t records = 0;
  std::vector<LineMark> marks;
  std::optional<std::string> fault;  ///< Of the last of the `lines`.

  void add_record(std::uint64_t line) {
    if (marks.empty() || line - marks.back().line != records - marks.back().record) marks.push_back({records, line});
    ++records;
  }

  void append(const Tally& later);
};

/// A record's index is its place among those of this rank, and its number that among all of the text, both from 0.
class RecordPlaces {
 public:
  explicit RecordPlaces(std::uint64_t lines_before = 0) : lines_(lines_before) {}

  /// Collective: adds a piece of the text for each rank, in rank order. Returns the number of this piece's last line.
  std::uint64_t add_pieces(const Team& team, const Tally& mine);

  std::uint64_t held() const { return held_; }
  std::uint64_t total() const { return total_; }
  std::uint64_t total_lines() const { return lines_; }

  std::uint64_t number_of(std::uint64_t index) const;

  /// From 1.
  std::uint64_t line_of(std::uint64_t index) const;

  /// Nothing if another rank has that record.
  std::optional<std::uint64_t> index_of(std::uint64_t number) const;

 private:
  struct Piece {
    std::uint64_t index;
    std::uint64_t number;
    std::uint64_t size;
  };

  std::vector<Piece> pieces_;
  std::vector<LineMark> marks_;
  std::uint64_t held_ = 0;
  std::uint64_t total_ = 0;
  std::uint64_t lines_;
};

}  // namespace byway::io
