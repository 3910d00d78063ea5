#include "engine/graph/names.h"

#include <charconv>

#include "engine/core/error.h"
#include "engine/core/sort.h"

namespace byway {
namespace {

std::string_view text_at(const Names& names, std::uint32_t index) {
  const std::uint64_t begin = index == 0 ? 0 : names.text_ends[index - 1];
  return {names.text.data() + begin, names.text_ends[index] - begin};
}

}  // namespace

std::optional<std::int64_t> parse_numeric_id(std::string_view id) {
  const std::string_view digits = id.substr(id.starts_with('-') ? 1 : 0);
  if (digits.empty() || (digits.front() == '0' && id.size() > 1)) return std::nullopt;
  std::int64_t value = 0;
  const auto [end, error] = std::from_chars(id.data(), id.data() + id.size(), value);
  if (error != std::errc() || end != id.data() + id.size()) return std::nullopt;
  return value;
}

Names Names::range(std::int64_t first, std::uint32_t count) { return {.count = count, .first = first}; }

Names Names::of_numbers(std::vector<std::int64_t> ids) {
  sort_distinct(ids);
  const auto count = narrow<std::uint32_t>(ids.size());
  if (ids.empty()) return {};
  if (static_cast<std::uint64_t>(ids.back()) - static_cast<std::uint64_t>(ids.front()) == count - 1) {
    return range(ids.front(), count);
  }
  ids.shrink_to_fit();
  return {.kind = Kind::kNumbers, .count = count, .numbers = std::move(ids)};
}

Names Names::of_texts(std::vector<std::string> ids) {
  std::vector<std::int64_t> values;
  for (const std::string& id : ids) {
    const auto value = parse_numeric_id(id);
    if (!value) break;
    values.push_back(*value);
  }
  if (values.size() == ids.size()) return of_numbers(std::move(values));

  sort_distinct(ids);
  Names names{.kind = Kind::kTexts, .count = narrow<std::uint32_t>(ids.size())};
  for (const std::string& id : ids) {
    names.text.insert(names.text.end(), id.begin(), id.end());
    names.text_ends.push_back(names.text.size());
  }
  return names;
}

std::string Names::name(std::uint32_t index) const {
  if (kind == Kind::kTexts) return std::string(text_at(*this, index));
  return std::to_string(kind == Kind::kRange ? first + index : numbers[index]);
}

std::optional<std::uint32_t> Names::find(std::string_view id) const {
  if (kind != Kind::kTexts) {
    const auto value = parse_numeric_id(id);
    return value ? find_number(*value) : std::nullopt;
  }
  return find_sorted(count, id, [&](std::uint32_t i) { return text_at(*this, i); });
}

std::optional<std::uint32_t> Names::find_number(std::int64_t id) const {
  if (kind == Kind::kTexts) return find(std::to_string(id));
  if (kind == Kind::kRange) return find_in_range(first, count, id);
  return find_sorted(count, id, [&](std::uint32_t i) { return numbers[i]; });
}

}  // namespace byway
