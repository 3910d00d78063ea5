// Rows of cells under a header, whether they come from text, a GIS layer or GraphML.
//
//   const std::size_t demand = *table.header().use(find_role(table.header(), Role::kDemand));
//   table.for_each_row([&] { add(table.number(demand)); });
#pragma once

#include <functional>

#include "io/tables/cell_rules.h"
#include "io/tables/shape.h"
#include "io/tables/table_header.h"

namespace byway::io {

/// The rows that cannot be read, so that one message can tell of them all.
struct BadRows {
  static constexpr std::size_t kMostShown = 5;
  /// A file with so many is the wrong file, and is not read to its end.
  static constexpr std::uint64_t kMostCounted = 100'000;

  std::vector<Witness> first;  ///< With their causes, by line.
  std::uint64_t count = 0;

  void add(std::uint64_t line, std::string_view cause);
  void merge(const BadRows& other);
};

/// Whether a table's positions are longitudes and latitudes.
enum class Frame : std::uint8_t { kUndeclared, kDegrees, kPlane };

class Table {
 public:
  virtual ~Table() = default;
  Table(const Table&) = delete;
  Table& operator=(const Table&) = delete;

  /// The file's, for messages.
  const std::string& name() const { return name_; }

  TableHeader& header() { return header_; }
  const TableHeader& header() const { return header_; }

  /// The first rows of a text table, each as wide as the header. They are still to be read.
  virtual std::vector<std::vector<std::string>> sample() { return {}; }

  virtual Frame frame() const { return Frame::kUndeclared; }

  /// Moves to the next row, or returns false at the end. After a `BadInput` it can go on with the row that follows.
  virtual bool next() = 0;

  /// Calls `use` on each row. A row for which it throws `BadInput` or `QueryError` is counted and passed over. Then
  /// calls `require_sound`.
  void for_each_row(const std::function<void()>& use);

  /// That, without the last step.
  void read_rows(const std::function<void()>& use);

  /// Throws `Error` if there were bad rows, or cells that the whole table leaves in doubt.
  void require_sound() const;

  /// Trimmed and without quotes. Text is valid until the next row. See `CellRules` for the others.
  std::string_view cell(std::size_t column) const { return cells_.at(column); }
  std::string_view id(std::size_t column);
  Decimal number(std::size_t column) { return rules.number(located(column)); }
  Decimal degrees(std::size_t column) const { return CellRules::degrees(located(column)); }
  virtual const Shape& shape(std::size_t column);

  /// The line on which the current row starts, or the number of the feature.
  std::uint64_t line_number() const { return line_; }

  /// Such as "line 7" or "feature 7".
  std::string place(std::uint64_t line) const;

  /// Throws `Error` with the file, the place and `cause`.
  [[noreturn]] void fail(std::string_view cause) const { fail_at(line_, cause); }
  [[noreturn]] void fail_at(std::uint64_t line, std::string_view cause) const;

  /// What has been skipped, repaired or left unused, one line for each kind.
  virtual std::vector<std::string> notes() const;

  // All that the rows leave behind. Readers of separate blocks merge these.
  CellRules rules;
  BadRows bad_rows;

 protected:
  explicit Table(std::string name, const char* unit = "line") : name_(std::move(name)), unit_(unit) {}

  /// Adds "<what> in <name>: <count>", unless the count is 0.
  void add_count(std::vector<std::string>& notes, std::string_view what, std::uint64_t count) const;

  TableHeader header_;
  std::vector<std::string_view> cells_;
  std::uint64_t line_ = 0;
  bool among_semicolons_ = false;

 private:
  Cell located(std::size_t column) const { return {cell(column), header_.name(column), line_}; }

  std::string name_;
  const char* unit_;
  std::vector<std::string> respelled_ids_;  ///< One for each column.
  Shape shape_;
};

}  // namespace byway::io
