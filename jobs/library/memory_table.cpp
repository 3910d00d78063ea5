#include "jobs/library/memory_table.h"

#include <cmath>

#include "engine/core/error.h"
#include "engine/parallel/interrupt.h"
#include "io/text/words.h"

namespace byway::library {
namespace {

std::size_t length_of(const DataColumn& column) {
  return std::visit([](const auto& values) { return values.size(); }, column.values);
}

std::string_view spell(const std::string& text, std::string& /*buffer*/) { return io::trim(text); }

std::string_view spell(std::int64_t number, std::string& buffer) { return buffer = fmt::format_int(number).c_str(); }

/// The fewest digits that give the number back, which are those that its owner sees.
std::string_view spell(double number, std::string& buffer) {
  buffer.clear();
  if (!std::isnan(number)) fmt::format_to(std::back_inserter(buffer), "{}", number);
  return buffer;
}

}  // namespace

MemoryTable::MemoryTable(std::string name, const DataTable& data, const DataColumn* extra)
    : Table(std::move(name), "row"),
      geometry_(data.geometry),
      frame_(data.axes == DataTable::Axes::kDegrees ? io::Frame::kDegrees
             : data.axes == DataTable::Axes::kPlane ? io::Frame::kPlane
                                                    : io::Frame::kUndeclared) {
  for (const DataColumn& column : data.columns) columns_.push_back(&column);
  if (extra != nullptr) columns_.push_back(extra);
  rows_ = geometry_.empty() && !columns_.empty() ? length_of(*columns_.front()) : geometry_.size();
  std::vector<std::string> names;
  for (const DataColumn* column : columns_) {
    if (length_of(*column) != rows_)
      fail(fmt::format("the column {} has {} rows, and others {}", io::cite(column->name), length_of(*column), rows_));
    names.push_back(column->name);
  }
  if (!geometry_.empty()) names.emplace_back("geometry");
  const std::size_t width = names.size();
  if (std::ranges::all_of(names, &std::string::empty)) names.clear();
  header_ = io::TableHeader(std::move(names), width);
  if (!geometry_.empty()) header_.given.shape = width - 1;
  spelled_.resize(width);
  cells_.resize(width);
}

bool MemoryTable::holds_text(std::size_t column) const {
  return column >= columns_.size() || std::holds_alternative<std::vector<std::string>>(columns_[column]->values);
}

bool MemoryTable::next() {
  if (line_ == rows_) return false;
  const std::size_t row = line_++;
  if (row % 1024 == 0) poll_interrupt();
  for (std::size_t i = 0; i < columns_.size(); ++i)
    cells_[i] = std::visit([&](const auto& values) { return spell(values[row], spelled_[i]); }, columns_[i]->values);
  if (!geometry_.empty()) cells_.back() = geometry_[row];
  return true;
}

}  // namespace byway::library
