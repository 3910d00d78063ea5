#include "io/text/record_places.h"

#include <algorithm>
#include <array>

#include "engine/parallel/sums.h"

namespace byway::io {

void Tally::append(const Tally& later) {
  for (const LineMark& mark : later.marks) marks.push_back({records + mark.record, lines + mark.line});
  lines += later.lines;
  records += later.records;
  fault = later.fault;
}

std::uint64_t RecordPlaces::add_pieces(const Team& team, const Tally& mine) {
  std::uint64_t last_line = 0;
  const auto sizes = gather_values(team, std::array{mine.lines, mine.records});
  for (int rank = 0; rank < team.size(); ++rank) {
    if (rank == team.rank()) {
      if (mine.records > 0) pieces_.push_back({held_, total_, mine.records});
      for (const LineMark& mark : mine.marks) marks_.push_back({held_ + mark.record, lines_ + mark.line + 1});
      held_ += mine.records;
      last_line = lines_ + mine.lines;
    }
    lines_ += sizes[rank][0];
    total_ += sizes[rank][1];
  }
  return last_line;
}

std::uint64_t RecordPlaces::number_of(std::uint64_t index) const {
  const Piece& piece = std::ranges::upper_bound(pieces_, index, {}, &Piece::index)[-1];
  return piece.number + (index - piece.index);
}

std::uint64_t RecordPlaces::line_of(std::uint64_t index) const {
  const LineMark& mark = std::ranges::upper_bound(marks_, index, {}, &LineMark::record)[-1];
  return mark.line + (index - mark.record);
}

std::optional<std::uint64_t> RecordPlaces::index_of(std::uint64_t number) const {
  const auto after = std::ranges::upper_bound(pieces_, number, {}, &Piece::number);
  if (after == pieces_.begin() || number - after[-1].number >= after[-1].size) return std::nullopt;
  return after[-1].index + (number - after[-1].number);
}

}  // namespace byway::io
