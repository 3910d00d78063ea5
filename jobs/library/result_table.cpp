#include "jobs/library/result_table.h"

#include <fmt/format.h>

#include <charconv>

#include "engine/parallel/interrupt.h"

namespace byway::library {
namespace {

void append_value(std::vector<std::string>& column, const io::FieldValue& value) {
  column.push_back(value.text.value_or(""));
}

template <class Number>
void append_value(std::vector<Number>& column, const io::FieldValue& value) {
  Number& number = column.emplace_back(std::numeric_limits<Number>::infinity());
  if (value.text) std::from_chars(value.text->data(), value.text->data() + value.text->size(), number);
}

template <class Value>
const std::vector<Value>& values_named(const DataTable& table, std::string_view name, std::string_view type) {
  const auto column = std::ranges::find(table.columns, name, &DataColumn::name);
  const auto* values = column == table.columns.end() ? nullptr : std::get_if<std::vector<Value>>(&column->values);
  if (values == nullptr) throw Failure(fmt::format("the table has no column '{}' of {}", name, type));
  return *values;
}

}  // namespace

ResultTable::ResultTable(const io::FeatureLayout& layout, bool keeps_shapes)
    : shape_(keeps_shapes ? layout.shape : io::FeatureShape::kNone) {
  if (shape_ != io::FeatureShape::kNone)
    table_.axes = layout.geographic ? DataTable::Axes::kDegrees : DataTable::Axes::kPlane;
  for (const io::Field& field : layout.fields) {
    DataColumn& column = table_.columns.emplace_back(DataColumn{field.name});
    if (field.type == io::FieldType::kReal) column.values = std::vector<double>();
    if (field.type == io::FieldType::kText) column.values = std::vector<std::string>();
  }
}

void ResultTable::add(const std::vector<io::FieldValue>& values, std::span<const Position> shape) {
  poll_interrupt();
  for (std::size_t i = 0; i < values.size(); ++i)
    std::visit([&](auto& column) { append_value(column, values[i]); }, table_.columns.at(i).values);
  if (shape_ == io::FeatureShape::kNone) return;
  std::string& text = table_.geometry.emplace_back();
  if (shape.empty()) return;
  text = shape_ == io::FeatureShape::kPoint ? "POINT (" : "LINESTRING (";
  const std::size_t corners = std::max<std::size_t>(shape.size(), shape_ == io::FeatureShape::kLine ? 2 : 1);
  for (std::size_t i = 0; i < corners; ++i) {
    const Position at = shape[std::min(i, shape.size() - 1)];
    fmt::format_to(std::back_inserter(text), "{} {}{}", at.x, at.y, i + 1 < corners ? ", " : ")");
  }
}

}  // namespace byway::library

namespace byway {

const std::vector<std::int64_t>& DataTable::integers(std::string_view column) const {
  return library::values_named<std::int64_t>(*this, column, "integers");
}

const std::vector<double>& DataTable::reals(std::string_view column) const {
  return library::values_named<double>(*this, column, "reals");
}

const std::vector<std::string>& DataTable::texts(std::string_view column) const {
  return library::values_named<std::string>(*this, column, "text");
}

}  // namespace byway
