// The user's ids for vertices, input records or ways.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <ranges>
#include <string>
#include <string_view>
#include <vector>

namespace byway {

/// The value of an id written as a plain decimal integer. "007" and "+7" are text, so that they print back unchanged.
std::optional<std::int64_t> parse_numeric_id(std::string_view id);

/// The index of `id` among the `count` numbers from `first`.
inline std::optional<std::uint32_t> find_in_range(std::int64_t first, std::uint32_t count, std::int64_t id) {
  const std::uint64_t offset = static_cast<std::uint64_t>(id) - static_cast<std::uint64_t>(first);
  return offset < count ? std::optional(static_cast<std::uint32_t>(offset)) : std::nullopt;
}

/// The index of `id` among `count` ascending ids. It reads only those that it probes, and so few blocks of a file.
template <class Id, class IdAt>
std::optional<std::uint32_t> find_sorted(std::uint32_t count, const Id& id, const IdAt& id_at) {
  const auto indexes = std::views::iota(0U, count);
  const auto found = std::ranges::partition_point(indexes, [&](std::uint32_t i) { return id_at(i) < id; });
  return found != indexes.end() && id_at(*found) == id ? std::optional(*found) : std::nullopt;
}

/// Distinct ids in ascending order (by value, or bytewise for text). An item's index is its place in that order, so
/// it does not depend on the order of the input's rows.
struct Names {
  enum class Kind : std::uint8_t { kRange, kNumbers, kTexts };

  Kind kind = Kind::kRange;
  std::uint32_t count = 0;
  std::int64_t first = 0;                ///< kRange: the ids are first, first + 1, ...
  std::vector<std::int64_t> numbers;     ///< kNumbers.
  std::vector<std::uint64_t> text_ends;  ///< kTexts: where each id ends in `text`.
  std::vector<char> text;

  static Names range(std::int64_t first, std::uint32_t count);

  /// These two sort their argument, drop repeats and choose the smallest kind that holds the rest.
  static Names of_numbers(std::vector<std::int64_t> ids);
  static Names of_texts(std::vector<std::string> ids);

  std::string name(std::uint32_t index) const;
  std::optional<std::uint32_t> find(std::string_view id) const;
  std::optional<std::uint32_t> find_number(std::int64_t id) const;
};

}  // namespace byway
