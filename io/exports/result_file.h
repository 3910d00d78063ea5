// Reads back columns of what `study` or `access` wrote: CSV, a GIS layer or HDF5.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "engine/graph/geometry.h"

namespace byway::io {

class Table;

/// Every method throws `Error`, with the file's name.
class ResultFile {
 public:
  /// Reads those of the `columns` that the file has. The first is required, and `command` is what writes it.
  ResultFile(const std::filesystem::path& path, const std::vector<std::string>& columns, std::string_view command,
             bool geographic = false);

  std::size_t size() const { return size_; }
  bool has(const std::string& column) const { return cells_.contains(column); }

  /// Without the apostrophe that keeps a spreadsheet from running it.
  std::string_view text(const std::string& column, std::size_t row) const;

  /// Nothing for an empty cell.
  std::optional<double> number(const std::string& column, std::size_t row) const;

  /// The row's geometry, if that is a point.
  std::optional<Position> point(std::size_t row) const { return points_.empty() ? std::nullopt : points_[row]; }

  /// `row` counts from 0.
  [[noreturn]] void fail(std::size_t row, std::string_view cause) const;

 private:
  void read_table(Table& table, const std::vector<std::string>& columns);
  void read_hdf5(const std::filesystem::path& path, const std::vector<std::string>& columns);
  const std::vector<std::string>& cells_of(const std::string& column) const;

  std::string name_;
  std::string command_;
  std::size_t size_ = 0;
  std::map<std::string, std::vector<std::string>> cells_;
  std::vector<std::optional<Position>> points_;
};

}  // namespace byway::io
