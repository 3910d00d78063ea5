#include "engine/separators/top/piece.h"

#include "engine/core/error.h"

namespace byway::separators {

std::vector<ArcIndex> Piece::opposite_edges() const {
  // Neighbours ascend, so a node's edges are met from their other ends in order.
  std::vector<ArcIndex> next = shape.first_neighbour;
  std::vector<ArcIndex> opposite(shape.neighbour.size());
  for (std::size_t edge = 0; edge < opposite.size(); ++edge) opposite[edge] = next[shape.neighbour[edge]]++;
  return opposite;
}

namespace {

template <class AnyPiece>
auto arrays_of(AnyPiece& piece) {
  return std::array{
      &piece.shape.names, &piece.shape.first_neighbour, &piece.shape.neighbour, &piece.capacity, &piece.size,
      &piece.absent};
}

}  // namespace

std::vector<std::uint32_t> Piece::serialize() const {
  std::size_t length = 1;
  for (const auto* array : arrays_of(*this)) length += 1 + array->size();
  std::vector<std::uint32_t> words;
  words.reserve(length);
  words.push_back(narrow<std::uint32_t>(length));
  for (const auto* array : arrays_of(*this)) {
    words.push_back(static_cast<std::uint32_t>(array->size()));
    words.insert(words.end(), array->begin(), array->end());
  }
  return words;
}

Piece Piece::parse(std::span<const std::uint32_t> words) {
  Piece piece;
  auto word = words.begin() + 1;
  for (auto* array : arrays_of(piece)) {
    array->assign(word + 1, word + 1 + *word);
    word += 1 + *word;
  }
  return piece;
}

}  // namespace byway::separators
