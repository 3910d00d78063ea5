// What a cell of a direction column says, in the spellings of OpenStreetMap, databases and GIS road layers.
#pragma once

#include <array>

#include "io/tables/cell_rules.h"

namespace byway::io {

enum class Passage : std::uint8_t {
  kForward,
  kBackward,
  kBoth,
  kClosed,
  // Only the whole column tells what these mean.
  kLetterF,  ///< "From", which is forward, or "false".
  kLetterT,  ///< "To", which is backward, or "true".
  kLetterN,  ///< "Neither" or "no".
  kUnknown,
};

/// The user's own words for forward, backward, both and closed.
using PassageWords = std::array<std::optional<std::string>, 4>;

/// From --direction-values. Throws `UsageError`.
PassageWords parse_passage_words(std::string_view list);

/// What a direction column has held so far. Tallies of separate blocks of rows can be merged.
struct PassageTally {
  /// The families of spellings that have been met, as bits.
  enum Family : std::uint8_t {
    kYesOrNo = 1,
    kSides = 2,    ///< B, F and T; FT and TF; "forward" and "backward". Only a table of roads has them.
    kCapital = 4,  ///< A lone "F" or "T". PostgreSQL writes its truth values small.
    kMinusOne = 8,
  };

  /// `words` replace the known spellings, if there are any.
  Passage read(const Cell& cell, const std::optional<PassageWords>& words);

  void merge(const PassageTally& other);

  /// After the last row: one of the four plain passages, or `kUnknown`.
  Passage meaning(Passage passage) const;

  /// After the last row: the first cell whose meaning is unknown, if there is one.
  Witness unclear() const;

  std::uint8_t families = 0;
  Witness first_letter;  ///< F or T.
  Witness first_n;
  Witness first_unknown;
  std::uint64_t known = 0;  ///< Without the empty cells and the letter N.
  std::uint64_t unknown = 0;
};

}  // namespace byway::io
