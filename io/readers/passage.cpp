#include "io/readers/passage.h"

#include "io/text/words.h"

namespace byway::io {
namespace {

struct Spelling {
  std::string_view word;
  Passage passage;
  std::uint8_t family = 0;
};

constexpr std::array<Spelling, 29> kSpellings{{
    {"false", Passage::kBoth, PassageTally::kYesOrNo},
    {"true", Passage::kForward, PassageTally::kYesOrNo},
    {"no", Passage::kBoth, PassageTally::kYesOrNo},
    {"yes", Passage::kForward, PassageTally::kYesOrNo},
    {"y", Passage::kForward, PassageTally::kYesOrNo},
    {"0", Passage::kBoth},
    {"1", Passage::kForward},
    {"-1", Passage::kBackward, PassageTally::kMinusOne},
    {"0.0", Passage::kBoth},
    {"1.0", Passage::kForward},
    {"-1.0", Passage::kBackward, PassageTally::kMinusOne},
    {"reverse", Passage::kBackward},
    {"reversed", Passage::kBackward},
    {"unknown", Passage::kBoth},  // osm2pgrouting's word for a way without the tag.
    {"alternating", Passage::kBoth},
    {"reversible", Passage::kClosed},
    {"b", Passage::kBoth, PassageTally::kSides},
    {"both", Passage::kBoth, PassageTally::kSides},
    {"bothdirections", Passage::kBoth, PassageTally::kSides},
    {"ft", Passage::kForward, PassageTally::kSides},
    {"forward", Passage::kForward, PassageTally::kSides},
    {"indirection", Passage::kForward, PassageTally::kSides},
    {"tf", Passage::kBackward, PassageTally::kSides},
    {"backward", Passage::kBackward, PassageTally::kSides},
    {"inoppositedirection", Passage::kBackward, PassageTally::kSides},
    {"closed", Passage::kClosed, PassageTally::kSides},
    {"f", Passage::kLetterF},
    {"t", Passage::kLetterT},
    {"n", Passage::kLetterN},
}};

Spelling find_spelling(std::string_view text, const std::optional<PassageWords>& words) {
  std::string word = lower_case(text);
  if (words) {
    const auto* own = std::ranges::find(*words, word);
    if (own != words->end()) return {"", static_cast<Passage>(own - words->begin())};
  } else {
    std::erase(word, ' ');
    std::ranges::replace(word, ',', '.');
    const auto* known = std::ranges::find(kSpellings, word, &Spelling::word);
    if (known != kSpellings.end()) return *known;
  }
  return {"", word.empty() || (!words && is_missing_value(word)) ? Passage::kBoth : Passage::kUnknown};
}

}  // namespace

PassageWords parse_passage_words(std::string_view list) {
  PassageWords words;
  std::size_t count = 0;
  for (std::size_t at = 0; at <= list.size(); ++count) {
    const std::size_t end = std::min(list.find(',', at), list.size());
    const std::string word = lower_case(trim(list.substr(at, end - at)));
    if (count == words.size() || std::ranges::count(words, word) > 0)
      throw UsageError("--direction-values takes different words for FORWARD,BACKWARD,BOTH,CLOSED, such as F,T,B");
    if (!word.empty()) words[count] = word;
    at = end + 1;
  }
  return words;
}

Passage PassageTally::read(const Cell& cell, const std::optional<PassageWords>& words) {
  const Spelling spelling = find_spelling(cell.text, words);
  families |= spelling.family;
  if (spelling.passage == Passage::kUnknown) {
    first_unknown.note(cell.text, cell.line);
    ++unknown;
  } else if (spelling.passage == Passage::kLetterN) {
    first_n.note(cell.text, cell.line);
  } else if (!cell.text.empty()) {
    ++known;
  }
  if (spelling.passage == Passage::kLetterF || spelling.passage == Passage::kLetterT) {
    first_letter.note(cell.text, cell.line);
    if (cell.text == "F" || cell.text == "T") families |= kCapital;
  }
  return spelling.passage;
}

void PassageTally::merge(const PassageTally& other) {
  families |= other.families;
  first_letter.merge(other.first_letter);
  first_n.merge(other.first_n);
  first_unknown.merge(other.first_unknown);
  known += other.known;
  unknown += other.unknown;
}

Passage PassageTally::meaning(Passage passage) const {
  if (passage < Passage::kLetterF || passage == Passage::kUnknown) return passage;
  const bool sides = (families & kSides) != 0;
  if (sides && (families & kYesOrNo) != 0) return Passage::kUnknown;
  if (passage == Passage::kLetterN) return sides ? Passage::kClosed : Passage::kBoth;
  if (sides) return passage == Passage::kLetterF ? Passage::kForward : Passage::kBackward;
  if ((families & kCapital) != 0) return Passage::kUnknown;
  return passage == Passage::kLetterF ? Passage::kBoth : Passage::kForward;
}

Witness PassageTally::unclear() const {
  Witness first = first_unknown;
  if (meaning(Passage::kLetterF) == Passage::kUnknown) first.merge(first_letter);
  if (meaning(Passage::kLetterN) == Passage::kUnknown) first.merge(first_n);
  return first;
}

}  // namespace byway::io
