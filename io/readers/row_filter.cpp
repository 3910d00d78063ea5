#include "io/readers/row_filter.h"

#include "io/tables/column_roles.h"
#include "io/text/words.h"

namespace byway::io {
namespace {

std::vector<std::string> items_of(std::string_view list, std::string_view separators) {
  std::vector<std::string> items;
  while (!list.empty()) {
    const std::size_t end = std::min(list.find_first_of(separators), list.size());
    if (const std::string_view item = trim(list.substr(0, end)); !item.empty()) items.push_back(lower_case(item));
    list.remove_prefix(std::min(end + 1, list.size()));
  }
  return items;
}

/// Networks define their own groups of uses, so only these are known to leave out cars.
bool leaves_out_cars(std::string_view use) {
  constexpr std::array<std::string_view, 17> kUses{"walk", "w",       "ped",   "pedestrian", "foot",        "bike",
                                                   "b",    "bicycle", "bus",   "transit",    "tram",        "rail",
                                                   "none", "railway", "truck", "aeroway",    "nonmotorized"};
  return std::ranges::count(kUses, use) > 0;
}

bool is_same_value(const std::string& item, const std::string& value) {
  if (item == value) return true;
  const auto one = parse_decimal(item);
  const auto other = parse_decimal(value);
  return one && other && one->to_double() == other->to_double();
}

RowFilter::Kind kind_of(std::size_t column, const TableHeader& header) {
  if (header.is(column, names_of(Role::kUses))) return RowFilter::Kind::kUses;
  return header.is(column, {"modes"}) && header.has({"a_node"}) ? RowFilter::Kind::kModes : RowFilter::Kind::kValues;
}

}  // namespace

RowFilter RowFilter::parse(const std::string& flag, const TableHeader& header) {
  const std::size_t equals = flag.find('=');
  const auto values = items_of(std::string_view(flag).substr(equals + 1), ",");
  if (equals == 0 || equals == std::string::npos || values.empty())
    throw UsageError("--keep takes COLUMN=VALUE, or several values with commas between them, not {}", cite(flag));
  const std::size_t column = *header.flagged(flag.substr(0, equals), "--keep");
  return {column, kind_of(column, header), values};
}

std::optional<RowFilter> RowFilter::for_cars(const TableHeader& header) {
  for (const Column column : {header.find_single(names_of(Role::kUses)), header.find_single({"modes"})}) {
    if (column && kind_of(*column, header) != Kind::kValues) return RowFilter{*column, kind_of(*column, header), {}};
  }
  return std::nullopt;
}

bool RowFilter::admits(const Table& table) const {
  if (std::ranges::count(values, "*") > 0) return true;
  const std::string cell = lower_case(table.cell(column));
  if (kind == Kind::kModes) {
    const auto has = [&](const std::string& mode) { return cell.find(mode) != std::string::npos; };
    return values.empty() ? has("c") : std::ranges::any_of(values, has);
  }
  const std::vector<std::string> items = items_of(cell, kind == Kind::kUses ? ",;|[]'\" " : ",;|[]'\"");
  if (kind == Kind::kUses && (items.empty() || cell == "nan" || std::ranges::count(items, "all") > 0)) return true;
  const auto is_for_cars = [](const std::string& use) { return !leaves_out_cars(use); };
  if (values.empty()) return std::ranges::any_of(items, is_for_cars);
  return std::ranges::any_of(values, [&](const std::string& value) {
    return std::ranges::any_of(items, [&](const std::string& item) { return is_same_value(item, value); });
  });
}

}  // namespace byway::io
