// The user's ids as a label file holds them.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "engine/graph/names.h"
#include "engine/labels/array_set.h"
#include "engine/labels/pieces.h"

namespace byway {

/// An id as the user wrote it, with its value if it is a whole number.
struct UserId {
  std::string_view text;
  std::optional<std::int64_t> number;

  static UserId of(std::string_view text) { return {text, parse_numeric_id(text)}; }
};

class StoredNames {
 public:
  /// `what` is "vertex", "edge", "way" or "street".
  StoredNames(const ArraySet& arrays, const std::string& what);

  std::uint32_t count() const { return count_; }
  bool are_numbers() const { return kind_ != Names::Kind::kTexts; }

  std::optional<std::uint32_t> find(const UserId& id) const {
    if (kind_ != Names::Kind::kRange) return search(id);
    return id.number ? find_in_range(first_, count_, *id.number) : std::nullopt;
  }

  /// What `find` will most likely give, at no cost; any value if the ids are not a range.
  std::uint32_t guess(const UserId& id) const {
    return static_cast<std::uint32_t>(static_cast<std::uint64_t>(id.number.value_or(0)) -
                                      static_cast<std::uint64_t>(first_));
  }

  std::string name(std::uint32_t index) const;

  /// That, unless they `are_numbers`.
  std::string_view text_at(std::uint32_t index) const;

  /// How `name` spells the id.
  std::string spelling(const UserId& id) const;

  /// The rows that `name` reads.
  void add_pieces(std::uint32_t index, Pieces& pieces) const;

  Names load() const;

 private:
  std::optional<std::uint32_t> search(const UserId& id) const;
  std::uint64_t text_begin(std::uint32_t index) const { return index == 0 ? 0 : text_ends_[index - 1]; }

  Names::Kind kind_ = Names::Kind::kRange;
  std::uint32_t count_;
  std::int64_t first_ = 0;
  Array<std::int64_t> numbers_;
  Array<std::uint64_t> text_ends_;
  Array<char> text_;
};

}  // namespace byway
