// The names of a table's columns, and which of them a reader has used.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace byway::io {

/// The names that one column may go by, the preferred one first.
using ColumnNames = std::vector<std::string>;

/// Counted from 0; nothing if the table lacks it.
using Column = std::optional<std::size_t>;

/// What counts of a column's name: "Reverse Cost (s)" and "reverse_cost" both give "reversecost".
std::string column_key(std::string_view name);

bool is_among(std::string_view name, const ColumnNames& names);

/// Throws `BadInput`.
class TableHeader {
 public:
  TableHeader() = default;

  /// `names` is empty for a table without a header, and otherwise has at least `width`.
  TableHeader(std::vector<std::string> names, std::size_t width);

  bool has_names() const { return !names_.empty(); }

  /// The number of cells in each row; 0 if the file has neither header nor rows.
  std::size_t width() const { return width_; }

  bool has(const ColumnNames& names) const;

  /// The column with the earliest of `names` that the header has. Two columns of that name are an error.
  Column find(const ColumnNames& names) const;

  /// For a column that is merely welcome: nothing if two have its name.
  Column find_single(const ColumnNames& names) const;

  /// The column with one of `names`, or the one at `position` in a table without a header.
  std::size_t require(const ColumnNames& names, std::size_t position) const;

  /// The column that `flag` names with `value`, or counts from 1. Nothing if `value` is empty.
  Column flagged(const std::string& value, std::string_view flag) const;

  /// Whether a flag's `value` says that there is to be no such column.
  bool is_none(const std::string& value) const { return column_key(value) == "none" && !has({value}); }

  /// Whether the column has one of `names`.
  bool is(Column column, const ColumnNames& names) const { return column && is_among(name(*column), names); }

  /// As written in the header, or "column 3".
  const std::string& name(std::size_t column) const { return shown_.at(column); }

  /// For a message: "the columns are ...".
  std::string describe() const;

  /// Takes the column off the list of `unused`, and returns it.
  Column use(Column column);
  bool is_used(std::size_t column) const { return used_[column]; }

  /// Their names, for a message. Empty if there are none.
  std::string unused() const;

  /// What a format such as GraphML or GeoPackage lays down itself, whatever its attributes are called.
  struct Given {
    Column source;
    Column target;
    Column shape;
  };
  Given given;

 private:
  std::vector<std::size_t> matches(const std::string& name) const;
  std::string list(const std::vector<bool>& left_out) const;

  std::vector<std::string> names_;
  std::vector<std::string> keys_;
  std::vector<std::string> shown_;
  std::vector<bool> used_;
  std::size_t width_ = 0;
};

}  // namespace byway::io
