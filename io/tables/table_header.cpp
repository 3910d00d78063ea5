#include "io/tables/table_header.h"

#include "engine/graph/names.h"
#include "io/text/words.h"

namespace byway::io {
namespace {

constexpr std::size_t kMostColumnsShown = 30;

}  // namespace

std::string column_key(std::string_view name) {
  if (const std::size_t unit = name.find_first_of("(["); unit > 0) name = name.substr(0, unit);
  std::string key = lower_case(trim(name));
  for (std::size_t at = 0; (at = key.find("\u00a0", at)) != std::string::npos;) key.replace(at, 2, "  ");
  std::erase_if(key, [](char byte) { return is_blank(byte) || byte == '_' || byte == '-' || byte == '.'; });
  return key;
}

bool is_among(std::string_view name, const ColumnNames& names) {
  const std::string key = column_key(name);
  return !key.empty() && std::ranges::count(names, key, column_key) > 0;
}

TableHeader::TableHeader(std::vector<std::string> names, std::size_t width)
    : names_(std::move(names)), used_(width), width_(width) {
  for (std::size_t column = 0; column < width; ++column) {
    const bool is_named = has_names() && !names_[column].empty();
    keys_.push_back(is_named ? column_key(names_[column]) : "");
    shown_.push_back(is_named ? names_[column] : fmt::format("column {}", column + 1));
    // TNTP frames its header with these.
    used_[column] = shown_.back() == "~" || shown_.back() == ";";
  }
}

std::vector<std::size_t> TableHeader::matches(const std::string& name) const {
  const std::string key = column_key(name);
  std::vector<std::size_t> found;
  for (std::size_t column = 0; column < width_ && !key.empty(); ++column) {
    if (keys_[column] == key) found.push_back(column);
  }
  if (found.size() < 2) return found;
  // "length (m)" and "length (km)" differ only in their full spelling.
  std::vector<std::size_t> exact = found;
  std::erase_if(exact, [&](std::size_t column) { return lower_case(names_[column]) != lower_case(name); });
  return exact.size() == 1 ? exact : found;
}

bool TableHeader::has(const ColumnNames& names) const {
  return std::ranges::any_of(names, [&](const std::string& name) { return !matches(name).empty(); });
}

Column TableHeader::find(const ColumnNames& names) const {
  for (const std::string& name : names) {
    const std::vector<std::size_t> found = matches(name);
    if (found.size() > 1) throw BadInput("more than one column is named {}; {}", cite(name), describe());
    if (!found.empty()) return found.front();
  }
  return std::nullopt;
}

Column TableHeader::find_single(const ColumnNames& names) const {
  for (const std::string& name : names) {
    if (const std::vector<std::size_t> found = matches(name); found.size() == 1) return found.front();
  }
  return std::nullopt;
}

std::size_t TableHeader::require(const ColumnNames& names, std::size_t position) const {
  if (const Column found = find(names)) return *found;
  if (!has_names() && position < width_) return position;
  throw BadInput("there is no column for {}; {}", cite(names.front()), describe());
}

Column TableHeader::flagged(const std::string& value, std::string_view flag) const {
  if (value.empty()) return std::nullopt;
  if (const Column named = find({value})) return named;
  const auto position = parse_numeric_id(value);
  if (position && *position >= 1 && std::cmp_less_equal(*position, width_)) return *position - 1;
  throw BadInput("there is no column {} for {}; {}", cite(value), flag, describe());
}

std::string TableHeader::list(const std::vector<bool>& left_out) const {
  std::string text;
  for (std::size_t column = 0, shown = 0; column < width_; ++column) {
    if (left_out[column]) continue;
    if (++shown > kMostColumnsShown) return text + " and more";
    text += fmt::format("{}{}", text.empty() ? "" : ", ", cite(shown_[column]));
  }
  return text;
}

std::string TableHeader::describe() const {
  if (!has_names()) return fmt::format("the table has no header, and its first row has {} cells", width_);
  return "the columns are " + list(std::vector<bool>(width_));
}

Column TableHeader::use(Column column) {
  if (column) used_.at(*column) = true;
  return column;
}

std::string TableHeader::unused() const { return list(used_); }

}  // namespace byway::io
